package mwu

import (
	"errors"
	"fmt"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// Factored takes multiplicative steps on a PSD matrix X = VV' that is too large to
// hold. It keeps the factor V, which has few columns, in double precision.
//
// A step is V <- exp(-loss/2) V, for a symmetric loss of rank at most twice the
// width. The loss is never formed: the caller names it by its effect, a direction D,
// and Update computes V + tD. The two agree exactly, up to a rotation of the columns
// that leaves X alone. For W = V + tD, rotate so that V'W is positive definite,
// which is possible unless it is singular; then
//
//	exp(-loss/2) = W (V'W)⁻¹ W' + I - V (V'V)⁻¹ V'
//
// is positive definite and takes V to W. For the direction D = -LV/2 of a symmetric
// L, that loss acts on V as tL does, to first order in t.
//
// Such steps keep the rank, so Resize offers new columns, and the step that fills
// them adds weight to X as a fixed share would. No regret bound is claimed.
type Factored struct {
	v       dense.Matrix
	threads int
}

// NewFactored returns a learner that starts from a copy of the row-major factor,
// which has that many rows. It uses at most threads goroutines; results do not
// depend on their number.
func NewFactored(rows int, factor []float64, threads int) (*Factored, error) {
	if rows < 1 || len(factor) == 0 || len(factor)%rows != 0 {
		return nil, fmt.Errorf("mwu: %d numbers do not make a factor with %d rows", len(factor), rows)
	}
	return &Factored{v: dense.View(rows, len(factor)/rows, slices.Clone(factor)), threads: threads}, nil
}

// Factor returns V, row-major, and its width. The slice is valid until the next Resize.
func (f *Factored) Factor() (v []float64, columns int) { return f.v.Data, f.v.Cols }

// Update adds step times the direction, which has the shape of V, to V.
func (f *Factored) Update(step float64, direction []float64) error {
	if len(direction) != len(f.v.Data) {
		return fmt.Errorf("mwu: the direction has %d numbers, and the factor %d", len(direction), len(f.v.Data))
	}
	if step-step != 0 {
		return errors.New("mwu: the step is not finite")
	}
	type move struct {
		v, direction []float64
		step         float64
	}
	dense.Rows(dense.Team(f.threads), len(direction), 1, move{f.v.Data, direction, step}, func(m move, lo, hi int) {
		dense.Axpy(m.v[lo:hi], m.step, m.direction[lo:hi])
	})
	return nil
}

// Weights returns the largest eigenvalues of X, one for each column, descending.
func (f *Factored) Weights() ([]float64, error) {
	weights, _, err := f.axes()
	return weights, err
}

// axes returns the eigenvalues of V'V, descending, and its eigenvectors as rows.
func (f *Factored) axes() ([]float64, dense.Matrix, error) {
	r := f.v.Cols
	gram, axes, weights := dense.New(r, r), dense.New(r, r), make([]float64, r)
	dense.Mul(f.threads, gram, -1, f.v, dense.T, f.v, dense.N, 0)
	if err := new(dense.Eigen).Decompose(weights, axes, gram); err != nil {
		return nil, axes, fmt.Errorf("mwu: %w", err)
	}
	for k, w := range weights {
		weights[k] = max(-w, 0)
	}
	return weights, axes, nil
}

// Resize turns the columns of V into eigenvectors of X, the heaviest first, keeps
// the first kept of them, and pads them with zeros to the given width.
func (f *Factored) Resize(kept, columns int) error {
	if kept < 1 || kept > min(columns, f.v.Cols) {
		return fmt.Errorf("mwu: cannot keep %d of %d columns in a width of %d", kept, f.v.Cols, columns)
	}
	_, axes, err := f.axes()
	if err != nil {
		return err
	}
	v := dense.New(f.v.Rows, columns)
	dense.Mul(f.threads, v.Slice(0, v.Rows, 0, kept), 1, f.v, dense.N, axes.Slice(0, kept, 0, axes.Cols), dense.T, 0)
	f.v = v
	return nil
}
