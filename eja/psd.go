package eja

import (
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// PSD returns the cone of real symmetric positive semidefinite matrices of
// order n. An element holds all n² entries, row by row.
func PSD(n int) Cone { return checkOrder("PSD", psd{matrix{n, 1}}) }

type psd struct{ matrix }

func (c psd) String() string { return fmt.Sprintf("PSD(%d)", c.n) }
func (c psd) runs() []run    { return []run{{c, 1}} }

func (c psd) newFrame(_ int, res resources) frame {
	return &realFrame{basis: newBasis(c.matrix, res.threads), eigen: dense.Eigen{Threads: res.threads, Stop: res.stop}}
}

// realFrame holds the eigenvectors of a symmetric matrix.
type realFrame struct {
	basis
	eigen dense.Eigen
}

func (f *realFrame) decompose(values, x []float64) error {
	return f.eigen.Decompose(values, f.part(f.rows, 0, f.n), f.part(x, 0, f.n))
}

// compose halves the work when dst is a Gram matrix.
func (f *realFrame) compose(dst, values []float64) {
	if !(slices.Min(values) >= 0 && slices.Max(values) > 0) {
		f.basis.compose(dst, values)
		return
	}
	factor := f.part(f.work, 0, f.gather(f.work, values, math.Sqrt))
	gram := f.part(dst, 0, f.n)
	dense.MulLower(f.threads, gram, 1, factor, dense.T, factor, dense.N, 0)
	dense.Team(f.threads).Mirror(gram)
}
