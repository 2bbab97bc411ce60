package svm

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

const (
	maxOrder   = 4096  // the largest matrix that is factored
	blockRows  = 256   // the rows that enter one matrix product
	blockSpeed = 8     // how much faster a matrix product runs than a pass over the rows
	shift      = 1e-14 // the share added to the diagonal, for features that depend on others
)

// factor inverts M = I/η + B'B, where B holds each row times the root of its
// weight, with no average subtracted. M differs from the Newton matrix by one rank for each learner. With
// fewer rows than columns it factors I/η + BB' instead, by Woodbury's identity.
type factor struct {
	a     *payoff
	rows  []Point
	roots []float64
	eta   float64
	lower dense.Matrix
	room  []float64
}

// factorCost returns the cost of a factorisation, in iterations of conjugate gradients.
func factorCost(rows []Point, cols int) int {
	order := float64(min(len(rows), cols))
	if order > maxOrder {
		return math.MaxInt
	}
	entries, squares := 0.0, 0.0
	for _, r := range rows {
		k := float64(len(r.Value))
		entries, squares = entries+k, squares+k*k
	}
	if len(rows) < cols {
		squares = order * entries
	} else if rows[0].Index == nil {
		squares /= blockSpeed
	}
	return int((squares/2 + order*order*order/6/blockSpeed) / (2*entries + 4*float64(cols) + 1))
}

func resize(x []float64, n int) []float64 { return slices.Grow(x[:0], n)[:n] }

// update factors the matrix of those rows, and reports whether it could.
func (f *factor) update(ctx context.Context, a *payoff, rows []Point, roots []float64, eta float64) bool {
	order := min(len(rows), a.cols)
	if order > maxOrder {
		return false
	}
	f.a, f.rows, f.eta, f.roots = a, rows, eta, roots
	f.lower = dense.View(order, order, resize(f.lower.Data, order*order))
	for raise := shift; raise < 1; raise *= 100 {
		clear(f.lower.Data)
		switch {
		case order < a.cols:
			f.formGram(ctx)
		case rows[0].Index == nil:
			f.formDense(ctx)
		default:
			f.formSparse()
		}
		for j := range order {
			f.lower.Row(j)[j] = (1+raise)*f.lower.Row(j)[j] + 1/eta
		}
		if ctx.Err() != nil {
			return false
		}
		if dense.Cholesky(a.threads, f.lower) {
			return true
		}
	}
	return false
}

// formDense forms B'B from whole rows.
func (f *factor) formDense(ctx context.Context) {
	cols := f.a.cols
	f.room = resize(f.room, blockRows*cols)
	for lo := 0; lo < len(f.rows) && ctx.Err() == nil; lo += blockRows {
		block := dense.View(min(blockRows, len(f.rows)-lo), cols, f.room)
		for i := range block.Rows {
			dense.Scale(block.Row(i), f.roots[lo+i], f.rows[lo+i].Value)
		}
		dense.MulLower(f.a.threads, f.lower, 1, block, dense.T, block, dense.N, 1)
	}
}

// formSparse forms B'B from sparse rows.
func (f *factor) formSparse() {
	for i, r := range f.rows {
		weight := f.roots[i] * f.roots[i]
		for k, j := range r.Index {
			addRow(f.lower.Row(int(j)), weight*r.Value[k], Point{r.Index[:k+1], r.Value[:k+1]})
		}
	}
}

// formGram forms BB'.
func (f *factor) formGram(ctx context.Context) {
	cols, parts := f.a.cols, min(f.a.threads, maxParts)
	f.room = resize(f.room, parts*cols)
	clear(f.room)
	par.Run(parts, parts, par.Func(func(part int) {
		spread := f.room[part*cols:][:cols]
		for i := part; i < len(f.rows) && ctx.Err() == nil; i += parts {
			addRow(spread, 1, f.rows[i])
			for j, r := range f.rows[:i+1] {
				f.lower.Row(i)[j] = f.roots[i] * f.roots[j] * dot(r, spread)
			}
			addRow(spread, -1, f.rows[i])
		}
	}))
}

// solve sets dst to M⁻¹x.
func (f *factor) solve(dst, x []float64) {
	if f.lower.Rows == len(x) {
		copy(dst, x)
		dense.CholeskySolve(f.lower, dst)
		return
	}
	y := resize(f.room, len(f.rows))
	f.a.apply(y, f.rows, x)
	dense.MulElem(y, y, f.roots)
	dense.CholeskySolve(f.lower, y)
	dense.MulElem(y, y, f.roots)
	f.a.combine(dst, f.rows, y)
	dense.Axpy(dst, -1, x)
	dense.Scale(dst, -f.eta, dst)
}
