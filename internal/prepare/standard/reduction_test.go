package standard

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/model"
)

func TestASquareInTheObjectiveIsFolded(t *testing.T) {
	// (x - 1)² + (y - 2)² on x + y = 5 is least at (2, 3), stated as a modelling tool does.
	p := model.New("")
	v, one := p.Free("v", 3), model.Const(1)
	x, y, top := v.At(0), v.At(1), v.At(2)
	p.Equal("sum", x.Plus(y), 5)
	p.NormAtMost("square", model.VectorOf(one.Minus(top), x.Minus(one).Times(2), y.Minus(one.Times(2)).Times(2)), one.Plus(top))
	p.Minimize(top)
	a := judge.Answer{X: valuesOf([]float64{2, 3, 2}), Y: []float64{2}, Z: valuesOf([]float64{1.5, 0.5, -1, -1})}
	wantOptimal(t, p, a)
	s := reduce(p, nil).orient(false, 1)
	if len(s.SOCs) != 0 || s.P == nil || len(s.Unfolded().SOCs) != 1 {
		t.Fatalf("the form has the cones %v", s.SOCs)
	}
	wantOptimal(t, p, s.Answer(s.Inject(a, 0)))
}

func TestSubstitutedColumnsComeBack(t *testing.T) {
	substituted := 0
	for seed := range uint64(60) {
		in := planted.New(planted.Spec{Seed: seed, Kind: planted.Optimum, General: true})
		if s := New(in.Problem, 1).Substituted(); s != nil {
			substituted++
			a := judge.Answer{X: valuesOf(in.Point...), Y: in.Multipliers, Z: valuesOf(in.ConeMultipliers...)}
			x, y := s.Inject(a, 0)
			wantOptimal(t, in.Problem, s.Answer(x, y))
			u := s.Units()
			if got := math.Abs(floats.Dot(s.C, x)+u.Offset) / u.Objective; math.Abs(got-math.Abs(in.Objective)) > 1e-8*(1+got) {
				t.Errorf("seed %d: the form's objective stands for %g, want %g", seed, got, in.Objective)
			}
		}
	}
	if substituted < 10 {
		t.Errorf("only %d forms lost their free columns", substituted)
	}
}

func TestARowOfRankOneCutsAMatrixToItsFace(t *testing.T) {
	// Three unit vectors that sum to zero meet at 120 degrees.
	p := model.New("")
	x := p.PSD("X", 3)
	p.EqualEach("unit", x.Diag(), model.ConstVector([]float64{1}))
	p.Equal("sum", x.Dot([][]float64{{1, 1, 1}, {1, 1, 1}, {1, 1, 1}}), 0)
	p.Minimize(x.Trace())
	s := reduce(p, nil).orient(false, 1)
	if len(s.Matrices) != 1 || s.Matrices[0].Size != 2 || len(s.B) != 3 {
		t.Fatalf("the form has the matrices %v and %d rows", s.Matrices, len(s.B))
	}
	if lean := s.Lean(); !slices.Equal(lean, []float64{2, 1, 1, 2}) {
		t.Errorf("the identity becomes %v", lean)
	}
	a := judge.Answer{X: valuesOf([]float64{1, -0.5, -0.5, -0.5, 1, -0.5, -0.5, -0.5, 1}), Y: []float64{1, 1, 1, 0}}
	wantOptimal(t, p, s.Answer(s.Inject(a, 0)))
}

func TestARefreshedFormSharesItsMatrixUnlessItCannot(t *testing.T) {
	p := model.New("")
	x := p.NonNeg("x", 2)
	p.AtLeast("need", x.Dot([]float64{1, 2}), 4)
	p.Minimize(x.Sum())
	s, before := New(p, 1), Coefficients(p)

	p.Rows[0].Min, p.Objective.Terms[1].Coef = 6, 3
	refreshed := s.Refreshed(p)
	if Coefficients(p) != before || refreshed == nil || refreshed.A != s.A {
		t.Fatal("a new limit and cost call for a new form")
	}
	a := judge.Answer{X: valuesOf([]float64{6, 0}), Y: []float64{1}}
	if got := refreshed.B[0] / s.B[0]; got != 1.5 {
		t.Errorf("the right side has grown %g times, want 1.5", got)
	}
	wantOptimal(t, p, refreshed.Answer(refreshed.Inject(a, 0)))

	if p.Rows[0].Max = 6; s.Refreshed(p) != nil {
		t.Error("a row that has become an equality keeps its slack")
	}
	if p.Rows[0].Terms[0].Coef = 2; Coefficients(p) == before {
		t.Error("a new coefficient goes unnoticed")
	}
}

func TestTheTwoRowsOfAMagnitudeBecomeOne(t *testing.T) {
	// |x + y - 3| + x/2 + y/4 is least at (0, 3).
	p := model.New("")
	v, top := p.NonNeg("v", 2), p.Scalar("top")
	p.AtLeast("above", top.Minus(v.Sum()), -3)
	p.AtLeast("below", top.Plus(v.Sum()), 3)
	p.Minimize(top.Plus(v.Dot([]float64{0.5, 0.25})))
	s := reduce(p, nil).orient(false, 1)
	if len(s.B) != 1 || s.Free != 0 {
		t.Fatalf("the form has %d rows and %d free columns", len(s.B), s.Free)
	}
	a := judge.Answer{X: valuesOf([]float64{0, 3}, []float64{0}), Y: []float64{0.375, 0.625}}
	wantOptimal(t, p, s.Answer(s.Inject(a, 0)))

	p.Rows[0].Min, p.Rows[1].Min, a.X[0].Data[1] = -4, 4, 4
	s = s.Refreshed(p)
	wantOptimal(t, p, s.Answer(s.Inject(a, 0)))
}
