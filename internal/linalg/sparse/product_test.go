package sparse

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

func TestProductsWithSortedRows(t *testing.T) {
	for _, cols := range []int{1, 32 + 1, 300, 5*longRow + 3} {
		t.Run(fmt.Sprint(cols), func(t *testing.T) {
			const rows = 61
			random := rand.New(rand.NewPCG(1, uint64(cols)))
			b, whole := NewBuilder(rows, cols), mat.NewDense(rows, cols, nil)
			x, y := make([]float64, cols), make([]float64, rows)
			for i := range rows {
				y[i] = float64(i%3) * random.NormFloat64()
				run, density := random.IntN(cols+1), random.Float64() // scattered entries, and then a run
				for j := range cols - i%2*random.IntN(cols) {
					if x[j] = random.NormFloat64(); j >= run || random.Float64() < density {
						whole.Set(i, j, random.NormFloat64())
						b.Add(i, j, whole.At(i, j))
					}
				}
			}
			var forward, backward mat.VecDense
			forward.MulVec(whole, mat.NewVecDense(cols, x))
			backward.MulVec(whole.T(), mat.NewVecDense(rows, y))
			want := slices.Concat(forward.RawVector().Data, backward.RawVector().Data)

			m := b.Matrix()
			products := func(team dense.Team) []float64 {
				got := make([]float64, rows+cols)
				m.DotRows(team, got[:rows], x)
				m.AddRows(team, got[rows:], y)
				return got
			}
			if got := products(1); !floats.EqualApprox(got, want, 1e-11) {
				t.Errorf("the products are off by %g", floats.Distance(got, want, 1))
			}
			if !slices.Equal(products(1), products(3)) {
				t.Error("the products depend on the team")
			}
		})
	}
}

func TestBatchedProductMatchesThePlainOne(t *testing.T) {
	const n = 2500
	random := rand.New(rand.NewPCG(2, 2))
	b, x := NewBuilder(n, n), make([]float64, n)
	for i := range n {
		x[i] = random.NormFloat64()
		for range []int{0, 1, 7, 3 * n}[min(i%3+i/(n-9)*2, 3)] { // the last rows span several batches
			b.Add(i, random.IntN(n), random.NormFloat64())
		}
	}
	m, got, want := b.Matrix(), make([]float64, n), make([]float64, n)
	m.mulRowsFar(got, x, 5, n-1)
	m.mulRows(want, x, 5, n-1)
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("the products differ by %g", floats.Distance(got, want, 1))
	}
}
