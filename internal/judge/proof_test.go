package judge

import (
	"math"
	"testing"

	"github.com/scsolve/scsolve/model"
)

// hyperbola returns the feasible problem x >= 1, a <= k, [a x; x b] semidefinite,
// which for k = 0 is infeasible but has no proof.
func hyperbola(k float64, byBounds bool) *model.Problem {
	p := model.New("hyperbola")
	v := p.Free("v", 3)
	a, x, b := v.At(0), v.At(1), v.At(2)
	p.LMI("lmi", model.MatrixOf(model.VectorOf(a, x), model.VectorOf(x, b)))
	if byBounds {
		p.Variables[0].Lower, p.Variables[0].Upper = []float64{-inf, 1, -inf}, []float64{k, inf, inf}
	} else {
		p.AtMost("a", a, k)
		p.AtLeast("x", x, 1)
	}
	return p
}

func TestInfeasibilityOfRows(t *testing.T) {
	p := model.New("")
	x := p.Free("x", 2)
	p.AtLeast("sum", x.Sum(), 3)
	p.AtMost("first", x.At(0), 1)
	p.AtMost("second", x.At(1), 1)
	c := checker(t, p)
	for _, scale := range []float64{1e-30, 1, 1e30} {
		if err := c.Infeasibility(t.Context(), []float64{scale, -scale, -scale}, nil); err != nil {
			t.Errorf("scale %g: %v", scale, err)
		}
	}
	for _, y := range [][]float64{
		{0, 0, 0}, {-1, 1, 1}, {1, -1, 0}, {1, -1, -1 + 1e-9}, {1, -1, math.NaN()}, {inf, -inf, -inf},
	} {
		if c.Infeasibility(t.Context(), y, nil) == nil {
			t.Errorf("%v passes as a proof", y)
		}
	}
}

func TestInfeasibilityUsesBoundsAndTrace(t *testing.T) {
	for name, build := range map[string]func(p *model.Problem) (e model.Expr, most float64){
		"box": func(p *model.Problem) (model.Expr, float64) {
			x := p.Free("x", 2)
			p.Bound(x, -1, 2)
			return x.Dot([]float64{1, -3}), 5
		},
		"knapsack": func(p *model.Problem) (model.Expr, float64) {
			x := p.NonNeg("x", 3)
			p.Bound(x, 0, 1)
			p.Trace = model.Trace{Kind: model.FixedTrace, Value: 1.5}
			return x.Dot([]float64{4, 1, 2}), 5
		},
		"soc": func(p *model.Problem) (model.Expr, float64) {
			p.Trace = model.Trace{Kind: model.CappedTrace, Value: 2}
			return p.SOC("x", 3).Dot([]float64{0, 3, 4}), 5
		},
		"psd": func(p *model.Problem) (model.Expr, float64) {
			p.Trace = model.Trace{Kind: model.FixedTrace, Value: 2}
			return p.PSD("X", 2).Dot([][]float64{{2, 1}, {1, 2}}), 6
		},
	} {
		for _, excess := range []float64{-1e-9, 0, 1e-9} {
			p := model.New(name)
			e, most := build(p)
			p.AtLeast("row", e, most+excess)
			if err := checker(t, p).Infeasibility(t.Context(), []float64{1}, nil); (err == nil) != (excess > 0) {
				t.Errorf("%s, asked for %g over its maximum: %v", name, excess, err)
			}
		}
	}
}

func TestNearProofsAreRejected(t *testing.T) {
	for _, k := range []float64{0, 1e-9, 1e-7} {
		for e := 1e-12; e < 1; e *= 2 {
			for _, corner := range []float64{0, e * e} {
				z := values([]float64{1, -e, -e, corner})
				if checker(t, hyperbola(k, false)).Infeasibility(t.Context(), []float64{-1, 2 * e}, z) == nil {
					t.Errorf("k = %g, by rows: %v passes", k, z)
				}
				if checker(t, hyperbola(k, true)).Infeasibility(t.Context(), nil, z) == nil {
					t.Errorf("k = %g, by bounds: %v passes", k, z)
				}
			}

			p := model.New("variable")
			x := p.PSD("X", 2)
			p.AtMost("a", x.At(0, 0), k)
			p.AtLeast("x", x.At(0, 1), 1)
			if checker(t, p).Infeasibility(t.Context(), []float64{-1, 2 * e}, nil) == nil {
				t.Errorf("k = %g, in a variable: %g passes", k, e)
			}

			p = model.New("soc")
			v := p.Free("v", 2)
			p.InCone("soc", model.VectorOf(v.At(0), v.At(1), model.Const(1)), model.SOC)
			p.AtMost("thin", v.At(0).Minus(v.At(1)), k)
			if checker(t, p).Infeasibility(t.Context(), []float64{-1}, values([]float64{1, -1, -e})) == nil {
				t.Errorf("k = %g, in an soc: %g passes", k, e)
			}
		}
	}
	if err := checker(t, hyperbola(-1e-9, false)).Infeasibility(t.Context(), []float64{-1, 0}, values([]float64{1, 0, 0, 0})); err != nil {
		t.Errorf("an exact proof on the cone's boundary: %v", err)
	}
}

func TestNearRaysAreRejected(t *testing.T) {
	for _, k := range []float64{0, 1e-7} { // the minimum is -1/k; at 0 it is unbounded with no ray
		p := model.New("parabola")
		x := p.PSD("X", 2)
		p.Equal("corner", x.At(1, 1), 1)
		p.Minimize(x.At(0, 0).Times(k).Minus(x.At(0, 1).Times(2)))
		for e := 1e-12; e < 1; e *= 2 {
			if checker(t, p).Ray(t.Context(), values([]float64{1, e, e, 0})) == nil {
				t.Errorf("k = %g: %g passes", k, e)
			}
		}
	}
}

func TestProofsCannotHideInUnderflowOrOverflow(t *testing.T) {
	p := model.New("")
	x := p.Free("x", 2)
	p.Between("small", x.At(0).Times(1e-5), 1, 2)
	p.Maximize(x.At(0))
	if checker(t, p).Infeasibility(t.Context(), []float64{1e-320}, nil) == nil {
		t.Error("a multiplier whose products underflow passes")
	}
	if checker(t, p).Ray(t.Context(), values([]float64{1e-320, 0})) == nil {
		t.Error("a ray whose products underflow passes")
	}
	p = model.New("")
	x = p.Free("x", 2)
	p.AtLeast("large", x.Dot([]float64{1e200, -2e200}), 0)
	p.Equal("same", x.Dot([]float64{1, -1}), 0)
	p.Maximize(x.At(0))
	if checker(t, p).Ray(t.Context(), values([]float64{1e120, 1e120})) == nil {
		t.Error("a ray whose products overflow passes")
	}
}

func TestRay(t *testing.T) {
	p := model.New("")
	x := p.NonNeg("x", 3)
	p.Variables[0].Upper = []float64{inf, inf, 5}
	p.AtMost("row", x.At(0).Minus(x.At(1)), 1)
	p.NormAtMost("norm", model.VectorOf(x.At(1)), x.At(0).Times(2))
	p.Maximize(x.Sum())
	if err := checker(t, p).Ray(t.Context(), values([]float64{1, 1, 0})); err != nil {
		t.Error(err)
	}
	for _, ray := range [][]float64{{0, 0, 0}, {1 + 1e-9, 1, 0}, {1, 2 + 1e-9, 0}, {1, 1, 1e-9}, {1, 1, -1e-9}, {1, math.NaN(), 0}} {
		if checker(t, p).Ray(t.Context(), values(ray)) == nil {
			t.Errorf("%v passes as a ray", ray)
		}
	}
	p.Objective.Sense = model.Min
	if checker(t, p).Ray(t.Context(), values([]float64{1, 1, 0})) == nil {
		t.Error("a ray that worsens the objective passes")
	}
	p.Objective.Sense, p.Trace = model.Max, model.Trace{Kind: model.CappedTrace, Value: 1e9}
	if checker(t, p).Ray(t.Context(), values([]float64{1, 1, 0})) == nil {
		t.Error("a ray passes under a capped trace")
	}
}

func TestContradiction(t *testing.T) {
	for _, c := range []struct {
		lower, upper float64
		trace        model.Trace
		want         bool
	}{
		{1, 2, model.Trace{}, false},
		{2, 1, model.Trace{}, true},
		{1, 2, model.Trace{Kind: model.FixedTrace, Value: 4}, false},
		{1, 2, model.Trace{Kind: model.FixedTrace, Value: 5}, true},
		{1, 2, model.Trace{Kind: model.CappedTrace, Value: 5}, false},
		{1, 2, model.Trace{Kind: model.CappedTrace, Value: 1}, true},
	} {
		p := &model.Problem{Trace: c.trace, Variables: []model.Variable{
			{Name: "x", Cone: model.NonNeg, Size: 2, Lower: []float64{c.lower, c.lower}, Upper: []float64{c.upper, c.upper}},
		}}
		if got := Contradiction(p); (got != "") != c.want {
			t.Errorf("%+v: %q", c, got)
		}
	}
	if got := Contradiction(&model.Problem{Rows: []model.Row{{Min: 2 * model.NoBound, Max: model.NoBound}}}); got != "" {
		t.Errorf("an absent max contradicts: %s", got)
	}
}

func TestProofOnAMatrixTooLargeToForm(t *testing.T) {
	const n = 100_000
	p := &model.Problem{Variables: []model.Variable{{Name: "X", Cone: model.PSD, Size: n}}}
	p.Rows = []model.Row{{Min: -inf, Max: 1}, {Terms: []model.Term{{Index: 1, Coef: 1}}, Min: 0.6, Max: inf}}
	for i := range n {
		p.Rows[0].Terms = append(p.Rows[0].Terms, model.Term{Index: i*n + i, Coef: 1})
	}
	c := checker(t, p)
	for y, want := range map[float64]bool{1.6: false, 1.9: true, 2.1: false} {
		if err := c.Infeasibility(t.Context(), []float64{-1, y}, nil); (err == nil) != want {
			t.Errorf("%v: %v", y, err)
		}
	}
}
