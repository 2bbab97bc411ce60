package iterate

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// Map sets dst to a linear function of x. The two do not overlap.
type Map func(dst, x []float64)

// Plain is the preconditioner that does nothing.
func Plain(dst, x []float64) { copy(dst, x) }

// Enough ends an iteration. It is shown the residual, and the share of the first
// preconditioned square that is left of it.
type Enough func(residual []float64, shrunk float64) bool

// Within returns the test that the residual's square is at most goal.
func Within(goal float64) Enough {
	return func(residual []float64, _ float64) bool { return dense.Dot(residual, residual) <= goal }
}

// CG is preconditioned conjugate gradients. It keeps its vectors between solves, and its zero value works.
type CG struct{ residual, smoothed, step, image []float64 }

// Solve iterates from zero towards multiply(dst) = rhs, for a positive semidefinite
// map, and reports whether it reached enough within limit products. Wherever it
// stops, dst'rhs is positive unless dst is zero.
func (c *CG) Solve(ctx context.Context, dst, rhs []float64, multiply, precondition Map, enough Enough, limit int) (products int, reached bool) {
	for _, v := range [...]*[]float64{&c.residual, &c.smoothed, &c.step, &c.image} {
		*v = slices.Grow((*v)[:0], len(dst))[:len(dst)]
	}
	clear(dst)
	copy(c.residual, rhs)
	precondition(c.step, rhs)
	first := dense.Dot(rhs, c.step)
	for size := first; products < limit && size > 0 && ctx.Err() == nil; {
		multiply(c.image, c.step)
		products++
		alpha := size / dense.Dot(c.step, c.image)
		if !(alpha > 0) || math.IsInf(alpha, 1) {
			if products == 1 {
				copy(dst, c.step) // rounding hides the curvature; the direction still descends
			}
			break
		}
		dense.Axpy(dst, alpha, c.step)
		dense.Axpy(c.residual, -alpha, c.image)
		if enough(c.residual, 1) { // spares the preconditioner, if the test has no use for it
			return products, true
		}
		precondition(c.smoothed, c.residual)
		next := dense.Dot(c.residual, c.smoothed)
		if enough(c.residual, next/first) {
			return products, true
		}
		dense.Scale(c.step, next/size, c.step)
		dense.Axpy(c.step, 1, c.smoothed)
		size = next
	}
	return products, first == 0
}
