package model_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/scsolve/scsolve"
	. "github.com/scsolve/scsolve/model" //nolint:staticcheck // formulas read better so
)

func TestANewObjectiveLeavesNothingOfTheOld(t *testing.T) {
	objectives := []func(p *Problem, x Vector){
		func(p *Problem, x Vector) { p.Maximize(GeoMean(x).Minus(Maximum(SumSquares(x), Const(1)))) },
		func(p *Problem, x Vector) { p.Minimize(Huber(x, 1).Plus(Norm2(x))) },
		func(p *Problem, x Vector) { p.Minimize(Norm1(x).Times(2)) },
	}
	build := func(first int) (*Problem, Vector) {
		p := New("")
		x := p.Free("x", 3)
		p.AtMost("before", Norm1(x), 5)
		objectives[first](p, x)
		p.AtMost("after", SumSquares(x).Plus(Norm2(x)).Plus(p.PSD("X", 2).Sum()), 9)
		return p, x
	}
	for first := range objectives {
		p, x := build(first)
		objectives[0](p, x)
		objectives[first](p, x)
		want, _ := build(first)
		if first == 2 { // an objective without cones cannot keep their place
			want.ConeConstraints, p.ConeConstraints = nil, nil
		}
		if !reflect.DeepEqual(p, want) {
			t.Errorf("objective %d:\ngot  %+v\nwant %+v", first, p, want)
		}
		p, x = build(first)
		p.Minimize(x.At(0)) // a geometric mean would keep it at least 0
		near(t, "x[0]", []float64{solve(t, p, scsolve.Optimal).Objective}, (1-math.Sqrt(37))/2)
	}
}

func TestSetLimits(t *testing.T) {
	p := New("")
	x := p.Free("x", 2)
	p.AtLeastEach("floor", x.Map(Const(1).Plus), VectorOf(Const(0)))
	p.AtMost("size", Norm1(x), 100)
	p.Minimize(x.Dot([]float64{1, 2}))
	if err := p.SetLimits("floor", []float64{3, 5}, nil); err != nil {
		t.Fatal(err)
	}
	for want, err := range map[string]error{
		`no row is called "flo"`:     p.SetLimits("flo", nil, nil),
		`1 limits for "floor", of 2`: p.SetLimits("floor", []float64{1}, nil),
		`("floor[1]"): its min is`:   p.SetLimits("floor", []float64{0, math.NaN()}, nil),
		`it is not affine`:           p.SetLimits("size", []float64{1}, nil),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	r := solve(t, p, scsolve.Optimal)
	near(t, "x", r.Value("x").Data, 2, 4)
	near(t, "the multipliers", r.Multiplier(p, "floor"), 1, 2)
}

func TestHelpersStayOutOfSightAndStillVerify(t *testing.T) {
	p := New("")
	x := p.Free("x", 2)
	p.AtMost("ball", Norm2(x), 1)
	p.Minimize(Norm1(x.Map(Const(-3).Plus)))
	var file bytes.Buffer
	if err := scsolve.WriteSolution(&file, p, solve(t, p, scsolve.Optimal)); err != nil {
		t.Fatal(err)
	}
	if text := file.String(); strings.Contains(text, "helper") || !strings.Contains(text, `["ball"]`) {
		t.Errorf("the file is %s", text)
	}
	r, err := scsolve.ReadSolution(&file, "s.json", p, scsolve.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if err := scsolve.Verify(p, r); err != nil {
		t.Error(err)
	}
	if again, err := scsolve.Solve(t.Context(), p, scsolve.Settings{WarmStart: r}); err != nil || again.Status != scsolve.Optimal {
		t.Errorf("from a warm start: %v, %v", again, err)
	}
	r.Value("x").Data[0] += 0.1
	if scsolve.Verify(p, r) == nil {
		t.Error("a point outside the ball is accepted")
	}
}

func TestDataAgreeWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	a, band := mat.NewDense(4, 3, normals(rng, 12)), mat.NewBandDense(4, 4, 1, 0, normals(rng, 8))
	A, B := MatrixFrom(a), MatrixFrom(band.T())
	var product, sum, joined mat.Dense
	product.Mul(band.T(), a)
	sum.Sub(&product, a)
	sum.Scale(3, &sum)
	joined.Augment(a, band.T())
	for k, c := range []struct {
		got  Matrix
		want mat.Matrix
	}{
		{B.Mul(A).Minus(A).Times(3), &sum},
		{Blocks([][]Matrix{{A, B}}).Slice(1, 4, 2, 5).T(), joined.Slice(1, 4, 2, 5).T()},
		{A.Flatten().Reshape(2, 6), mat.NewDense(2, 6, a.RawMatrix().Data)},
		{MatrixOf(A.Row(2), A.Col(1).Slice(0, 3)), mat.NewDense(2, 3, append(mat.Row(nil, 2, a), mat.Col(nil, 1, a)[:3]...))},
		{SparseMatrix(2, 2, []int{1, 0, 1}, []int{0, 1, 0}, []float64{1, 2, 3}), mat.NewDense(2, 2, []float64{0, 2, 4, 0})},
	} {
		rows, cols := c.got.Dims()
		got := mat.NewDense(rows, cols, nil)
		got.Apply(func(i, j int, _ float64) float64 { v, _ := c.got.At(i, j).Constant(); return v }, got)
		if !mat.EqualApprox(got, c.want, 1e-12) {
			t.Errorf("case %d: got %v, want %v", k, got, c.want)
		}
	}
}

// lasso has a dense row beside a band, so A'A is dense.
func lasso(n int) *Problem {
	var rows, cols []int
	var values []float64
	for k := range n {
		rows, cols, values = append(rows, 0, k, k), append(cols, k, k, (k+1)%n), append(values, 1, 2, -1)
	}
	p := New("")
	x, A := p.Free("x", n), SparseMatrix(n, n, rows, cols, values)
	cost := SumSquares(A.MulVec(x).Map(Const(1).Plus)).Plus(A.Mul(p.PSD("X", n)).Trace())
	for _, e := range x.Entries() {
		cost = cost.Plus(Abs(e))
	}
	p.Minimize(cost)
	return p
}

func TestSizeIsLinear(t *testing.T) {
	const n = 20_000
	p := lasso(n)
	terms := len(p.Quadratic) + len(p.Objective.Terms)
	for _, r := range p.Rows {
		terms += len(r.Terms)
	}
	if err := p.Validate(); err != nil || terms > 15*n {
		t.Errorf("%d terms for %d variables: %v", terms, n, err)
	}

	// An expression that doubles itself is stated once.
	p = New("")
	e := p.Scalar("x")
	for range 100 {
		e = Maximum(e, e.Plus(e))
	}
	if p.Minimize(e); len(p.Rows) != 200 {
		t.Errorf("%d rows", len(p.Rows))
	}
}

func BenchmarkBuildLasso(b *testing.B) {
	for name, n := range map[string]int{"1e4": 10_000, "1e5": 100_000} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				lasso(n)
			}
		})
	}
}
