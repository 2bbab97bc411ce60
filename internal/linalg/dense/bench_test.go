package dense

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// sizes runs a benchmark at each order on one and two threads.
func sizes(b *testing.B, orders []int, run func(b *testing.B, n, threads int)) {
	for _, n := range orders {
		for threads := 1; threads <= min(2, 1+n/64); threads++ {
			b.Run(fmt.Sprintf("n=%d/threads=%d", n, threads), func(b *testing.B) {
				b.ReportAllocs()
				run(b, n, threads)
			})
		}
	}
}

func reportRate(b *testing.B, flops float64) {
	b.ReportMetric(flops*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "Gflop/s")
}

func benchmarkProduct(b *testing.B, threads, m, n, k int, opA, opB Op) {
	rng := seeded()
	x, y, c := clone(operandOf(rng, m, k, opA)), clone(operandOf(rng, k, n, opB)), New(m, n)
	for b.Loop() {
		Mul(threads, c, 1, x, opA, y, opB, 0)
	}
	reportRate(b, 2*float64(m)*float64(n)*float64(k))
}

func BenchmarkMul(b *testing.B) {
	sizes(b, []int{3, 10, 30, 100, 800, 2000}, func(b *testing.B, n, threads int) {
		benchmarkProduct(b, threads, n, n, n, N, N)
	})
}

// BenchmarkAgainstGonum needs -cpu 1 to hold gonum to one core.
func BenchmarkAgainstGonum(b *testing.B) {
	const n = 800
	b.Run("dense", func(b *testing.B) { benchmarkProduct(b, 1, n, n, n, N, N) })
	b.Run("gonum", func(b *testing.B) {
		rng := seeded()
		x, y := mat.NewDense(n, n, randomVector(rng, n*n)), mat.NewDense(n, n, randomVector(rng, n*n))
		c := mat.NewDense(n, n, nil)
		for b.Loop() {
			c.Mul(x, y)
		}
		reportRate(b, 2*n*n*n)
	})
}

func BenchmarkSkinny(b *testing.B) {
	for _, k := range []int{4, 20, 100} {
		for _, form := range []string{"NN", "NT", "TN"} {
			b.Run(fmt.Sprintf("%s/k=%d", form, k), func(b *testing.B) {
				sizes(b, []int{500, 2000}, func(b *testing.B, n, threads int) {
					if form == "TN" {
						benchmarkProduct(b, threads, n, n, k, T, N)
					} else {
						benchmarkProduct(b, threads, k, n, n, N, form == "NT")
					}
				})
			})
		}
	}
}

func BenchmarkCholesky(b *testing.B) {
	sizes(b, []int{20, 100, 500, 2000, 5000}, func(b *testing.B, n, threads int) {
		a, l := randomSymmetric(seeded(), n), New(n, n)
		for i := range n {
			a.Row(i)[i] = float64(2 * n)
		}
		for b.Loop() {
			if copy(l.Data, a.Data); !Cholesky(threads, l) {
				b.Fatal("not positive definite")
			}
		}
		reportRate(b, float64(n)*float64(n)*float64(n)/3)
	})
}

// benchmarkEigen times the step that prepare returns, after one whole decomposition.
func benchmarkEigen(b *testing.B, orders []int, prepare func(e *Eigen, values []float64, vectors, a Matrix) func() error) {
	sizes(b, orders, func(b *testing.B, n, threads int) {
		e, values, vectors, a := &Eigen{Threads: threads}, make([]float64, n), New(n, n), randomSymmetric(seeded(), n)
		must(b, e.Decompose(values, vectors, a))
		step := prepare(e, values, vectors, a)
		for b.Loop() {
			if err := step(); err != nil {
				b.Fatal(err)
			}
		}
	})
}

var eigenOrders = []int{100, 250, 500, 800, 2000}

func BenchmarkDecompose(b *testing.B) {
	benchmarkEigen(b, append([]int{2, 3, 5, 10, 20, 30, 50}, eigenOrders...), func(e *Eigen, values []float64, vectors, a Matrix) func() error {
		return func() error { return e.Decompose(values, vectors, a) }
	})
}

func BenchmarkTopTwenty(b *testing.B) {
	benchmarkEigen(b, eigenOrders, func(e *Eigen, values []float64, vectors, a Matrix) func() error {
		window := values[a.Rows-1] - values[a.Rows-20]
		return func() error {
			_, err := e.Top(values, vectors, a, window)
			return err
		}
	})
}

func BenchmarkPhaseReduce(b *testing.B) {
	benchmarkEigen(b, eigenOrders, func(e *Eigen, _ []float64, _, a Matrix) func() error {
		return func() error { return e.reduction.run(e.control(), a) }
	})
}

func BenchmarkPhaseDivide(b *testing.B) {
	benchmarkEigen(b, eigenOrders, func(e *Eigen, _ []float64, vectors, a Matrix) func() error {
		r := &e.reduction
		must(b, r.run(e.control(), a))
		diag, off := slices.Clone(r.diag), slices.Clone(r.off)
		return func() error {
			copy(r.diag, diag)
			copy(r.off, off)
			if err := e.tree.solve(e.control(), r.diag, r.off, vectors); err != nil {
				return err
			}
			return e.tree.finish(a.Rows)
		}
	})
}

func BenchmarkPhaseBack(b *testing.B) {
	benchmarkEigen(b, eigenOrders, func(e *Eigen, _ []float64, vectors, _ Matrix) func() error {
		return func() error { return e.back.run(e.control(), &e.reduction, &e.tree, vectors) }
	})
}
