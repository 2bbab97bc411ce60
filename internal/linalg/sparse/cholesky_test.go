package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// pair builds a symmetric matrix both whole and as its lower triangle.
type pair struct{ full, lower *Builder }

func newPair(n int) pair { return pair{NewBuilder(n, n), NewBuilder(n, n)} }

func (p pair) add(i, j int, v float64) {
	p.lower.Add(max(i, j), min(i, j), v)
	p.full.Add(i, j, v)
	if i != j {
		p.full.Add(j, i, v)
	}
}

// spring adds a semidefinite term on nodes i and j.
func (p pair) spring(i, j int, v float64) {
	if i != j {
		p.add(i, j, v)
		p.add(i, i, math.Abs(v))
		p.add(j, j, math.Abs(v))
	}
}

func randomDefinite(rng *rand.Rand, n, edges, hubs int) pair {
	p := newPair(n)
	for i := range n {
		p.add(i, i, 0.1+rng.Float64())
		for hub := range min(hubs, n) {
			p.spring(i, hub, rng.NormFloat64())
		}
	}
	for range edges {
		p.spring(rng.IntN(n), rng.IntN(n), rng.NormFloat64())
	}
	return p
}

// grid returns the Laplacian of a square grid, plus shift times the identity.
func grid(side int, shift float64) pair {
	p := newPair(side * side)
	for i := range side * side {
		p.add(i, i, shift)
		if i%side > 0 {
			p.spring(i, i-1, -1)
		}
		if i >= side {
			p.spring(i, i-side, -1)
		}
	}
	return p
}

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func TestCholeskyRecoversPlantedSolutions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	cases := []pair{newPair(0), grid(40, 0.01), randomDefinite(rng, 700, 900, 3), randomDefinite(rng, 600, 12000, 0)}
	for range 150 {
		n := 1 + rng.IntN(90)
		cases = append(cases, randomDefinite(rng, n, rng.IntN(5*n), rng.IntN(2)))
	}
	for k, p := range cases {
		a, lower := p.full.Matrix(), p.lower.Matrix()
		c := Analyze(lower)
		want, b := randomVector(rng, a.Rows), make([]float64, a.Rows)
		a.MulVec(b, want)
		var solutions [2][]float64
		for run := range solutions {
			if dropped := c.Factor(1+run, lower.Value, 1e-14); dropped != 0 {
				t.Fatalf("case %d: %d pivots dropped", k, dropped)
			}
			solutions[run] = slices.Clone(b)
			c.Solve(solutions[run])
		}
		if !floats.EqualApprox(solutions[0], want, 1e-9) || !slices.Equal(solutions[0], solutions[1]) {
			t.Fatalf("case %d: wrong solution, or one that depends on the threads", k)
		}
		energy := floats.Dot(b, want)
		c.Forward(b)
		if got := floats.Dot(b, b); math.Abs(got-energy) > 1e-9*energy {
			t.Fatalf("case %d: |Forward(b)|² = %g, want %g", k, got, energy)
		}
	}
}

func TestNonzerosMatchPlainElimination(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		n := 1 + rng.IntN(60)
		p := randomDefinite(rng, n, rng.IntN(3*n), 0)
		a, c := p.full.Matrix(), Analyze(p.lower.Matrix())
		rank, linked := inverse(c.pending.order), make([]bool, n*n)
		for i := range n {
			for _, j := range a.columns(i) {
				linked[int(rank[i])*n+int(rank[j])] = true
			}
		}
		want := 0
		for k := range n {
			for i := k; i < n; i++ {
				if linked[i*n+k] {
					want++
					for j := k; j <= i; j++ {
						linked[i*n+j] = linked[i*n+j] || linked[j*n+k]
					}
				}
			}
		}
		if c.Nonzeros() != want {
			t.Fatalf("%d nonzeros, want %d", c.Nonzeros(), want)
		}
	}
}

func TestOrderKeepsFillLow(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	tree := newPair(3000)
	for i := 1; i < 3000; i++ {
		tree.spring(i, rng.IntN(i), 1)
	}
	for name, p := range map[string]pair{"tree": tree, "arrow": randomDefinite(rng, 3000, 0, 1)} {
		if got := Analyze(p.lower.Matrix()).Nonzeros(); got != 2*3000-1 {
			t.Errorf("%s: %d nonzeros, want no fill", name, got)
		}
	}
	// The band of the natural order holds a million entries.
	if got := Analyze(grid(100, 1).lower.Matrix()).Nonzeros(); got > 230_000 {
		t.Errorf("grid: %d nonzeros", got)
	}
}

func TestDependentVariableDropsOut(t *testing.T) {
	for _, side := range []int{2, 20} {
		p := grid(side, 0)
		a, lower := p.full.Matrix(), p.lower.Matrix()
		c := Analyze(lower)
		if dropped := c.Factor(1, lower.Value, 1e-10); dropped != 1 {
			t.Fatalf("%d pivots dropped from a matrix of nullity one", dropped)
		}
		b, got := make([]float64, a.Rows), make([]float64, a.Rows)
		a.MulVec(b, randomVector(rand.New(rand.NewPCG(7, 8)), a.Rows))
		x := slices.Clone(b)
		c.Solve(x)
		a.MulVec(got, x)
		if !floats.EqualApprox(got, b, 1e-9) {
			t.Error("the consistent system is not solved")
		}
	}
}

func TestBuilderSortsSumsAndTransposes(t *testing.T) {
	b := NewBuilder(3, 4)
	b.Add(2, 3, 1)
	b.Add(0, 2, 2)
	b.Add(2, 0, 3)
	b.Add(2, 3, 4)
	m := b.Matrix()
	if !slices.Equal(m.Start, []int{0, 1, 1, 3}) || !slices.Equal(m.Index, []int32{2, 0, 3}) || !slices.Equal(m.Value, []float64{2, 3, 5}) {
		t.Errorf("built %+v", m)
	}
	got := make([]float64, 4)
	m.Transpose().MulVec(got, []float64{1, 10, 100})
	if !slices.Equal(got, []float64{300, 0, 2, 500}) {
		t.Errorf("transposed product %v", got)
	}
}

// The shapes have short rows, a few long ones among many columns, and only long ones.
func TestBuilderSumsDuplicatesInTheirOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 18))
	for _, shape := range [][2]int{{400, 6}, {3, 100000}, {5, 70}} {
		b, want := NewBuilder(shape[0], shape[1]), map[[2]int]float64{}
		for range 2000 {
			i, j, v := rng.IntN(shape[0]), rng.IntN(min(shape[1], 300)), rng.NormFloat64()
			b.Add(i, j, v)
			want[[2]int{i, j}] += v
		}
		m := b.Matrix()
		for i := range m.Rows {
			index, value := m.Row(i)
			for k, j := range index {
				if k > 0 && index[k-1] >= j || value[k] != want[[2]int{i, int(j)}] || len(m.Index) != len(want) {
					t.Fatalf("%v: entry (%d, %d) is wrong or out of order", shape, i, j)
				}
			}
		}
	}
}
