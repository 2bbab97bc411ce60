package mwu

import (
	"errors"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

const (
	// sketchRankFloor is the least eigenvalue of G'G, relative to the largest,
	// whose direction stands clear of the rounding in single precision.
	sketchRankFloor = 1e-7
	// sketchRitzRows is how many rows are converted to double precision at a time.
	sketchRitzRows = 128
)

// sketchRitz accumulates G'G and G'(C - Diag y)G, side by side, one sum a part.
type sketchRitz struct {
	sketch     *Sketch
	y          []float64
	sums, rows []dense.Matrix
	eigen      dense.Eigen
}

// LeastLoss returns the least loss <C - Diag y, uu'> of a unit vector u in the
// span of the prepared block. It is at least the loss's least eigenvalue, and
// is close to it once the sketch is wide enough and has settled.
func (s *Sketch) LeastLoss(y []float64) (float64, error) {
	if !s.prepared {
		return 0, errors.New("mwu: Sketch.LeastLoss needs a call of Prepare before it")
	}
	if len(y) != s.rows {
		return 0, fmt.Errorf("mwu: %d multipliers for a sketch of %d rows", len(y), s.rows)
	}
	k, r := s.Columns(), &s.ritz
	both := r.accumulate(y)
	weights, basis := make([]float64, k), dense.New(k, k)
	if err := r.eigen.Decompose(weights, basis, both.Slice(0, k, 0, k)); err != nil {
		return 0, fmt.Errorf("mwu: sketch: %w", err)
	}
	rank := 0
	for ; rank < k && weights[k-1-rank] > sketchRankFloor*weights[k-1]; rank++ {
		row := basis.Row(k - 1 - rank)
		dense.Scale(row, 1/math.Sqrt(weights[k-1-rank]), row)
	}
	if rank == 0 {
		return 0, errors.New("mwu: the sketch is zero")
	}
	basis = basis.Slice(k-rank, k, 0, k)
	half, reduced := dense.New(rank, k), dense.New(rank, rank)
	dense.Mul(1, half, 1, basis, dense.N, both.Slice(0, k, k, 2*k), dense.N, 0)
	dense.Mul(1, reduced, 1, half, dense.N, basis, dense.T, 0)
	for i := range rank {
		for j := range i {
			reduced.Row(i)[j] = (reduced.Row(i)[j] + reduced.Row(j)[i]) / 2
		}
	}
	dense.Mirror(reduced)
	least, _, err := r.eigen.Extremes(reduced)
	if err != nil {
		return 0, fmt.Errorf("mwu: sketch: %w", err)
	}
	return least, nil
}

func (r *sketchRitz) accumulate(y []float64) dense.Matrix {
	k, parts := r.sketch.Columns(), min(r.sketch.parts, 8)
	if len(r.sums) == 0 || r.sums[0].Rows != k {
		r.sums, r.rows = nil, nil
		for range parts {
			r.sums, r.rows = append(r.sums, dense.New(k, 2*k)), append(r.rows, dense.New(sketchRitzRows, 2*k))
		}
	}
	r.y = y
	par.Run(r.sketch.threads, parts, r)
	r.y = nil
	for _, sum := range r.sums[1:] {
		dense.Axpy(r.sums[0].Data, 1, sum.Data)
	}
	return r.sums[0]
}

func (r *sketchRitz) Do(part int) {
	s, k, sum := r.sketch, r.sketch.Columns(), r.sums[part]
	clear(sum.Data)
	lo, hi := par.Span(s.rows, len(r.sums), part)
	for ; lo < hi; lo += sketchRitzRows {
		rows := r.rows[part].Slice(0, min(sketchRitzRows, hi-lo), 0, 2*k)
		for i := range rows.Rows {
			row := rows.Row(i)
			s.block.Row(row, lo+i)
			s.product.Row(row[k:], lo+i)
			dense.Axpy(row[k:], -r.y[lo+i], row[:k])
		}
		dense.Mul(1, sum, 1, rows.Slice(0, rows.Rows, 0, k), dense.T, rows, dense.N, 1)
	}
}
