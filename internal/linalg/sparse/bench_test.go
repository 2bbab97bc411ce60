package sparse

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// eachShape runs a benchmark on meshes and on augmented systems, with one thread and with two.
func eachShape(b *testing.B, run func(b *testing.B, lower *Matrix, threads int)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, shape := range []struct {
		name string
		pair
	}{
		{"square", grid(300, 1)}, {"cube", cube(32)},
		{"network", bipartite(rng, 300, 50000, 2)}, {"regression", bipartite(rng, 200, 5000, 150)},
	} {
		lower := shape.lower.Matrix()
		for threads := 1; threads <= 2; threads++ {
			b.Run(fmt.Sprintf("%s/threads=%d", shape.name, threads), func(b *testing.B) {
				b.ReportAllocs()
				run(b, lower, threads)
			})
		}
	}
}

func factored(lower *Matrix, threads int) *Cholesky {
	c := AnalyzeSigned(lower, Structure{Threads: threads})
	c.Factor(threads, lower.Value, 0)
	return c
}

func BenchmarkAnalyze(b *testing.B) {
	eachShape(b, func(b *testing.B, lower *Matrix, threads int) {
		for b.Loop() {
			c := AnalyzeSigned(lower, Structure{Threads: threads})
			c.layOut(c.pending)
		}
	})
}

func BenchmarkFactor(b *testing.B) {
	eachShape(b, func(b *testing.B, lower *Matrix, threads int) {
		c := factored(lower, threads)
		for b.Loop() {
			c.Factor(threads, lower.Value, 0)
		}
		b.ReportMetric(c.Flops()*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "Gflop/s")
	})
}

func BenchmarkSolveThree(b *testing.B) {
	eachShape(b, func(b *testing.B, lower *Matrix, threads int) {
		c, n := factored(lower, threads), lower.Rows
		x, y, z := make([]float64, n), make([]float64, n), make([]float64, n)
		for b.Loop() {
			c.SolveMany(threads, x, y, z)
		}
	})
}
