package violated

import (
	"slices"
	"testing"

	"github.com/scsolve/scsolve/model"
)

func TestRespondPicksTheWorstRowForItsWidth(t *testing.T) {
	p := model.New("")
	x := p.NonNeg("x", 2)
	p.Trace = model.Trace{Kind: model.CappedTrace, Value: 4}
	p.AtLeast("wide", x.At(0).Times(100), 100)
	p.AtMost("narrow", x.At(1), 1)
	p.Maximize(x.Sum().Plus(model.Const(10)))
	rows, err := NewRows(p)
	if err != nil {
		t.Fatal(err)
	}
	want := func(point []float64, id int, coef []float64, least, width float64) {
		t.Helper()
		if cut, ok := rows.Respond(point); !ok || cut.ID != id || !slices.Equal(cut.Coef, coef) || cut.Min != least || cut.Width != width {
			t.Errorf("at %v the cut is %+v, %t", point, cut, ok)
		}
	}
	want([]float64{0, 0.25, 0.75}, 0, []float64{400, 0, 0}, 100, 200)
	want([]float64{0.125, 0.5, 0.375}, 3, []float64{0, -4, 0}, -1, 2)
	if rows.Worst != 50 {
		t.Errorf("the worst violation is %g, want 50", rows.Worst)
	}
	feasible := []float64{0.25, 0.25, 0.5}
	if cut, ok := rows.Respond(feasible); ok || !slices.Equal(rows.Point(feasible)[0].Data, []float64{1, 1}) {
		t.Errorf("the feasible point %v is cut by %+v", rows.Point(feasible), cut)
	}
	rows.SetLevel(-13, 1.5)
	if cut, ok := rows.Respond(feasible); ok {
		t.Errorf("a level within its tolerance gives %+v", cut)
	}
	rows.Tighten()
	want(feasible, 5, []float64{4, 4, 0}, 3, 2)
	if y, level := rows.Multipliers(map[int]float64{0: 2, 3: 5, 5: 7}); !slices.Equal(y, []float64{2, -5}) || level != 7 {
		t.Errorf("the multipliers are %v and %g", y, level)
	}
}
