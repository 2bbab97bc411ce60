package model_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/scsolve/scsolve"
	. "github.com/scsolve/scsolve/model" //nolint:staticcheck // formulas read better so
)

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func solve(t *testing.T, p *Problem, want scsolve.Status) *scsolve.Result {
	t.Helper()
	r, err := scsolve.Solve(t.Context(), p, scsolve.Settings{Eps: 1e-7, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if err := scsolve.Verify(p, r); err != nil || r.Status != want {
		t.Fatalf("%v (%s), want %v; Verify gives %v", r.Status, r.Reason, want, err)
	}
	return r
}

func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if len(got) != len(want) || !floats.EqualApprox(got, want, 2e-4) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// Each function is taken at a pinned point: of constants, as an objective, and in a row.
func TestFunctionsHaveTheirValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	at, A, b := normals(rng, 5), mat.NewDense(12, 5, normals(rng, 60)), normals(rng, 12)
	y := slices.Clone(b)
	for i := range y {
		y[i] += floats.Dot(A.RawRowView(i), at)
	}
	var svd mat.SVD
	var eigen mat.EigenSym
	var P mat.SymDense
	var symmetric mat.Dense
	svd.Factorize(mat.NewDense(3, 4, y), mat.SVDNone)
	symmetric.Add(mat.NewDense(3, 3, y[:9]), mat.NewDense(3, 3, y[:9]).T())
	eigen.Factorize(mat.NewSymDense(3, symmetric.RawMatrix().Data), false)
	P.SymOuterK(1, A)
	symmetrised := func(v Vector) Matrix { m := v.Slice(0, 9).Reshape(3, 3); return m.Plus(m.T()) }
	huber, hinge, positive := 0.0, 0.0, make([]float64, len(y))
	for i, c := range y {
		if math.Abs(c) <= 1.5 {
			huber += c * c
		} else {
			huber += 3*math.Abs(c) - 2.25
		}
		hinge, positive[i] = hinge+math.Pow(max(c, 0), 2), c+10
	}
	mean := func(n int) func(Vector) Expr {
		return func(v Vector) Expr { return GeoMean(v.Slice(0, n).Map(Const(10).Plus)) }
	}
	for name, c := range map[string]struct {
		f           func(Vector) Expr
		shape, want float64
	}{
		"abs":            {func(v Vector) Expr { return Abs(v.At(0)) }, 1, math.Abs(y[0])},
		"1-norm":         {Norm1, 1, floats.Norm(y, 1)},
		"2-norm":         {Norm2, 1, floats.Norm(y, 2)},
		"infinity norm":  {NormInf, 1, floats.Norm(y, math.Inf(1))},
		"maximum":        {func(v Vector) Expr { return Maximum(v.Entries()...) }, 1, slices.Max(y)},
		"minimum":        {func(v Vector) Expr { return Minimum(v.Entries()...) }, -1, slices.Min(y)},
		"squares":        {SumSquares, 1, floats.Dot(y, y)},
		"minus squares":  {func(v Vector) Expr { return SumSquares(v).Times(-1) }, -1, -floats.Dot(y, y)},
		"form":           {func(v Vector) Expr { return QuadForm(v, MatrixFrom(&P)) }, 1, mat.Inner(mat.NewVecDense(12, y), &P, mat.NewVecDense(12, y))},
		"huber":          {func(v Vector) Expr { return Huber(v, 1.5) }, 1, huber},
		"mean of 1":      {mean(1), -1, positive[0]},
		"mean of 2":      {mean(2), -1, stat.GeometricMean(positive[:2], nil)},
		"mean of 5":      {mean(5), -1, stat.GeometricMean(positive[:5], nil)},
		"mean of 12":     {mean(12), -1, stat.GeometricMean(positive, nil)},
		"top eigenvalue": {func(v Vector) Expr { return MaxEigenvalue(symmetrised(v)) }, 1, eigen.Values(nil)[2]},
		"low eigenvalue": {func(v Vector) Expr { return MinEigenvalue(symmetrised(v)) }, -1, eigen.Values(nil)[0]},
		"spectral norm":  {func(v Vector) Expr { return SpectralNorm(v.Reshape(3, 4)) }, 1, svd.Values(nil)[0]},
		"nuclear norm":   {func(v Vector) Expr { return NuclearNorm(v.Reshape(3, 4)) }, 1, floats.Sum(svd.Values(nil))},
		"squared hinge":  {func(v Vector) Expr { return SumSquares(v.Map(func(e Expr) Expr { return Maximum(e, Const(0)) })) }, 1, hinge},
		"negative hinge": {func(v Vector) Expr { return Norm2(v.Times(-1).Map(func(e Expr) Expr { return Minimum(e, Const(0)) })) }, 1, math.Sqrt(hinge)},
		"nested": {func(v Vector) Expr {
			return Maximum(SumSquares(v), Norm1(v)).Minus(Minimum(v.At(0), mean(2)(v)))
		}, 1, max(floats.Dot(y, y), floats.Norm(y, 1)) - y[0]},
	} {
		t.Run(name, func(t *testing.T) {
			constant, _ := c.f(ConstVector(y)).Constant()
			near(t, "of constants", []float64{constant}, c.want)
			for _, inRow := range []bool{false, true} {
				p := New("")
				x := p.Free("x", 5)
				e := c.f(MatrixFrom(A).MulVec(x).Plus(ConstVector(b)))
				if inRow {
					limit := p.Scalar("limit")
					p.AtMost("bounded", e.Minus(limit).Times(c.shape), 0)
					e = limit
				}
				if c.shape > 0 {
					p.Minimize(e)
				} else {
					p.Maximize(e)
				}
				p.EqualEach("pin", x, ConstVector(at))
				r := solve(t, p, scsolve.Optimal)
				near(t, "solved", []float64{r.Objective}, c.want)
				if inRow {
					near(t, "the row's multiplier", r.Multiplier(p, "bounded"), -1)
				} else if len(r.Variables) != 1 || len(r.Multipliers) != 5 || len(r.ConeMultipliers) != 0 {
					t.Errorf("a helper shows: %+v", r)
				}
			}
		})
	}
}

func TestNonconvexUsesAreNamed(t *testing.T) {
	one, indefinite := Const(1), ConstMatrix([][]float64{{1, 2}, {2, 1}})
	for want, use := range map[string]func(p *Problem, x Vector){
		`objective: it is not convex: norm1(x) is convex, and only a concave expression can be maximised`: func(p *Problem, x Vector) { p.Maximize(Norm1(x)) },
		`-sum_squares(x) is concave, and only a convex expression can be minimised`:                       func(p *Problem, x Vector) { p.Minimize(SumSquares(x).Times(-2)) },
		`row 2 ("far"): it is not convex: abs(2*x[0] - 1) is convex, and only a concave expression can have a lower limit`: func(p *Problem, x Vector) {
			p.AtMost("", Norm1(x), 1)
			p.AtLeast("far", Abs(x.At(0).Times(2).Minus(one)), 1)
		},
		`norm(x) is convex, and only an affine`:                              func(p *Problem, x Vector) { p.Equal("", Norm2(x), 1) },
		`geo_mean(x) is concave, and max(geo_mean(x), 1) needs a convex`:     func(p *Problem, x Vector) { p.Minimize(Maximum(GeoMean(x), one)) },
		`norm(x) is not affine, as it must be in abs(norm(x) - 1)`:           func(p *Problem, x Vector) { p.Minimize(Abs(Norm2(x).Minus(one))) },
		`-abs(x[0]) is concave, and max(0, -abs(x[0]) + 1) needs`:            func(p *Problem, x Vector) { p.Minimize(Abs(Maximum(Const(0), one.Minus(Abs(x.At(0)))))) },
		`max(x[0], x[1]) is not affine, as it must be in square(`:            func(p *Problem, x Vector) { e := Maximum(x.Entries()...); p.Minimize(e.Mul(e)) },
		`abs(x[0]) is not affine, as it must be in product(abs(x[0]), x[1])`: func(p *Problem, x Vector) { p.Minimize(Abs(x.At(0)).Mul(x.At(1))) },
		`abs(x[0]) is not affine, as it must be in a cone constraint`:        func(p *Problem, x Vector) { p.InCone("", x.Map(Abs), SOC) },
		`norm1(x) is convex, and only a concave`:                             func(p *Problem, x Vector) { p.NormAtMost("", x, Norm1(x)) },
		`objective: its quadratic part is not convex in x[0] and x[1]`:       func(p *Problem, x Vector) { p.Minimize(QuadForm(x, indefinite)) },
		`is not convex along (x[0] + 1, x[1] + 1)`:                           func(p *Problem, x Vector) { p.AtMost("", QuadForm(x.Map(one.Plus), indefinite), 1) },
		`a function in "objective": its quadratic part is not convex`:        func(p *Problem, x Vector) { p.Minimize(Maximum(x.At(0).Mul(x.At(1)), one)) },
		`entropy(x) can only be a term of the objective`:                     func(p *Problem, _ Vector) { p.AtLeast("", p.EntropyOf("x"), 1) },
		`entropy(x) is concave`:                                              func(p *Problem, _ Vector) { p.Minimize(p.EntropyOf("x")) },
		`there is no variable "y"`:                                           func(p *Problem, _ Vector) { p.Maximize(p.EntropyOf("y")) },
		`of lambda_max(x[0], x[1], x[0], ...) is not symmetric`:              func(p *Problem, x Vector) { p.Minimize(MaxEigenvalue(MatrixOf(x, x))) },
		`the threshold 0 is not`:                                             func(p *Problem, x Vector) { p.Minimize(Huber(x, 0)) },
		`max needs at least one entry`:                                       func(p *Problem, _ Vector) { p.Minimize(Maximum()) },
		`another problem`:                                                    func(p *Problem, _ Vector) { p.Minimize(Abs(New("").Scalar("y"))) },
		`index 2 is out of range`:                                            func(p *Problem, x Vector) { p.Minimize(Norm2(VectorOf(x.At(2)))) },
		`does not match`:                                                     func(p *Problem, x Vector) { p.AtMostEach("", x, Concat(x, x)) },
	} {
		p := New("")
		use(p, p.Free("x", 2))
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got  %v\nwant %s", err, want)
		}
	}
}

func TestQuadraticRows(t *testing.T) {
	// x² - xy + y² is convex only as a whole. Its largest x + y within 1 is at (1, 1).
	p := New("")
	x, y := p.Scalar("x"), p.Scalar("y")
	p.AtMost("ellipse", Sum(x.Mul(x), y.Mul(y), x.Mul(y).Times(-1)), 1)
	p.Maximize(x.Plus(y))
	r := solve(t, p, scsolve.Optimal)
	near(t, "the optimum and the multiplier", append(r.Multiplier(p, "ellipse"), r.Objective), -1, 2)

	p.AtLeast("beyond", x.Plus(y), 2.1)
	solve(t, p, scsolve.Infeasible)

	p = New("")
	x, y = p.Scalar("x"), p.Scalar("y")
	p.AtMost("parabola", x.Mul(x).Minus(y), 0)
	p.Maximize(y.Minus(Abs(x)))
	if r := solve(t, p, scsolve.Unbounded); len(r.Ray) != 2 {
		t.Errorf("the ray is %v", r.Ray)
	}
}

// Lovász's number of the pentagon is √5.
func TestMatrixOfOnes(t *testing.T) {
	p := New("")
	X := p.PSD("X", 5)
	p.Equal("", X.Trace(), 1)
	for i := range 5 {
		p.Equal("", X.At(i, (i+1)%5), 0)
	}
	for _, sum := range []Expr{X.Sum(), QuadForm(ConstVector([]float64{1, 1, 1, 1, 1}), X), GeoMean(VectorOf(X.Sum()))} {
		if p.Maximize(sum); len(p.Outer) != 1 {
			t.Errorf("the outer terms are %v", p.Outer)
		}
		near(t, "theta", []float64{solve(t, p, scsolve.Optimal).Objective}, math.Sqrt(5))
	}
}
