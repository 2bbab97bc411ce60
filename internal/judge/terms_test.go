package judge

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

func product(row, i, j int, coef float64) model.QuadraticTerm {
	return model.QuadraticTerm{Row: row, Left: model.Entry{Index: i}, Right: model.Entry{Index: j}, Coef: coef}
}

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// The point of the disc of radius 5 that is nearest to (6, 8) is (3, 4), with the multiplier -1.
func TestQuadraticTerms(t *testing.T) {
	p := model.New("")
	x := p.Free("x", 2)
	p.Minimize(x.Dot([]float64{-12, -16}).Plus(model.Const(100)))
	p.Rows = []model.Row{{Name: "disc", Min: -inf, Max: 25}}
	p.Quadratic = []model.QuadraticTerm{product(-1, 0, 0, 1), product(-1, 1, 1, 1), product(0, 0, 0, 1), product(0, 1, 1, 1)}
	m := checker(t, p).Measure(t.Context(), Answer{X: values([]float64{3, 4}), Y: []float64{-1}}, 1e-6)
	near(t, "the objective", m.Objective, 25, 1e-15)
	near(t, "the bound", m.Bound, 25, 1e-15)
	near(t, "the error", m.Error(), 0, 1e-15)
	for _, a := range []Answer{{X: values([]float64{6, 8}), Y: []float64{0}}, {X: values([]float64{4, 3}), Y: []float64{-1}}} {
		if e, _ := errorOf(t, p, a); e < 0.1 {
			t.Errorf("%v has the error %g", a, e)
		}
	}

	for least, want := range map[float64]bool{5: false, 5.001: true} {
		p.Rows = append(p.Rows[:1], model.Row{Terms: []model.Term{{Coef: 1}}, Min: least, Max: inf})
		if err := checker(t, p).Infeasibility(t.Context(), []float64{-1, 10}, nil, values([]float64{5, 0})...); (err == nil) != want {
			t.Errorf("x >= %g in the disc: %v", least, err)
		}
	}
}

func TestRaysMustNotCurve(t *testing.T) {
	for _, row := range []int{model.InObjective, 0} {
		p := model.New("")
		p.Minimize(p.Free("x", 2).Sum().Times(-1))
		p.Rows = []model.Row{{Min: -inf, Max: 1}}
		p.Quadratic = []model.QuadraticTerm{product(row, 0, 0, 1), product(row, 0, 1, -2), product(row, 1, 1, 1)}
		c, bent := checker(t, p), values([]float64{1, 1 + 1e-8})
		if err := c.Ray(t.Context(), values([]float64{1, 1})); err != nil || c.Ray(t.Context(), bent) == nil {
			t.Errorf("row %d: %v, or a bent ray passes", row, err)
		}
		if _, ok := c.ImprovingRay(t.Context(), bent); !ok {
			t.Errorf("row %d: the bent ray is not straightened", row)
		}
	}
}

// Under a fixed trace of one, the least of <C, x> + tr(x ln x - x ln r) is -ln tr exp(ln r - C).
func TestEntropyBoundIsTheFreeEnergy(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for cone := model.NonNeg; cone <= model.Octonion; cone++ {
		const size = 3
		algebra, n := cones.Algebra(cone, size), cone.Len(size)
		p := &model.Problem{
			Variables: []model.Variable{{Name: "x", Cone: cone, Size: size}},
			Objective: &model.Objective{}, Trace: model.Trace{Kind: model.FixedTrace, Value: 1},
		}
		cost, log := make([]float64, n), make([]float64, n)
		for index := range n {
			if other, sign := cones.Mirror(cone, size, index); other > index || other == index && sign > 0 {
				p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: index, Coef: rng.NormFloat64()})
				cones.AddCoef(cost, cone, size, index, p.Objective.Terms[len(p.Objective.Terms)-1].Coef)
				cones.AddCoef(log, cone, size, index, rng.NormFloat64())
			}
		}
		reference, gibbs, spectrum := make([]float64, n), make([]float64, n), eja.NewSpectrum(algebra, 1)
		eja.FromCoef(algebra, cost, cost)
		for i := range cost {
			cost[i] = log[i] - cost[i]
		}
		if eja.Exp(algebra, reference, log) != nil || spectrum.Decompose(cost) != nil {
			t.Fatal("no decomposition")
		}
		want := -spectrum.NormalizedExp(gibbs)
		p.Entropy = []model.EntropyTerm{{Weight: 1, Reference: reference}}
		m := checker(t, p).Measure(t.Context(), Answer{X: values(gibbs)}, 1e-9)
		near(t, cone.String()+" objective", m.Objective, want, 1e-11)
		near(t, cone.String()+" bound", m.Bound, want, 1e-11)
	}
}

func TestEntropyWithRowsAndBounds(t *testing.T) {
	p := model.New("")
	x := p.NonNeg("x", 3)
	p.Variables[0].Upper = []float64{0.2, inf, inf}
	p.Equal("total", x.Sum(), 1)
	p.Maximize(model.Const(0))
	p.Entropy = []model.EntropyTerm{{Weight: -1}}
	m := checker(t, p).Measure(t.Context(), Answer{X: values([]float64{0.2, 0.4, 0.4}), Y: []float64{1 + math.Log(0.4)}}, 1e-9)
	near(t, "the objective", m.Objective, -0.2*math.Log(0.2)-0.8*math.Log(0.4), 1e-14)
	near(t, "the bound", m.Bound, m.Objective, 1e-14)
}

// With a fixed trace the bound is the least eigenvalue, however the point is held.
func TestFactorsAreJudgedAsTheirMatrices(t *testing.T) {
	const n, width = 9, 2
	rng := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		cone  model.Cone
		outer float64
	}{{model.PSD, -1}, {model.PSD, 1}, {model.Hermitian, 0}} {
		p := &model.Problem{
			Variables: []model.Variable{{Name: "X", Cone: c.cone, Size: n}}, Objective: &model.Objective{},
			Rows: []model.Row{{Min: 1, Max: 1}}, Trace: model.Trace{Kind: model.FixedTrace, Value: 1},
		}
		for index := range c.cone.Len(n) {
			if other, sign := cones.Mirror(c.cone, n, index); other > index || other == index && sign > 0 {
				p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: index, Coef: rng.NormFloat64()})
				p.Rows[0].Terms = append(p.Rows[0].Terms, model.Term{Index: index, Coef: rng.NormFloat64()})
			}
		}
		if c.outer != 0 {
			p.Outer = []model.OuterTerm{{Row: model.InObjective, Vector: normals(rng, n), Coef: c.outer}, {Vector: normals(rng, n), Coef: 1}}
		}
		factor := Value{Factor: normals(rng, c.cone.Parts()*n*width)}
		whole := factor.Whole(c.cone, n)
		if least, _, _ := eja.Extremes(cones.Algebra(c.cone, n), whole); least < -1e-12 {
			t.Errorf("%v: VV* has the eigenvalue %g", c, least)
		}
		got := checker(t, p).Measure(t.Context(), Answer{X: []Value{factor}, Y: []float64{0.7}}, 1e-8)
		want := checker(t, p).Measure(t.Context(), Answer{X: values(whole), Y: []float64{0.7}}, 1e-8)
		near(t, "the objective", got.Objective, want.Objective, 1e-12)
		near(t, "the violation", got.MaxViolation, want.MaxViolation, 1e-12)
		if near(t, "the bound", got.Bound, want.Bound, 1e-8); got.Bound > want.Bound || got.Estimated != (c.outer > 0) {
			t.Errorf("%v: the bound is %v, estimated %v; want at most %v", c, got.Bound, got.Estimated, want.Bound)
		}
	}
}

// The Lovász number of a cycle of even length n is n/2.
func TestLargeFactorsNeedLittleMemory(t *testing.T) {
	const n = 4000
	p := &model.Problem{
		Variables: []model.Variable{{Name: "X", Cone: model.PSD, Size: n}}, Objective: &model.Objective{Sense: model.Max},
		Outer: []model.OuterTerm{{Row: model.InObjective, Vector: slices.Repeat([]float64{1}, n), Coef: 1}},
	}
	a, trace := Answer{X: []Value{{Factor: make([]float64, n)}}}, model.Row{Min: 1, Max: 1}
	for i := range n {
		p.Rows = append(p.Rows, model.Row{Terms: []model.Term{{Index: min(i, (i+1)%n)*n + max(i, (i+1)%n), Coef: 1}}})
		trace.Terms = append(trace.Terms, model.Term{Index: i*n + i, Coef: 1})
		a.X[0].Factor[i], a.Y = float64(i%2)*math.Sqrt(2.0/n), append(a.Y, -n/2)
	}
	p.Rows, a.Y = append(p.Rows, trace), append(a.Y, -n/2*(1+1e-7))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	m := checker(t, p).Measure(t.Context(), a, 1e-5)
	runtime.ReadMemStats(&after)
	if near(t, "the objective", m.Objective, n/2, 1e-12); m.Error() > 1e-5 || m.Estimated {
		t.Errorf("estimated %v: %s", m.Estimated, m.Miss(p))
	}
	if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 4000*n {
		t.Errorf("%d bytes were allocated", bytes)
	}
	a.Y[n] = -n / 2 * 0.99
	if e, _ := errorOf(t, p, a); e < 1e-3 {
		t.Errorf("a bound that is too low has the error %g", e)
	}
}
