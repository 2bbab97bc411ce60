package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// randomSigned returns a quasi-definite matrix whose signs are mixed at random.
func randomSigned(rng *rand.Rand, n, edges, hubs int) (p pair, negative []bool) {
	p, negative = newPair(n), make([]bool, n)
	sign, share := make([]float64, n), rng.Float64()
	for i := range n {
		if sign[i] = 1; rng.Float64() < share {
			sign[i], negative[i] = -1, true
		}
		p.add(i, i, sign[i]*(0.5+rng.Float64()))
	}
	link := func(i, j int) {
		switch v := rng.Float64() - 0.5; {
		case i == j:
		case sign[i] == sign[j]:
			p.add(i, i, sign[i]/2)
			p.add(j, j, sign[i]/2)
			fallthrough
		default:
			p.add(i, j, v)
		}
	}
	for i := range n {
		for hub := range min(hubs, n) {
			link(i, hub)
		}
	}
	for range edges {
		link(rng.IntN(n), rng.IntN(n))
	}
	return p, negative
}

func TestSignedRecoversPlantedSolutions(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	shapes := [][3]int{{900, 9000, 0}, {20000, 15000, 3}, {5000, 3000, 40}, {130, 40000, 0}}
	for range 200 {
		n := 1 + rng.IntN(120)
		shapes = append(shapes, [3]int{n, rng.IntN(5 * n), rng.IntN(2)})
	}
	for k, shape := range shapes {
		p, negative := randomSigned(rng, shape[0], shape[1], shape[2])
		a, lower := p.full.Matrix(), p.lower.Matrix()
		s := Structure{Negative: negative}
		if k > 3 && k%2 == 0 {
			s.Stage = make([]uint8, a.Rows)
			for i := range s.Stage {
				s.Stage[i] = uint8(2 * rng.IntN(3))
			}
		}
		want := [][]float64{randomVector(rng, a.Rows), randomVector(rng, a.Rows), randomVector(rng, a.Rows), randomVector(rng, a.Rows)}[:1+k%4]
		var first [][]float64
		for s.Threads = 1; s.Threads <= 3; s.Threads++ {
			c := AnalyzeSigned(lower, s)
			if dropped := c.Factor(s.Threads, lower.Value, 1e-14); dropped != 0 {
				t.Fatalf("case %d: %d pivots dropped", k, dropped)
			}
			got := make([][]float64, len(want))
			for r := range got {
				got[r] = make([]float64, a.Rows)
				a.MulVec(got[r], want[r])
			}
			c.SolveMany(s.Threads, got...)
			if first == nil {
				first = got
			}
			for r := range got {
				if !floats.EqualApprox(got[r], want[r], 1e-8) || !slices.Equal(got[r], first[r]) {
					t.Fatalf("case %d: wrong solution, or one that depends on the threads", k)
				}
			}
		}
	}
}
