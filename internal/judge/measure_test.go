package judge

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/scsolve/scsolve/model"
)

var inf = math.Inf(1)

func checker(t *testing.T, p *model.Problem) *Checker {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	return New(p, 1)
}

func values(data []float64) []Value { return []Value{{Data: data}} }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*(1+math.Abs(want))) {
		t.Errorf("%s is %.15g, want %.15g", what, got, want)
	}
}

func TestMeasuresByHand(t *testing.T) {
	for _, sense := range []float64{1, -1} {
		p := model.New("")
		x := p.NonNeg("x", 2)
		p.AtLeast("sum", x.Sum(), 4)
		p.AtMost("first", x.At(0), 3)
		if cost := x.Dot([]float64{3, 4}).Plus(model.Const(10)); sense > 0 {
			p.Minimize(cost)
		} else {
			p.Maximize(cost.Times(-1))
		}
		// The reduced cost is (3-5+1, 4-5), and the rows miss by 0.25 and 0.5.
		m := checker(t, p).Measure(t.Context(), Answer{X: values([]float64{3.5, 0.25}), Y: []float64{5, -1}}, 1e-6)
		const objective, bound, scale = 21.5, 27, 1 + 21.5 + 27
		near(t, "the objective", m.Objective, sense*objective, 1e-14)
		near(t, "the bound", m.Bound, sense*bound, 1e-14)
		near(t, "the primal residual", m.Primal, 0.5, 1e-12)
		near(t, "the dual residual", m.Dual, 1.0/3, 1e-12)
		near(t, "the gap", m.Gap, 5.5/scale, 1e-14)
		near(t, "the primal effect", m.PrimalEffect, 1.75/scale, 1e-14)
		near(t, "the dual effect", m.DualEffect, 3.75/scale, 1e-14)
		if m.MaxViolation != 0.5 || Constraint(p, m.Worst) != "first" || m.Error() != m.Primal {
			t.Errorf("%+v", m)
		}
	}
}

func TestBoundOfBoxesAndTrace(t *testing.T) {
	for _, c := range []struct {
		trace model.Trace
		want  float64
	}{
		{model.Trace{}, -3*2 - 1*2 + 2*0.5},
		{model.Trace{Kind: model.FixedTrace, Value: 1.5}, -2 * 0.5},
		{model.Trace{Kind: model.FixedTrace, Value: 3.5}, -3*2 - 1*1 + 2*0.5},
		{model.Trace{Kind: model.FixedTrace, Value: 5.5}, -3*2 - 1*2 + 2*1.5},
		{model.Trace{Kind: model.CappedTrace, Value: 2}, -3*1 - 1*0.5 + 2*0.5},
		{model.Trace{Kind: model.CappedTrace, Value: 5.5}, -3*2 - 1*2 + 2*0.5},
	} {
		p := model.New("")
		x := p.NonNeg("x", 3)
		p.Bound(x, 0.5, 2)
		p.Minimize(x.Dot([]float64{-1, 2, -3}))
		p.Trace = c.trace
		m := checker(t, p).Measure(t.Context(), Answer{X: values([]float64{1, 1, 1})}, 1e-6)
		near(t, "the bound at trace "+c.trace.String(), m.Bound, c.want, 1e-14)
		near(t, "the dual residual", m.Dual, 0, 0)
	}
}

func TestMatricesAgainstGonum(t *testing.T) {
	const n, k = 12, 3
	rng := rand.New(rand.NewPCG(1, 2))
	cost, rows, factor := mat.NewSymDense(n, nil), make([][]float64, n), mat.NewDense(n, k, nil)
	for i := range n {
		for j := range i + 1 {
			cost.SetSym(i, j, rng.NormFloat64())
		}
		for j := range k {
			factor.Set(i, j, rng.NormFloat64())
		}
	}
	for i := range rows {
		rows[i] = mat.Row(nil, i, cost)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(cost, false) {
		t.Fatal("no decomposition")
	}
	spectrum := eigen.Values(nil)
	var whole, product mat.Dense
	whole.Mul(factor, factor.T())
	product.Mul(cost, &whole)

	for _, x := range []Value{{Data: whole.RawMatrix().Data}, {Factor: factor.RawMatrix().Data}} {
		p := model.New("")
		p.Maximize(p.PSD("X", n).Dot(rows))
		p.Trace = model.Trace{Kind: model.FixedTrace, Value: mat.Trace(&whole)}
		c := checker(t, p)
		if err := c.Point([]Value{x}); err != nil {
			t.Error(err)
		}
		m := c.Measure(t.Context(), Answer{X: []Value{x}}, 1e-7)
		near(t, "the objective", m.Objective, mat.Trace(&product), 1e-12)
		near(t, "the bound", m.Bound, p.Trace.Value*spectrum[n-1], 1e-7)

		p = model.New("")
		p.LMI("lmi", model.ConstMatrix(rows).Plus(model.Identity(n).TimesExpr(p.Scalar("t"))))
		m = checker(t, p).Measure(t.Context(), Answer{X: values([]float64{1}), Z: []Value{x}}, 1e-7)
		near(t, "the violation", m.MaxViolation, -spectrum[0]-1, 1e-7)
	}
}

func TestFeasibilityIsJudgedInTheRowsUnits(t *testing.T) {
	p := model.New("")
	p.AtLeast("tiny", p.Scalar("x").Times(1e-9), 1e-9)
	c := checker(t, p)
	near(t, "the error", c.Measure(t.Context(), Answer{X: values([]float64{0.5})}, 1e-4).Error(), 0.5, 1e-12)
	if got := c.Measure(t.Context(), Answer{X: values([]float64{math.NaN()})}, 1e-4).Error(); got != inf {
		t.Errorf("the error of NaN is %v", got)
	}
}

func TestMembership(t *testing.T) {
	for _, c := range []struct {
		cone model.Cone
		size int
		x    []float64
		want bool
	}{
		{model.Free, 1, []float64{inf}, false},
		{model.NonNeg, 2, []float64{1, 0}, true},
		{model.NonNeg, 2, []float64{1, -1e-300}, false},
		{model.SOC, 3, []float64{5, 3, 4}, true},
		{model.SOC, 3, []float64{5, 3, 4.000001}, false},
		{model.RotatedSOC, 3, []float64{1, 2, 2}, true},
		{model.RotatedSOC, 3, []float64{-1, -2, 2}, false},
		{model.RotatedSOC, 3, []float64{1e12, 2e-12, 2}, true},
		{model.RotatedSOC, 3, []float64{1e12, -1, 0}, false},
		{model.PSD, 2, []float64{1, 2, 2, 4}, true},
		{model.PSD, 2, []float64{1, 2, 2, 3.999999}, false},
		{model.PSD, 2, []float64{1, 1, 0, 4}, false},
		{model.PSD, 2, []float64{1, 0, 0, math.NaN()}, false},
		{model.PSD, 2, []float64{1e12, 1e6, 1e6, 1}, true},
		{model.PSD, 2, []float64{1e12, 1e12, 1e12, 1e12}, true},
		{model.PSD, 2, []float64{1e12, 0, 0, -1}, false},
		{model.Hermitian, 2, []float64{1, 0, 0, 1, 0, 1, -1, 0}, true},
		{model.Hermitian, 2, []float64{1, 0, 0, 1, 0, 1.1, -1.1, 0}, false},
		{model.Hermitian, 2, []float64{1, 0, 0, 1, 0, 0.5, 0.5, 0}, false},
		{model.Hermitian, 2, []float64{1, 0, 0, 1, 0.5, 0, 0, 0}, false},
	} {
		p := &model.Problem{Variables: []model.Variable{{Name: "x", Cone: c.cone, Size: c.size}}}
		if err := checker(t, p).Point(values(c.x)); (err == nil) != c.want {
			t.Errorf("%v %v: %v", c.cone, c.x, err)
		}
	}
}
