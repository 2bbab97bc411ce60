package mwu_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/mwu"
)

func TestProximalRegretIsThatOfSCMWU(t *testing.T) {
	summands := []eja.Cone{eja.Orthant(3), eja.SOC(4)}
	for _, trace := range []float64{0, 5} {
		plain, err := mwu.New(eja.Sum(summands...), mwu.Settings{Step: mwu.Fixed(1), Width: math.Inf(1)})
		if err != nil {
			t.Fatal(err)
		}
		proximal, err := mwu.NewProximal(summands, mwu.ProximalSettings{Trace: trace})
		if err != nil || !math.IsNaN(proximal.Regret()) {
			t.Fatalf("with no account, the error is %v, or there is a regret", err)
		}
		proximal.KeepAccount()
		rng, loss := rand.New(rand.NewPCG(1, 1)), make([]float64, 7)
		for range 30 {
			for i := range loss {
				loss[i] = 0.3 * rng.NormFloat64()
			}
			if plain.Update(loss) != nil || proximal.Try(t.Context(), loss, 1) != nil {
				t.Fatal("a loss is refused")
			}
			proximal.Accept()
			if got := proximal.Regret(); math.Abs(got-plain.Regret()) > 1e-12 || got > proximal.Bound() {
				t.Fatalf("the regret is %g under the bound %g, want %g", got, proximal.Bound(), plain.Regret())
			}
		}
	}
}
