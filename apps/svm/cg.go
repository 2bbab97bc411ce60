package svm

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// conjugateGradients keeps the method's vectors between solves.
type conjugateGradients struct{ residual, smoothed, step, image []float64 }

// solve iterates from 0 towards multiply(dst) = rhs, and returns the number of
// iterations. enough is shown the residual, and the share of its first
// preconditioned square that is left.
func (c *conjugateGradients) solve(ctx context.Context, dst, rhs []float64, limit int,
	multiply, precondition func(dst, x []float64), enough func(residual []float64, shrunk float64) bool,
) int {
	n := len(dst)
	c.residual, c.smoothed, c.step, c.image = resize(c.residual, n), resize(c.smoothed, n), resize(c.step, n), resize(c.image, n)
	clear(dst)
	copy(c.residual, rhs)
	precondition(c.step, rhs)
	size := dense.Dot(rhs, c.step)
	first := size
	for k := range limit {
		if !(size > 0) || ctx.Err() != nil {
			return k
		}
		multiply(c.image, c.step)
		alpha := size / dense.Dot(c.step, c.image)
		if !(alpha > 0) || math.IsInf(alpha, 1) {
			return k
		}
		dense.Axpy(dst, alpha, c.step)
		dense.Axpy(c.residual, -alpha, c.image)
		precondition(c.smoothed, c.residual)
		next := dense.Dot(c.residual, c.smoothed)
		if enough(c.residual, next/first) {
			return k + 1
		}
		dense.Scale(c.step, next/size, c.step)
		dense.Axpy(c.step, 1, c.smoothed)
		size = next
	}
	return limit
}
