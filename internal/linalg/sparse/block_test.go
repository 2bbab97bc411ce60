package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func randomBlock(rng *rand.Rand, rows, panels int) Block {
	var b Block
	for range panels {
		b = b.Widen(rows)
	}
	for i := range rows {
		b.SetRow(i, randomVector(rng, panels*Lanes))
	}
	return b
}

func singles(rng *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(rng.NormFloat64())
	}
	return x
}

func rowsOf(b Block) [][]float64 {
	rows := make([][]float64, len(b[0])/Lanes)
	for i := range rows {
		rows[i] = make([]float64, len(b)*Lanes)
		b.Row(rows[i], i)
	}
	return rows
}

// checkBlockKernels compares each kernel with double precision, on all rows
// but the first, which must be left alone.
func checkBlockKernels(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 2, 37, farRows} {
		builder, panels := NewBuilder(n, n), 1+n%2
		for range 3 * n {
			builder.Add(rng.IntN(n), rng.IntN(n), float64(rng.IntN(5)-2))
		}
		m := builder.Matrix()
		r := &Recurrence{
			Dst: randomBlock(rng, n, panels), X: randomBlock(rng, n, panels), G: randomBlock(rng, n, panels),
			Diagonal: singles(rng, n), Alpha: 0.5, Beta: -1, Gamma: 3,
		}
		want, x, g := rowsOf(r.Dst), rowsOf(r.X), rowsOf(r.G)
		compare := func(kernel string) {
			for i, row := range rowsOf(r.Dst) {
				if !floats.EqualApprox(row, want[i], 1e-5) {
					t.Fatalf("%s, %d rows: row %d is %v, want %v", kernel, n, i, row, want[i])
				}
			}
		}

		NewOperator(m).Step(r, 1, n)
		for i := 1; i < n; i++ {
			floats.Scale(-1, want[i])
			floats.AddScaled(want[i], 3, g[i])
			floats.AddScaled(want[i], 0.5*float64(r.Diagonal[i]), x[i])
			index, value := m.Row(i)
			for k, j := range index {
				floats.AddScaled(want[i], 0.5*value[k], x[j])
			}
		}
		compare("Step")

		s, u, dots := singles(rng, n), singles(rng, n), singles(rng, n)
		r.Dst.Combine(s, r.X, u, r.G, 1, n)
		r.X.Dots(dots, r.G, 1, n)
		for i := 1; i < n; i++ {
			floats.AddScaled(floats.ScaleTo(want[i], float64(s[i]), x[i]), float64(u[i]), g[i])
			if exact := floats.Dot(x[i], g[i]); math.Abs(float64(dots[i])-exact) > 1e-4 {
				t.Fatalf("Dots, %d rows: row %d is %g, want %g", n, i, dots[i], exact)
			}
		}
		compare("Combine")
	}
}

func TestBlockKernels(t *testing.T) { checkBlockKernels(t) }

func TestLocalOrderGathersAShuffledPath(t *testing.T) {
	const n = 5000
	p, label := newPair(n+1), rand.New(rand.NewPCG(2, 2)).Perm(n)
	for i := 1; i < n; i++ {
		p.spring(label[i-1], label[i], 1)
	}
	order := LocalOrder(p.full.Matrix())
	if distinct := slices.Compact(slices.Sorted(slices.Values(order))); len(order) != n+1 || len(distinct) != n+1 {
		t.Fatal("the order is not a permutation")
	}
	rank := inverse(order)
	for i := 1; i < n; i++ {
		if apart := rank[label[i]] - rank[label[i-1]]; max(apart, -apart) > 2*localWindow {
			t.Fatalf("neighbours are %d rows apart", apart)
		}
	}
}

func BenchmarkStep(b *testing.B) {
	rng, m := rand.New(rand.NewPCG(1, 1)), grid(50, 0).full.Matrix()
	n, o := m.Rows, NewOperator(m)
	r := &Recurrence{Dst: randomBlock(rng, n, 1), X: randomBlock(rng, n, 1), G: randomBlock(rng, n, 1), Diagonal: singles(rng, n), Alpha: 1}
	for b.Loop() {
		o.Step(r, 0, n)
	}
}
