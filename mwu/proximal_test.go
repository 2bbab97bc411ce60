package mwu_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/mwu"
)

// A step is halved until it leaves the first weight above a tenth.
func ExampleProximal() {
	learner, err := mwu.NewProximal([]eja.Cone{eja.Orthant(3)}, mwu.ProximalSettings{Trace: 1})
	if err != nil {
		log.Fatal(err)
	}
	for step := 4.0; ; step /= 2 {
		if err := learner.Try(context.Background(), []float64{1, 0, 0}, step); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("step %g: %.3f\n", step, learner.Point())
		if learner.Point()[0] > 0.1 {
			break
		}
	}
	learner.Accept()
	// Output:
	// step 4: [0.009 0.495 0.495]
	// step 2: [0.063 0.468 0.468]
	// step 1: [0.155 0.422 0.422]
}

func TestProximalPlaysTheExponentialOfAcceptedLosses(t *testing.T) {
	const free = 2
	rng := rand.New(rand.NewPCG(3, 4))
	for _, s := range allShapes {
		for _, trace := range []float64{0, 3} {
			learner, err := mwu.NewProximal([]eja.Cone{s.Cone}, mwu.ProximalSettings{Free: free, Trace: trace})
			succeed(t, err)
			accepted := make([]float64, free+s.Dim())
			for round := range 6 {
				loss, step := append([]float64{rng.Float64(), -1}, s.random(t, rng)...), 3*rng.Float64()
				succeed(t, learner.Try(t.Context(), loss, step))
				z := floats.AddScaledTo(make([]float64, len(loss)), accepted, -step, loss)
				want := slices.Clone(z)
				succeed(t, eja.Exp(s.Cone, want[free:], z[free:]))
				if trace > 0 {
					floats.Scale(trace/s.Trace(want[free:]), want[free:])
				}
				agree(t, s.String(), learner.Point(), want, 1e-9)
				_, greatest, err := eja.Extremes(s.Cone, want[free:])
				succeed(t, err)
				agree(t, "the peak", []float64{learner.Peak(), slices.Max(learner.LogWeights())}, []float64{math.Log(greatest), math.Log(greatest)}, 1e-9)
				if round%3 != 1 {
					learner.Accept()
					learner.Accept() // the second has nothing to accept
					accepted = z
					succeed(t, eja.Exp(s.Cone, want[free:], learner.Exponent()[free:]))
					agree(t, "the exponent's point", learner.Point(), want, 1e-9)
				}
			}
		}
	}
}

func TestProximalStaysFiniteUnderHugeSteps(t *testing.T) {
	for trace, want := range map[float64]float64{0: 250, 1: 0} {
		learner, err := mwu.NewProximal([]eja.Cone{eja.Orthant(2)}, mwu.ProximalSettings{Trace: trace})
		succeed(t, err)
		succeed(t, learner.Try(t.Context(), []float64{1, -1}, 1e9))
		agree(t, "the point", []float64{learner.Point()[0], math.Log(learner.Point()[1])}, []float64{0, want}, 1e-9)
	}
}

func TestProximalRefusesMisuse(t *testing.T) {
	summands := []eja.Cone{eja.PSD(2)}
	for _, s := range []mwu.ProximalSettings{{Free: -1}, {Trace: -1}, {Trace: math.NaN()}, {Trace: math.Inf(1)}} {
		if _, err := mwu.NewProximal(summands, s); err == nil {
			t.Errorf("%+v is taken", s)
		}
	}
	learner, err := mwu.NewProximal(summands, mwu.ProximalSettings{})
	succeed(t, err)
	for _, loss := range [][]float64{{1}, {math.NaN(), 0, 0, 0}} {
		if learner.Try(t.Context(), loss, 1) == nil {
			t.Errorf("the loss %v is taken", loss)
		}
		learner.Accept()
		agree(t, "the exponent", learner.Exponent(), make([]float64, 4), 0)
	}
}
