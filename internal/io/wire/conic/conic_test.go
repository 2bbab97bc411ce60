package conic

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
	"gonum.org/v1/gonum/floats"
)

// sample minimises x0 + x1 + x2 subject to x0 = 2, x1 >= 1/4, x2 >= |(x0, 3/2)| and
// [x0 1; 1 x1] PSD. The optimum is (2, 1/2, 5/2).
func sample() *Program {
	return &Program{
		Zero: 1, NonNeg: 1, SOC: []int32{3, 0}, PSD: []int32{2},
		A: Matrix{Starts: []int32{0, 3, 5, 6}, Rows: []int32{0, 3, 5, 1, 7, 2}, Values: []float64{1, -1, -1, -1, -1, -1}},
		B: []float64{2, -0.25, 0, 0, 1.5, 0, math.Sqrt2, 0},
		C: []float64{1, 1, 1},
	}
}

func TestAnswerIsInTheSignsAndScaleOfSCS(t *testing.T) {
	g := sample()
	p, err := g.Problem(0)
	if err != nil {
		t.Fatal(err)
	}
	r, err := scsolve.Solve(t.Context(), p, scsolve.Settings{Eps: 1e-8})
	if err != nil {
		t.Fatal(err)
	}
	a := g.Answer(r)
	// These solve c + A'y = 0 with y complementary to b - Ax.
	y := []float64{-1.55, 0, 1, -0.8, -0.6, 0.25, -0.5 * math.Sqrt2, 1}
	if !floats.EqualApprox(a.X, []float64{2, 0.5, 2.5}, 1e-6) || !floats.EqualApprox(a.Y, y, 1e-3) {
		t.Errorf("the answer is %+v, want the multipliers %v", a, y)
	}

	start, err := g.WarmStart(a.Start)
	if err != nil {
		t.Fatal(err)
	}
	for k, z := range r.ConeMultipliers {
		if got := start.ConeMultipliers[k].Data; !floats.EqualApprox(got, z.Data, 1e-14) {
			t.Errorf("the multiplier of cone %d comes back as %v, want %v", k, got, z.Data)
		}
	}
	if !floats.Equal(start.Multipliers, r.Multipliers) {
		t.Errorf("the multipliers come back as %v, want %v", start.Multipliers, r.Multipliers)
	}
}

func TestObjective(t *testing.T) {
	g := &Program{C: []float64{0, 0}}
	if p, err := g.Problem(0); err != nil || p.Objective != nil {
		t.Errorf("a zero objective gave %+v, %v", p, err)
	}
	g.P = Matrix{Starts: []int32{0, 2, 4}, Rows: []int32{0, 1, 0, 1}, Values: []float64{4, 1, 1, 6}}
	term := func(i, j int, coef float64) model.QuadraticTerm {
		return model.QuadraticTerm{Row: model.InObjective, Left: model.Entry{Index: i}, Right: model.Entry{Index: j}, Coef: coef}
	}
	want := []model.QuadraticTerm{term(0, 0, 2), term(0, 1, 1), term(1, 1, 3)}
	if p, err := g.Problem(0); err != nil || p.Objective == nil || !reflect.DeepEqual(p.Quadratic, want) {
		t.Errorf("the problem is %+v (%v), want the terms %v", p, err, want)
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for want, spoil := range map[string]func(*Program){
		"c is empty":                  func(g *Program) { g.C = nil },
		"c[1] is NaN":                 func(g *Program) { g.C[1] = math.NaN() },
		"b[2] is +Inf":                func(g *Program) { g.B[2] = math.Inf(1) },
		"b[0] is 1e+20":               func(g *Program) { g.B[0] = 1e20 },
		"the cones have 11 rows":      func(g *Program) { g.PSD[0] = 3 },
		"a cone has the size -1":      func(g *Program) { g.SOC = []int32{4, -1} },
		"A has 2 columns":             func(g *Program) { g.A.Starts = g.A.Starts[:3] },
		"A has 5 row indices":         func(g *Program) { g.A.Rows = g.A.Rows[:5] },
		"do not span":                 func(g *Program) { g.A.Starts[0] = -1 },
		"runs from entry 3 to entry ": func(g *Program) { g.A.Starts[2] = 9 },
		"column 2 of A names row 8":   func(g *Program) { g.A.Rows[5] = 8 },
		"A[3, 0] is -Inf":             func(g *Program) { g.A.Values[1] = math.Inf(-1) },
		"column 0 of P names row 3":   func(g *Program) { g.P = g.A },
	} {
		g := sample()
		spoil(g)
		if _, err := g.Problem(0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q in it", err, want)
		}
	}
	if _, err := sample().Problem(100); err == nil || !strings.Contains(err.Error(), "memory limit") {
		t.Errorf("a limit of 100 bytes gave %v", err)
	}
	for _, start := range []Start{{X: []float64{1}}, {X: []float64{1, 2, 3}, Y: []float64{1}}} {
		if _, err := sample().WarmStart(start); err == nil {
			t.Errorf("the warm start %+v was accepted", start)
		}
	}
}
