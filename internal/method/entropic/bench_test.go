package entropic_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/method/entropic"
	"github.com/scsolve/scsolve/model"
)

// pauli returns the terms of tr(Pρ), for a random product P of Pauli matrices that is not the identity.
func pauli(rng *rand.Rand, n int) (terms []model.Term) {
	k := 1 + rng.IntN(n*n-1)
	flips, signs := k/n, k%n
	part := bits.OnesCount(uint(flips&signs)) % 2
	for i := range n {
		if j := i ^ flips; i <= j {
			coef := float64(1 - 2*(bits.OnesCount(uint(i&signs))%2))
			terms = append(terms, model.Term{Index: (part*n+i)*n + j, Coef: coef * float64(1+min(flips, 1))})
		}
	}
	return terms
}

// tomography returns the state of most entropy that has the given number of Pauli
// expectations of a thermal state, whose Hamiltonian has 24 such terms.
func tomography(b *testing.B, n, rows int) *model.Problem {
	rng := rand.New(rand.NewPCG(1, 1))
	p := entropic.MostEntropy(n)
	p.Variables[0].Cone, p.Trace = model.Hermitian, model.Trace{Kind: model.FixedTrace, Value: 1}
	state := make([]float64, 2*n*n)
	for i := range rows {
		p.Rows = append(p.Rows, model.Row{Terms: pauli(rng, n)})
		if strength := 0.7 * rng.NormFloat64(); i < 24 {
			for _, t := range p.Rows[i].Terms {
				cones.AddCoef(state, model.Hermitian, n, t.Index, strength*t.Coef)
			}
		}
	}
	if err := eja.NormalizedExp(eja.Hermitian(n), state, state); err != nil {
		b.Fatal(err)
	}
	for i := range p.Rows {
		r := &p.Rows[i]
		for _, t := range r.Terms {
			r.Min += t.Coef * state[t.Index]
		}
		r.Max = r.Min
	}
	return p
}

func solveOften(b *testing.B, p *model.Problem) {
	for b.Loop() {
		r, err := scsolve.Solve(b.Context(), p, scsolve.Settings{Eps: 1e-8})
		if err != nil {
			b.Fatal(err)
		}
		if r.Status != scsolve.Optimal {
			b.Fatal(r.Reason)
		}
		b.ReportMetric(float64(r.Rounds), "rounds")
	}
}

func BenchmarkHermitian256(b *testing.B) {
	b.Run("500 Pauli rows", func(b *testing.B) { solveOften(b, tomography(b, 256, 500)) })
	b.Run("500 dense rows", func(b *testing.B) {
		p, _, _ := entropic.Gibbs(b, rand.New(rand.NewPCG(1, 1)), model.Variable{Name: "rho", Cone: model.Hermitian, Size: 256}, 500, 1, false)
		solveOften(b, p)
	})
}

func BenchmarkTransport1000(b *testing.B) {
	for _, w := range []float64{1e-2, 1e-4} {
		b.Run(fmt.Sprint("weight ", w), func(b *testing.B) {
			p, _, _, _ := entropic.Transport(rand.New(rand.NewPCG(1, 1)), 1000, 1000, w)
			solveOften(b, p)
		})
	}
}
