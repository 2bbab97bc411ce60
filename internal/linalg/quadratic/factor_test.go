package quadratic

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestFactorAndSolve(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	exactRanks := 0
	for k := range 300 {
		n := 1 + rng.IntN(40)
		rank, digits, tolerance := 1+rng.IntN(n), 17, 1e-9
		if k%3 == 0 {
			digits, tolerance = 7, 1e-4
		}
		p := gram(rng, n, rank, rng.Float64())
		f, units := formOf(rng, p, digits)
		x := mat.NewVecDense(n, nil)
		scaled := make([]float64, len(f.Keys))
		for at, i := range f.Keys {
			x.SetVec(i, rng.NormFloat64())
			scaled[at] = x.AtVec(i) / units[i]
		}
		factor := f.Factor()
		fx := make([]float64, factor.Rows)
		factor.MulVec(fx, scaled)
		if got, want := floats.Dot(fx, fx), mat.Inner(x, p, x); math.Abs(got-want) > tolerance*p.Trace() {
			t.Fatalf("case %d: |Fx|² = %g, want %g", k, got, want)
		}
		if digits < 17 {
			continue
		}
		if factor.Rows <= rank {
			exactRanks++
		}
		var want, got mat.VecDense
		want.MulVec(p, x)
		for at, i := range f.Keys {
			scaled[at] = want.AtVec(i) * units[i]
		}
		for at, v := range f.Solve(scaled) {
			x.SetVec(f.Keys[at], v*units[f.Keys[at]])
		}
		if got.MulVec(p, x); !mat.EqualApprox(&got, &want, 1e-8) {
			t.Fatalf("case %d: Solve is wrong", k)
		}
	}
	if exactRanks < 180 {
		t.Errorf("only %d of 200 factors have the rank of their form", exactRanks)
	}
}
