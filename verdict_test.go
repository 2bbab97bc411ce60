package scsolve_test

import (
	"math"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
)

// The readings lie half a unit above and below a line in turn, wherever their times start.
func TestLineThroughDistantPoints(t *testing.T) {
	for _, start := range []float64{0, 1e4, 1e7, 2e9} {
		for _, eps := range []float64{1e-2, 1e-6} {
			p := model.New("")
			line, worst := p.Free("line", 2), p.Scalar("worst")
			for i := range 8 {
				fit, reading := line.Dot([]float64{start + 45*float64(i), 1}), float64(3*i+i%2)
				p.AtMost("", fit.Minus(worst), reading)
				p.AtLeast("", fit.Plus(worst), reading)
			}
			p.Minimize(worst)
			r, err := scsolve.Solve(t.Context(), p, scsolve.Settings{Eps: eps})
			if err != nil {
				t.Fatal(err)
			}
			if r.Status != scsolve.Optimal || math.Abs(r.Objective-0.5) > 15*eps {
				t.Errorf("start %g, eps %g: %v (%s) at %v", start, eps, r.Status, r.Reason, r.Objective)
			}
		}
	}
}

func TestWarmStartFromAComplexFactor(t *testing.T) {
	p := model.New("")
	re, im := p.Hermitian("H", 2)
	p.Equal("", re.Trace(), 2)
	p.Maximize(im.At(0, 1))
	start := &scsolve.Result{
		Status: scsolve.Feasible, Eps: 1e-9, Objective: 1, Bound: math.NaN(),
		Variables: []scsolve.Value{{Name: "H", Cone: model.Hermitian, Size: 2, Factor: []float64{0, 1, 1, 0}}}, // (i, 1)
	}
	if err := scsolve.Verify(p, start); err != nil {
		t.Fatal(err)
	}
	for _, oracle := range []scsolve.Oracle{scsolve.Recentred, scsolve.FixedFrame} {
		r, err := scsolve.Solve(t.Context(), p, scsolve.Settings{WarmStart: start, Oracle: oracle})
		if err != nil || r.Status != scsolve.Optimal || math.Abs(r.Objective-1) > 1e-3 {
			t.Errorf("%v: got %+v, %v", oracle, r, err)
		}
	}
}
