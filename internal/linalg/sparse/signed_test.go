package sparse

import (
	"context"
	"errors"
	"math"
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

// The shapes have wide fronts, bundles of columns, and chains that span tasks.
func TestLargeFactorsRecoverPlantedSolutionsWithoutAllocating(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 16))
	chain := newPair(60000)
	for i := range 60000 {
		chain.add(i, i, 1)
		chain.spring(i, max(i-1-rng.IntN(3), 0), 1)
	}
	for k, p := range []pair{cube(16), bipartite(rng, 90, 1500, 60), bipartite(rng, 300, 700, 110), chain} {
		a, lower := p.full.Matrix(), p.lower.Matrix()
		c := AnalyzeSigned(lower, Structure{Threads: 2})
		want, x, y := randomVector(rng, a.Rows), make([]float64, a.Rows), make([]float64, a.Rows)
		round := func() {
			c.Factor(2, lower.Value, 1e-14)
			a.MulVec(x, want)
			copy(y, x)
			c.SolveMany(2, x, y)
			a.MulVec(y, want)
			c.Forward(y)
			c.Backward(y)
		}
		if round(); !floats.EqualApprox(x, want, 1e-9) || !floats.EqualApprox(y, want, 1e-9) {
			t.Errorf("case %d: wrong solution", k)
		}
		if count := testing.AllocsPerRun(1, round); count != 0 {
			t.Errorf("case %d: %g allocations in a round", k, count)
		}
		root, image := c.Root(), make([]float64, a.Rows)
		root.MulVec(image, want)
		if a.MulVec(x, want); math.Abs(floats.Dot(image, image)/floats.Dot(x, want)-1) > 1e-10 {
			t.Errorf("case %d: the root does not give the matrix's energy", k)
		}
	}
}

func TestPivotsOfTheWrongSignDropOut(t *testing.T) {
	for _, n := range []int{2, 70} {
		for _, bad := range []float64{-1, 0, math.NaN(), math.Inf(1)} {
			b := NewBuilder(n, n)
			for i := range n {
				for j := range i {
					b.Add(i, j, 0)
				}
				b.Add(i, i, -2)
			}
			lower, x := b.Matrix(), slices.Repeat([]float64{4}, n)
			lower.Value[0] = bad
			c := AnalyzeSigned(lower, Structure{Negative: append([]bool{false}, slices.Repeat([]bool{true}, n-1)...)})
			dropped := c.Factor(1, lower.Value, 1e-14)
			if c.Solve(x); dropped != 1 || x[0] != 0 || x[1] != -2 || x[n-1] != -2 {
				t.Errorf("order %d, pivot %g: %d dropped, solution %v", n, bad, dropped, x[:2])
			}
		}
	}
}

func TestFactorGivesUpWithItsContext(t *testing.T) {
	lower := cube(12).lower.Matrix()
	c := Analyze(lower)
	ctx, cancel := context.WithCancel(context.Background())
	if dropped, err := c.FactorWithin(ctx, 2, lower.Value, 0); dropped != 0 || err != nil {
		t.Fatalf("%d pivots dropped, error %v", dropped, err)
	}
	cancel()
	clear(c.inverse)
	if _, err := c.FactorWithin(ctx, 2, lower.Value, 0); !errors.Is(err, context.Canceled) || slices.Max(c.inverse) != 0 {
		t.Errorf("the work went on, with error %v", err)
	}
}

// patchwork returns a definite matrix of overlapping cliques, bands and blocks of
// constraints, which between them call for every form of supernode.
func patchwork(rng *rand.Rand, n int) pair {
	p := randomDefinite(rng, n, rng.IntN(n), rng.IntN(2))
	for range 1 + rng.IntN(8) {
		rows, columns := rng.Perm(n)[:1+rng.IntN(min(n, 150))], rng.Perm(n)[:1+rng.IntN(min(n, 400))]
		kind, density, band := rng.IntN(3), min(1, 1.3*rng.Float64()), 1+rng.IntN(20)
		for k, j := range columns {
			others := [][]int{rows, columns[max(k-band, 0):k], columns[k-k%band : k]}[kind]
			for _, i := range others {
				if rng.Float64() < density {
					p.spring(i, j, rng.NormFloat64())
				}
			}
		}
	}
	return p
}

func TestPatchworksRecoverPlantedSolutions(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 20))
	for k := range 40 {
		p := patchwork(rng, 1+rng.IntN(5000>>(k%4)))
		a, lower := p.full.Matrix(), p.lower.Matrix()
		c := AnalyzeSigned(lower, Structure{Threads: 2, Factorisations: k % 2 * 1000})
		want, x := randomVector(rng, a.Rows), make([]float64, a.Rows)
		a.MulVec(x, want)
		c.Factor(2, lower.Value, 0)
		if c.Solve(x); !floats.EqualApprox(x, want, 1e-8) {
			t.Fatalf("case %d: wrong solution", k)
		}
	}
}
