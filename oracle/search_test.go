package oracle_test

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/oracle"
)

const eps = 0.02

// listed answers with the first of its cuts that is violated by more than eps.
type listed []oracle.Cut

func (l listed) Respond(x []float64) (oracle.Cut, bool) {
	for _, cut := range l {
		if floats.Dot(cut.Coef, x) < cut.Min-eps {
			return cut, true
		}
	}
	return oracle.Cut{}, false
}

// family is a cone with a random element, and the greatest value of a coefficient at trace one.
type family struct {
	cone     eja.Cone
	random   func(*rand.Rand) []float64
	greatest func(coef []float64) float64
}

func gaussian(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

var families = []family{
	{eja.Orthant(9), func(rng *rand.Rand) []float64 { return gaussian(rng, 9) }, floats.Max},
	{
		eja.SOC(5), func(rng *rand.Rand) []float64 { return gaussian(rng, 5) },
		func(c []float64) float64 { return (c[0] + floats.Norm(c[1:], 2)) / 2 },
	},
	{
		eja.PSD(4),
		func(rng *rand.Rand) []float64 {
			return mat.DenseCopyOf(mat.NewSymDense(4, gaussian(rng, 16))).RawMatrix().Data
		},
		func(c []float64) float64 {
			var e mat.EigenSym
			if !e.Factorize(mat.NewSymDense(4, c), false) {
				return math.NaN()
			}
			return floats.Max(e.Values(nil))
		},
	},
}

// equations returns cuts of width one that pin a random point, each raised by excess.
func (f family) equations(rng *rand.Rand, excess float64) (cuts listed) {
	z, x := f.random(rng), make([]float64, f.cone.Dim())
	f.cone.Product(x, z, z)
	floats.Scale(1/f.cone.Trace(x), x)
	for range 6 {
		coef := f.random(rng)
		opposite := floats.ScaleTo(make([]float64, len(coef)), -1, coef)
		width := (f.greatest(coef) + f.greatest(opposite)) / 2
		for _, c := range [][]float64{coef, opposite} {
			floats.Scale(1/width, c)
			cuts = append(cuts, oracle.Cut{ID: len(cuts), Coef: c, Min: floats.Dot(c, x) + excess})
		}
	}
	return cuts
}

func TestSearchDecidesWithinItsBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, f := range families {
		for trial := range 20 {
			excess := float64(trial%2) * 2 * eps
			cuts := f.equations(rng, excess)
			r, err := oracle.Search(t.Context(), f.cone, cuts, oracle.Settings{Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			if bound := 2*math.Log(float64(f.cone.Rank()))/(eps*eps) + 1; float64(r.Rounds) > bound {
				t.Errorf("%v: %d rounds, over the bound %.0f", f.cone, r.Rounds, bound)
			}
			if r.Feasible != (excess == 0) || r.Infeasible == r.Feasible {
				t.Fatalf("%v, excess %g: %+v", f.cone, excess, r)
			}
			if _, violated := cuts.Respond(r.Point); violated == r.Feasible || math.Abs(f.cone.Trace(r.Point)-1) > 1e-12 {
				t.Errorf("%v: the point %v does not fit the verdict", f.cone, r.Point)
			}
			sum, least := make([]float64, f.cone.Dim()), 0.0
			for id, y := range r.Multipliers {
				floats.AddScaled(sum, y, cuts[id].Coef)
				least += y * cuts[id].Min
			}
			if r.Infeasible && !(f.greatest(sum) < least) {
				t.Errorf("%v: the summed cut reaches %g, and asks only for %g", f.cone, f.greatest(sum), least)
			}
		}
	}
}

func TestSearchRefutesAConstantCut(t *testing.T) {
	for _, coef := range [][]float64{{0, 0}, {1, 1}} {
		r, err := oracle.Search(t.Context(), eja.Orthant(2), listed{{Coef: coef, Min: 2}}, oracle.Settings{})
		if err != nil || !r.Infeasible || r.Rounds != 1 {
			t.Errorf("%v: %+v, %v", coef, r, err)
		}
	}
}

func TestSearchTakesACoefficientInEitherTriangle(t *testing.T) {
	for _, cone := range []eja.Cone{eja.PSD(2), eja.Hermitian(2), eja.Quaternion(2), eja.Octonion(2)} {
		for _, index := range []int{1, 2, cone.Dim() - 3, cone.Dim() - 2} {
			for _, least := range []float64{0.45, 0.55} { // at trace one, the entry is at most a half
				coef := make([]float64, cone.Dim())
				coef[index] = 1
				r, err := oracle.Search(t.Context(), cone, listed{{Coef: coef, Min: least}}, oracle.Settings{MaxRounds: 1e4})
				if err != nil || r.Feasible != (least < 0.5) || r.Infeasible != (least > 0.5) {
					t.Errorf("%v, entry %d at least %g: %+v, %v", cone, index, least, r, err)
				}
			}
		}
	}
}

func TestSearchStopsUndecided(t *testing.T) {
	cuts := listed{{Coef: []float64{1, 0}, Min: 1}}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for rounds, ctx := range map[int]context.Context{0: cancelled, 1: t.Context()} {
		r, err := oracle.Search(ctx, eja.Orthant(2), cuts, oracle.Settings{MaxRounds: rounds})
		if err != nil || r.Feasible || r.Infeasible || r.Rounds != rounds || len(r.Point) != 2 {
			t.Errorf("want a stop after %d rounds: %+v, %v", rounds, r, err)
		}
	}
}

func TestSearchNamesABadCut(t *testing.T) {
	for _, cut := range []oracle.Cut{
		{Coef: []float64{1}, Min: 1},
		{Coef: []float64{1, 0, 0, 1}, Min: 0},
		{Coef: []float64{math.NaN(), 0, 0, 1}, Min: 1},
		{Coef: []float64{1, 0, 0, 1}, Min: math.Inf(1)},
		{Coef: []float64{1, 0, 0, 0}, Min: 1, Width: math.Inf(1)},
	} {
		cut.ID = 7
		always := oracle.Func(func([]float64) (oracle.Cut, bool) { return cut, true })
		if _, err := oracle.Search(t.Context(), eja.PSD(2), always, oracle.Settings{MaxRounds: 3}); err == nil || !strings.Contains(err.Error(), "cut 7") {
			t.Errorf("%+v: %v", cut, err)
		}
	}
	if _, err := oracle.Search(t.Context(), eja.PSD(2), nil, oracle.Settings{}); err == nil {
		t.Error("a nil oracle is taken")
	}
	if _, err := oracle.Search(t.Context(), nil, listed{}, oracle.Settings{}); err == nil {
		t.Error("a nil cone is taken")
	}
}
