package standard

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/model"
)

// options says whether to take the orientation that New would not.
type options struct{ Flip bool }

var everyOption = []options{{}, {Flip: true}}

func valuesOf(parts ...[]float64) (values []judge.Value) {
	for _, data := range parts {
		values = append(values, judge.Value{Data: data})
	}
	return values
}

// wantOptimal requires an answer that is optimal to rounding, and returns its measures.
func wantOptimal(t *testing.T, p *model.Problem, a judge.Answer) judge.Measures {
	t.Helper()
	c := judge.New(p, 1)
	if err := c.Point(a.X); err != nil {
		t.Error(err)
	}
	if err := c.Multipliers(a.Y, a.Z); err != nil {
		t.Error(err)
	}
	m := c.Measure(t.Context(), a, 1e-9)
	if m.Error() > 1e-9 {
		t.Errorf("the answer is not optimal: %+v", m)
	}
	return m
}

// roundTrip requires that an optimal answer solves the form, and comes back optimal.
func roundTrip(t *testing.T, p *model.Problem, a judge.Answer, o options) *Problem {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	before := wantOptimal(t, p, a)
	g := reduce(p, nil)
	s := g.orient(g.dualIsSmaller() != o.Flip, 1)
	x, y := s.Inject(a, before.TracePrice)
	for i, b := range s.B {
		index, value := s.A.Row(i)
		size := 1 + math.Abs(b)
		for k, j := range index {
			b, size = b-value[k]*x[j], size+math.Abs(value[k]*x[j])
		}
		if !(math.Abs(b) <= 1e-9*size) {
			t.Errorf("%+v, dual %t: row %d of the form misses by %g", o, s.Dual, i, b)
		}
	}
	if cost, bound := floats.Dot(s.C, x), floats.Dot(s.B, y); !(math.Abs(cost-bound) <= 1e-9*(1+math.Abs(cost))) {
		t.Errorf("%+v, dual %t: the form's objective is %g and its bound %g", o, s.Dual, cost, bound)
	}
	if after := wantOptimal(t, p, s.Answer(x, y)); !(math.Abs(after.Objective-before.Objective) <= 1e-9*(1+math.Abs(before.Objective))) {
		t.Errorf("%+v, dual %t: the objective %g came back as %g", o, s.Dual, before.Objective, after.Objective)
	}
	return s
}

func TestPlantedOptimaSurviveTheRoundTrip(t *testing.T) {
	orientations := map[bool]int{}
	for seed := range uint64(120) {
		in := planted.New(planted.Spec{Seed: seed, Kind: planted.Optimum, Trace: model.TraceKind(seed % 3), General: seed%2 == 0})
		a := judge.Answer{X: valuesOf(in.Point...), Y: in.Multipliers, Z: valuesOf(in.ConeMultipliers...)}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			for _, o := range everyOption {
				orientations[roundTrip(t, in.Problem, a, o).Dual]++
			}
		})
	}
	if len(orientations) != 2 {
		t.Errorf("the orientations taken are %v", orientations)
	}
}

func TestPresolveRecoversExactMultipliers(t *testing.T) {
	p := model.New("")
	x := p.NonNeg("x", 5)
	p.AtLeast("singleton", x.At(0).Times(2), 4)
	p.AtMost("forcing", x.At(1).Plus(x.At(2)), 0)
	p.AtLeast("loose", x.At(3).Plus(x.At(4)), 1)
	p.AtMost("its multiple", x.At(3).Plus(x.At(4)).Times(-2), -6)
	p.Minimize(x.Dot([]float64{3, -1, -2, 1, 2}))
	a := judge.Answer{X: valuesOf([]float64{2, 0, 0, 3, 0}), Y: []float64{1.5, -2, 0, -0.5}}
	for _, o := range everyOption {
		s := roundTrip(t, p, a, o)
		if !s.Dual && len(s.B) > 1 {
			t.Errorf("%+v: %d rows are left, want 1", o, len(s.B))
		}
		if got := s.Answer(s.Inject(a, 0)).Y; !floats.EqualApprox(got, a.Y, 1e-12) {
			t.Errorf("%+v: the multipliers are %v, want %v", o, got, a.Y)
		}
	}
}

func TestEntriesOfOneFreeColumnNeedNoRows(t *testing.T) {
	// The nearest point of the plane 3x + 4y = 30 to (2, 1) is (4.4, 4.2), at a distance of 4.
	p := model.New("")
	x, distance := p.Free("x", 2), p.Free("distance", 1).At(0)
	p.Equal("plane", x.Dot([]float64{3, 4}), 30)
	p.NormAtMost("near", model.VectorOf(x.At(0).Times(-2).Plus(model.Const(4)), x.At(1).Times(2).Plus(model.Const(-2))), distance.Times(2))
	p.Minimize(distance)
	a := judge.Answer{X: valuesOf([]float64{4.4, 4.2}, []float64{4}), Y: []float64{0.2}, Z: valuesOf([]float64{0.5, 0.3, -0.4})}
	for _, o := range everyOption {
		if s := roundTrip(t, p, a, o); s.Dual != o.Flip || !s.Dual && (len(s.B) != 1 || s.Free != 0) {
			t.Errorf("%+v, dual %t: the form has %d rows and %d free columns", o, s.Dual, len(s.B), s.Free)
		}
	}
}

func TestBlocksThatNothingJoinsAreSplit(t *testing.T) {
	// Rows 0, 2 and 4 are joined, rows 1, 3 and 5 too, and row 6 stands alone.
	const n = 7
	cost, point := make([][]float64, n), make([]float64, n*n)
	for i := range cost {
		cost[i] = make([]float64, n)
		for j := i % 2; j < n-1 && i < n-1; j += 2 {
			cost[i][j], point[i*n+j] = float64(2-i%2), float64(1-i%2)/3
		}
	}
	cost[n-1][n-1] = 1
	p := model.New("")
	x := p.PSD("X", n)
	p.Equal("trace", x.Trace(), 1)
	p.Maximize(x.Dot(cost))
	for _, o := range everyOption {
		s := roundTrip(t, p, judge.Answer{X: valuesOf(point), Y: []float64{-6}}, o)
		if !s.Dual && (len(s.Matrices) != 2 || s.Matrices[0].Size != 3 || s.Matrices[1].Size != 3 || s.Orthant != 1) {
			t.Errorf("%+v: the form has the matrices %v and an orthant of %d", o, s.Matrices, s.Orthant)
		}
	}
}
