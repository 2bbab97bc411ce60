package judge

import (
	"math"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

func split(parts ...[]float64) (all []Value) {
	for _, data := range parts {
		all = append(all, Value{Data: data})
	}
	return all
}

func errorOf(t *testing.T, p *model.Problem, a Answer) (float64, string) {
	t.Helper()
	m := checker(t, p).Measure(t.Context(), a, 1e-6)
	return m.Error(), m.Miss(p)
}

// squareAtMost requires u² <= 4t, in the cone that modelling tools write for it.
func squareAtMost(p *model.Problem, u, t model.Expr) {
	one := model.Const(1)
	p.InCone("square", model.VectorOf(one.Plus(t), one.Minus(t), u), model.SOC)
}

func TestLargeDataElsewhereExcuseNothing(t *testing.T) {
	for _, budget := range []float64{1, 1e6, 1e12} {
		p := model.New("")
		x, cash := p.Free("x", 2), p.NonNeg("cash", 1)
		p.NormAtMost("disc", x, model.Const(1))
		p.Equal("budget", cash.Sum(), budget)
		p.Minimize(cash.Sum())
		a := Answer{X: split([]float64{0, 1.5}, []float64{budget}), Y: []float64{1}, Z: values(make([]float64, 3))}
		got, miss := errorOf(t, p, a)
		if near(t, "the error", got, 0.5, 1e-9); miss != `"disc" is violated by 0.5` {
			t.Errorf("the miss is %s", miss)
		}
	}
}

// The answers to: minimise x + 2y with x + y >= 3 and x <= 2, in other origins and units.
func TestOriginsAndUnitsChangeNoVerdict(t *testing.T) {
	for _, shift := range []float64{0, 1e9} {
		for _, row := range []float64{1e-9, 1, 1e9} {
			for _, unit := range []float64{1e-6, 1, 1e6} {
				p := model.New("")
				v := p.Free("v", 2)
				x, y := v.At(0).Minus(model.Const(shift)), v.At(1).Times(unit)
				p.AtLeast("sum", x.Plus(y).Times(row), 3*row)
				p.AtMost("cap", x, 2)
				p.Minimize(x.Plus(y.Times(2)))
				at := func(x, y, first, second float64) float64 {
					e, _ := errorOf(t, p, Answer{X: values([]float64{x + shift, y / unit}), Y: []float64{first / row, second}})
					return e
				}
				if e := at(2, 1, 2+1e-14, -1); e > 1e-8 {
					t.Errorf("shift %g, row %g, unit %g: the optimum has the error %g", shift, row, unit, e)
				}
				for name, e := range map[string]float64{
					"a short point": at(2, 0.9, 2, -1), "a dear point": at(1, 2, 2, -1), "wrong multipliers": at(1, 2, 5.0/3, 0),
				} {
					if e < 1e-2 {
						t.Errorf("shift %g, row %g, unit %g: %s has the error %g", shift, row, unit, name, e)
					}
				}
			}
		}
	}
}

func TestVanishingTermsAreWithinReach(t *testing.T) {
	p := model.New("")
	x := p.NonNeg("x", 2)
	p.AtMost("order", x.At(0).Minus(x.At(1)), 0)
	p.Minimize(x.Sum())
	if e, miss := errorOf(t, p, Answer{X: values([]float64{2e-10, 1e-10}), Y: []float64{-0.3}}); e > 1e-9 {
		t.Error(miss)
	}
}

func TestSmallDataCount(t *testing.T) {
	p := model.New("")
	w, v := p.Scalar("w"), p.Scalar("v")
	p.AtMost("cap", v, 1e-6)
	squareAtMost(p, w.Times(0.004), v)
	for name, x := range map[string][]float64{"cap": {1, 4e-6}, "square": {1, 1e-6}} {
		if e, miss := errorOf(t, p, Answer{X: split(x[:1], x[1:])}); e < 0.1 || !strings.Contains(miss, name) {
			t.Errorf("%s: the error is %g: %s", name, e, miss)
		}
	}

	p = model.New("")
	p.Minimize(p.SOC("q", 2).At(1).Times(-1e-7))
	if e, miss := errorOf(t, p, Answer{X: values([]float64{1, 1})}); e < 0.05 || !strings.Contains(miss, `"q"`) {
		t.Errorf("a slow ray leaves the error %g: %s", e, miss)
	}
}

func TestFlatParabola(t *testing.T) {
	p := model.New("")
	x, v := p.Scalar("x"), p.Scalar("t")
	squareAtMost(p, x.Times(2), v)
	p.Minimize(v.Times(1e-6).Minus(x))
	at := func(x, head, q float64) Answer {
		return Answer{X: split([]float64{x}, []float64{x * x}), Z: values([]float64{head + q/2, head - q/2, -0.5})}
	}
	optimum := at(5e5, 1.25e5, 1e-6)
	if e, miss := errorOf(t, p, optimum); e > 1e-8 || checker(t, p).Multipliers(nil, optimum.Z) != nil {
		t.Errorf("the optimum is refused: %s", miss)
	}
	if e, _ := errorOf(t, p, at(1e3, 250, 5e-4)); e < 0.1 {
		t.Errorf("a point on the way has the error %g", e)
	}
	if checker(t, p).Multipliers(nil, at(0, 1e5, 1e-6).Z) == nil {
		t.Error("a multiplier that is a fifth short of its cone passes")
	}
}

func TestNearlyEqualColumns(t *testing.T) {
	const start = 1.7e9
	p := model.New("")
	line, e := p.Free("line", 2), p.Scalar("e")
	for i, reading := range []float64{0, 6} {
		fit := line.Dot([]float64{start + 300*float64(i), 1})
		p.AtMost("", fit.Minus(e), reading)
		p.AtLeast("", fit.Plus(e), reading)
	}
	p.Minimize(e)
	for _, y := range [][]float64{{-0.5, 0, 0, 0.5}, {-0.5, 0, 0, 0.5 * start / (start + 300)}} {
		if got, _ := errorOf(t, p, Answer{X: split([]float64{0, 3}, []float64{3}), Y: y}); got < 0.1 {
			t.Errorf("a level line, which misses by 3 where a sloping one fits, has the error %g", got)
		}
	}
}

func TestShiftedBoundsHold(t *testing.T) {
	p := model.New("")
	p.Bound(p.Free("x", 1), 1e9, 1e9+1)
	for x, want := range map[float64]bool{1e9 - 1e-6: true, 1e9 - 1e-3: false, 1e9 + 1.001: false} {
		if err := checker(t, p).Point(values([]float64{x})); (err == nil) != want {
			t.Errorf("%v: %v", x, err)
		}
	}
}

// x and y can grow together without end, and the multipliers of the first two rows cancel.
func TestLargeMultipliersHideNoRay(t *testing.T) {
	p := model.New("")
	v, cash := p.Free("v", 2), p.NonNeg("cash", 1)
	p.AtLeast("", v.At(0).Minus(v.At(1)), 0)
	p.AtMost("", v.At(0).Minus(v.At(1)), 0)
	p.Equal("", cash.Sum(), 1e15)
	p.Minimize(cash.Sum().Minus(v.Sum()))
	if e, _ := errorOf(t, p, Answer{X: split([]float64{1, 1}, []float64{1e15}), Y: []float64{1e9, -1e9, 1}}); e < 0.9 {
		t.Errorf("the error is %g", e)
	}
}

func TestGrowthExcusesNothing(t *testing.T) {
	p := model.New("")
	x := p.Free("x", 2)
	p.AtLeast("apart", x.At(0).Minus(x.At(1)), 1)
	if e, _ := errorOf(t, p, Answer{X: values([]float64{1e15, 1e15})}); e < 0.99 {
		t.Errorf("the error is %g", e)
	}
}

func TestHugeSolutionsAreNotRefuted(t *testing.T) {
	for _, size := range []float64{6e4, 6e7, 6e10} {
		p := model.New("")
		squareAtMost(p, model.Const(size), p.Scalar("t"))
		for u := 1e-12; u < 1; u *= 3 {
			for _, q := range []float64{0, u * u / 2} {
				if _, ok := checker(t, p).Proof(t.Context(), Answer{Y: []float64{}, Z: values([]float64{1 + q/2, 1 - q/2, -u})}); ok {
					t.Errorf("size %g: u = %g, q = %g passes", size, u, q)
				}
			}
		}
	}
}

func TestNoiseIsMended(t *testing.T) {
	for _, shift := range []float64{0, 1e9} {
		p := model.New("")
		x, other := p.Free("x", 2), p.Scalar("other")
		p.AtLeast("", x.Sum(), 3+shift)
		p.AtMost("", x.At(0), 1+shift)
		p.AtMost("", x.At(1), 1)
		p.AtLeast("", other.Plus(x.At(0)), 5)
		c, noisy := checker(t, p), []float64{1, -1 + 3e-7, -1 - 1e-7, 2e-8}
		proof, ok := c.Proof(t.Context(), Answer{Y: noisy})
		if !ok || c.Infeasibility(t.Context(), noisy, nil) == nil || c.Infeasibility(t.Context(), proof.Y, nil) != nil {
			t.Fatalf("shift %g: got %v, %v", shift, proof.Y, ok)
		}
		p.Rows[0].Min-- // now there is just one choice of x
		if proof, ok = checker(t, p).Proof(t.Context(), Answer{Y: noisy}); ok {
			t.Errorf("shift %g: %v refutes a feasible problem", shift, proof.Y)
		}
	}

	p := model.New("")
	q, x := p.SOC("q", 3), p.NonNeg("x", 1)
	p.Equal("", x.Sum(), 1)
	p.Equal("", q.At(2).Plus(x.At(0)), 1)
	p.Minimize(x.Sum().Minus(q.At(1).Times(1e-7)))
	ray, ok := checker(t, p).ImprovingRay(t.Context(), split([]float64{2, 1, -3e-9}, []float64{1e-9}))
	if !ok || math.Abs(ray[0].Data[2])+ray[1].Data[0] != 0 {
		t.Errorf("got %v, %v", ray, ok)
	}
}
