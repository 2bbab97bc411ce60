package model

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// valueAt evaluates e at a point, which holds each variable in its layout.
func valueAt(t *testing.T, e Expr, point ...[]float64) float64 {
	t.Helper()
	if e.err != nil {
		t.Fatal(e.err)
	}
	sum := e.constant
	for _, term := range e.terms {
		sum += term.Coef * point[term.Variable][term.Index]
	}
	return sum
}

func randomData(rng *rand.Rand, m, n int) ([][]float64, *mat.Dense) {
	rows, dense := make([][]float64, m), mat.NewDense(m, n, nil)
	for i := range rows {
		rows[i] = dense.RawRowView(i)
		for j := range rows[i] {
			rows[i][j] = rng.NormFloat64()
		}
	}
	return rows, dense
}

func TestMatrixArithmeticAgreesWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	rows, a := randomData(rng, 4, 3)
	_, root := randomData(rng, 4, 4)
	_, x := randomData(rng, 3, 1)
	var s, sa, asa, ax, want mat.Dense
	s.Mul(root, root.T())
	sa.Mul(&s, a)
	asa.Mul(a.T(), &sa)
	ax.Mul(a, x)
	point := [][]float64{s.RawMatrix().Data, x.RawMatrix().Data}

	p := New("")
	S, X, A := p.PSD("S", 4), p.Free("x", 3), ConstMatrix(rows)
	check := func(name string, got Matrix, want mat.Matrix) {
		m, n := got.Dims()
		values := mat.NewDense(m, n, nil)
		values.Apply(func(i, j int, _ float64) float64 { return valueAt(t, got.At(i, j), point...) }, values)
		if !mat.EqualApprox(values, want, 1e-12) {
			t.Errorf("%s: got %v, want %v", name, mat.Formatted(values), mat.Formatted(want))
		}
	}
	scalar := func(name string, e Expr, want float64) {
		check(name, VectorOf(e).Column(), mat.NewDense(1, 1, []float64{want}))
	}
	check("A'SA", A.T().Mul(S).Mul(A), &asa)
	check("Ax", A.MulVec(X).Column(), &ax)
	check("3S - S - S", S.Times(3).Minus(S.Plus(S)), &s)
	check("2x - x", X.Times(3).Minus(X.Plus(X)).Column(), x)
	check("rows", MatrixOf(X.Slice(0, 1), X.Slice(1, 2), X.Slice(2, 3)), x)
	want.Scale(x.At(1, 0), a)
	check("x[1] A", A.TimesExpr(X.At(1)), &want)
	var top, bottom, joined mat.Dense
	top.Augment(&s, a)
	bottom.Augment(a.T(), mat.NewDiagDense(3, []float64{1, 1, 1}))
	joined.Stack(&top, &bottom)
	check("blocks", Blocks([][]Matrix{{S, A}, {A.T(), Identity(3)}}), &joined)
	scalar("trace", S.Trace(), mat.Trace(&s))
	scalar("A . SA", S.Mul(A).Dot(rows), mat.Trace(&asa))
	scalar("dot", X.Dot(rows[2]), ax.At(2, 0))
	scalar("sum", Concat(X, ConstVector([]float64{2})).Sum(), mat.Sum(x)+2)

	p.LMI("", A.T().Mul(S).Mul(A))
	if err := p.Validate(); err != nil {
		t.Errorf("a matrix that is symmetric to rounding: %v", err)
	}
}

func TestBuilderFillsTheStructs(t *testing.T) {
	inf := math.Inf(1)
	p := New("p")
	x := p.NonNeg("x", 2)
	re, im := p.Hermitian("H", 2)
	p.Bound(x.Slice(1, 2), 1, inf)
	p.AtLeast("a", Sum(re.At(1, 0), x.At(1), x.At(1), x.At(0), Const(1)).Minus(x.At(0)), 3)
	p.Equal("", im.At(1, 0).Plus(im.At(1, 1)), 4)
	p.BetweenEach("e", x, nil, []float64{5, 6})
	p.NormAtMost("n", x, Const(7))
	p.LMI("l", MatrixOf(VectorOf(x.At(0), Const(2)), VectorOf(Const(2), x.At(1))))
	p.Minimize(x.At(0).Plus(Const(8)))
	want := &Problem{
		Name:      "p",
		Variables: []Variable{{Name: "x", Cone: NonNeg, Size: 2, Lower: []float64{-inf, 1}}, {Name: "H", Cone: Hermitian, Size: 2}},
		Rows: []Row{
			{"a", []Term{{0, 1, 2}, {1, 1, 1}}, 2, inf},
			{"", []Term{{1, 5, -1}}, 4, 4},
			{"e[0]", []Term{{0, 0, 1}}, -inf, 5},
			{"e[1]", []Term{{0, 1, 1}}, -inf, 6},
		},
		ConeConstraints: []ConeConstraint{
			{"n", SOC, 3, []EntryTerm{{1, Term{0, 0, 1}}, {2, Term{0, 1, 1}}}, []EntryConstant{{0, 7}}, ""},
			{"l", PSD, 2, []EntryTerm{{0, Term{0, 0, 1}}, {3, Term{0, 1, 1}}}, []EntryConstant{{1, 2}}, ""},
		},
		Objective: &Objective{Min, []Term{{0, 0, 1}}, 8},
		offsets:   map[string]float64{"a": 1},
	}
	if err := p.Validate(); err != nil || !reflect.DeepEqual(p, want) {
		t.Errorf("got  %+v, %v\nwant %+v", p, err, want)
	}
}

func TestEveryConeHasValidEntries(t *testing.T) {
	p := New("")
	vectors := Concat(p.Free("f", 2), p.NonNeg("n", 2), p.SOC("s", 2), p.RotatedSOC("r", 2))
	q, o := p.Quaternion("Q", 3), p.Octonion("O", 3)
	p.AtMost("", Sum(vectors.Sum(), q[3].At(2, 1), o[7].At(0, 2), o[0].Trace()), 1)
	if err := p.Validate(); err != nil || len(p.Rows[0].Terms) != 13 {
		t.Errorf("got %v, %v", p.Rows[0].Terms, err)
	}
	for k, cone := range []Cone{Free, NonNeg, SOC, RotatedSOC, Quaternion, Octonion} {
		if p.Variables[k].Cone != cone {
			t.Errorf("variable %d is %v, want %v", k, p.Variables[k].Cone, cone)
		}
	}
}

// Plus shares storage, which must never show, even between goroutines.
func TestExpressionsAreImmutable(t *testing.T) {
	const n = 200
	x, point := New("").Free("x", n), make([]float64, n)
	prefixes := []Expr{{}}
	for i := range n {
		point[i] = float64(i)
		prefixes = append(prefixes, prefixes[i].Plus(x.At(i)))
	}
	var branches [4][n + 1]Expr
	var wg sync.WaitGroup
	for k := range branches {
		wg.Go(func() {
			for i, e := range prefixes {
				branches[k][i] = e.Minus(x.At(k))
			}
		})
	}
	wg.Wait()
	for i, e := range prefixes {
		want := float64(i * (i - 1) / 2)
		for k := range branches {
			if a, b := valueAt(t, e, point), valueAt(t, branches[k][i], point); a != want || b != want-float64(k) {
				t.Fatalf("prefix %d, branch %d: got %v and %v", i, k, a, b)
			}
		}
	}
}

func TestReuseDoesNotMultiplyTerms(t *testing.T) {
	e := New("").Free("x", 20).Sum()
	for range 100 {
		e = e.Plus(e)
	}
	if len(e.terms) > 100 {
		t.Errorf("%d terms for 20 entries", len(e.terms))
	}
}

func TestMistakesAreRemembered(t *testing.T) {
	foreign := New("").Scalar("y")
	wide := ConstMatrix([][]float64{{1, 2, 3}})
	for want, build := range map[string]func(p *Problem, x Vector, S Matrix){
		`row 1 ("r"): At: index 2 is out of range for "x"`: func(p *Problem, x Vector, _ Matrix) { p.AtMost("r", x.At(2).Times(0).Plus(x.Sum()), 1) },
		`objective: At: entry (0,-1) is out of range`:      func(p *Problem, _ Vector, S Matrix) { p.Maximize(S.At(0, -1)) },
		`variable 3 ("z"): size is -1`:                     func(p *Problem, _ Vector, _ Matrix) { p.Minimize(p.SOC("z", -1).Times(2).Sum()) },
		`variable 3 ("O"): order is 4`:                     func(p *Problem, _ Vector, _ Matrix) { p.LMI("", p.Octonion("O", 4)[7].T().Times(2)) },
		`the name "x" is used twice`:                       func(p *Problem, _ Vector, _ Matrix) { p.Scalar("x") },
		`Dot: 1 coefficients for "x", of size 2`:           func(p *Problem, x Vector, _ Matrix) { p.Minimize(x.Dot([]float64{1})) },
		`row 1 of a matrix has 1 numbers`:                  func(p *Problem, _ Vector, S Matrix) { p.Minimize(S.Dot([][]float64{{1, 2}, {3}})) },
		`cone constraint 1: Slice: [1:3]`:                  func(p *Problem, x Vector, _ Matrix) { p.NormAtMost("", x.Slice(1, 3), Expr{}) },
		`Minus: "x", of size 2 does not match`:             func(p *Problem, x Vector, _ Matrix) { p.InCone("", x.Minus(Vector{}), SOC) },
		`Mul: a 1-by-3 matrix does not match "S"`:          func(p *Problem, _ Vector, S Matrix) { p.LMI("", wide.Mul(S).Plus(S)) },
		`MulVec: a 1-by-3 matrix`:                          func(p *Problem, x Vector, _ Matrix) { p.BetweenEach("", wide.MulVec(x), nil, nil) },
		`block (0,1) has 1 rows`:                           func(p *Problem, _ Vector, S Matrix) { p.LMI("", Blocks([][]Matrix{{S, wide}})) },
		`row 1 has 3 columns`:                              func(p *Problem, _ Vector, S Matrix) { p.LMI("", Blocks([][]Matrix{{S}, {wide}})) },
		`Identity: size is 0`:                              func(p *Problem, _ Vector, _ Matrix) { p.LMI("", Identity(0)) },
		`cone constraint 1: size is 0`:                     func(p *Problem, _ Vector, _ Matrix) { p.LMI("", Matrix{}.T()) },
		`is not square`:                                    func(p *Problem, _ Vector, _ Matrix) { p.Minimize(wide.Trace()) },
		`is not affine`:                                    func(p *Problem, _ Vector, S Matrix) { p.LMI("", S.Mul(S)) },
		`entries (0,1) and (1,0) differ`:                   func(p *Problem, x Vector, _ Matrix) { p.LMI("", MatrixOf(x, x)) },
		`not in psd`:                                       func(p *Problem, x Vector, _ Matrix) { p.InCone("", x, PSD) },
		`1 limits for "x"`:                                 func(p *Problem, x Vector, _ Matrix) { p.BetweenEach("", x, []float64{1}, nil) },
		`another problem`:                                  func(p *Problem, _ Vector, _ Matrix) { p.Minimize(foreign) },
		`two problems`:                                     func(p *Problem, x Vector, _ Matrix) { p.Minimize(x.Sum().Plus(foreign)) },
		`a constant is +Inf`:                               func(p *Problem, x Vector, _ Matrix) { p.AtMost("", x.Sum().Minus(Const(math.Inf(-1))), 0) },
		`a coefficient of "x" is NaN`:                      func(p *Problem, x Vector, _ Matrix) { p.Minimize(x.Sum().Times(math.NaN())) },
		`bounds: only an entry`:                            func(p *Problem, x Vector, _ Matrix) { p.Bound(x.Times(2), 0, 1) },
		`"S" is a psd variable, which takes no bounds`:     func(p *Problem, _ Vector, S Matrix) { p.Bound(S.Diag(), 0, 1) },
	} {
		p := New("")
		build(p, p.Free("x", 2), p.PSD("S", 2))
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func BenchmarkPlusInALoop(b *testing.B) {
	for _, n := range []int{1000, 100_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.ReportAllocs()
			x := New("").Free("x", n)
			for b.Loop() {
				var e Expr
				for i := range n {
					e = e.Plus(x.At(i))
				}
			}
		})
	}
}
