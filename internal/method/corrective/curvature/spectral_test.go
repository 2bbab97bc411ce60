package curvature

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/mwu"
)

// Each entry of the matrix is tied to a free coordinate, so the system is W + σI, row scales aside.
func TestSpectralInvertsRowsThatCoverAMatrix(t *testing.T) {
	const n = wholeOrder + 3
	const m = n * (n + 1) / 2
	rng, a := rand.New(rand.NewPCG(1, 1)), sparse.NewBuilder(m, m+n*n)
	loss, x, rates := make([]float64, m+n*n), make([]float64, 0, m), make([]float64, m)
	for i := range n {
		for j := range i + 1 {
			row, scale := len(x), 0.5+rng.Float64()
			a.Add(row, row, scale)
			a.Add(row, m+i*n+j, scale/2)
			a.Add(row, m+j*n+i, scale/2)
			rates[row], x = 1e-3/float64(1+min(i-j, 1)), append(x, rng.NormFloat64())
			loss[m+i*n+j] = rng.NormFloat64()
			loss[m+j*n+i] = loss[m+i*n+j]
		}
	}
	f := &standard.Form{Free: m, Matrices: []standard.Block{{Cone: model.PSD, Size: n, Start: m}}, A: a.Matrix(), B: make([]float64, m), C: loss}
	learner, err := mwu.NewProximal(f.Summands(), mwu.ProximalSettings{Free: m, Threads: 1})
	if err == nil {
		err = learner.Try(t.Context(), loss, 0.5)
	}
	if err != nil {
		t.Fatal(err)
	}
	learner.Accept()
	s := New(f, 1, 1<<30)
	s.Set(t.Context(), Point{Learner: learner, Rates: Rates{Vectors: rates, Matrices: []float64{1}}, Trust: 1e-3, Floor: 0.1})
	s.invertDiagonal()
	image, got := slices.Clone(x), slices.Clone(x)
	s.apply(image, x)
	if s.applyDiagonal(got, image); !floats.EqualApprox(got, x, 1e-7) {
		t.Errorf("the preconditioner misses the inverse by %g", floats.Distance(got, x, 2))
	}
}
