package iterate

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestCGAgreesWithAFactorisation(t *testing.T) {
	const n = 12
	rng, root, rhs := rand.New(rand.NewPCG(1, 1)), mat.NewDense(n, 3*n, nil), make([]float64, n)
	root.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, root)
	mat.Col(rhs, 0, root)
	var a mat.SymDense
	var want mat.VecDense
	a.SymOuterK(1, root)
	inverse := func(dst, x []float64) {
		if err := mat.NewVecDense(n, dst).SolveVec(&a, mat.NewVecDense(n, x)); err != nil {
			t.Fatal(err)
		}
	}
	want.ReuseAsVec(n)
	inverse(want.RawVector().Data, rhs)
	multiply := func(dst, x []float64) { mat.NewVecDense(n, dst).MulVec(&a, mat.NewVecDense(n, x)) }
	var cg CG
	x := make([]float64, n)
	for most, precondition := range map[int]Map{n + 2: Plain, 1: inverse} {
		if products, ok := cg.Solve(t.Context(), x, rhs, multiply, precondition, Within(1e-20), 100); !ok || products > most || !floats.EqualApprox(x, want.RawVector().Data, 1e-10) {
			t.Errorf("%d products, want at most %d, gave %v", products, most, x)
		}
	}
	if _, ok := cg.Solve(t.Context(), x, rhs, multiply, Plain, Within(0), 2); ok || floats.Dot(x, rhs) <= 0 {
		t.Errorf("cut short, it reports %v and the product %g", ok, floats.Dot(x, rhs))
	}
}

// The function is Σ exp(rate·step)/rate over two rates of opposite signs.
func TestLineFindsTheLeastValue(t *testing.T) {
	line := Line{First: 1, Longest: 1e3, Under: 0.05, Over: 0.05, Backtracking: 0.05}
	for _, rate := range []float64{0.01, 1, 300} {
		var probes int
		var last float64
		slope := func(step float64) float64 { return 1e-3*math.Exp(rate*step) - math.Exp(-step/100) }
		found, err := line.Search(func(step float64) (Probe, error) {
			probes, last = probes+1, step
			return Probe{Rise: 1 - slope(step)/slope(0), Lift: rate * step}, nil
		})
		if err != nil || found.Step != last || math.Abs(slope(found.Step)) > 0.06 || probes > 8 {
			t.Errorf("rate %g: the slope is %g after %d probes, with the error %v", rate, slope(found.Step), probes, err)
		}
	}
}

// tally is a system on which products do or do not succeed.
type tally struct {
	succeeds, fits     bool
	iterated, factored int
}

func (*tally) Budget() int { return 20 }

func (s *tally) Iterate(context.Context, int) bool {
	s.iterated++
	return s.succeeds
}

func (s *tally) Factor(context.Context) bool {
	s.factored++
	return s.fits
}

func TestNewtonFactorsOnlyAfterProductsFail(t *testing.T) {
	for _, want := range []tally{{true, true, 20, 0}, {false, true, 5, 20}, {false, false, 25, 20}} {
		var n Newton
		s := tally{succeeds: want.succeeds, fits: want.fits}
		for range 20 {
			n.Step(t.Context(), &s)
		}
		if s != want {
			t.Errorf("got %+v, want %+v", s, want)
		}
	}
}
