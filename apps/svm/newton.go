package svm

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/dense"
)

const (
	faint      = 1e-4 // a row whose curvature is this share of 1/η is left out of the system
	accuracy   = 1e-2 // conjugate gradients end at this share of the first squared residual
	maxIterate = 2000 // the most iterations on one system
	maxRefine  = 20   // the most iterations after a factorisation
)

// newton solves the oracle's systems (I/η + A'CA)d = −gradient, where C is the
// covariance of the learners' points. It runs conjugate gradients, and
// preconditions them with a factorisation once that is the cheaper way.
type newton struct {
	a      *payoff
	factor factor
	needed int // the iterations that the last unpreconditioned solve took

	// The rows that have curvature, their weights, and the learners' shares of them.
	rows    []Point
	weights []float64
	groups  []span
	eta     float64

	lengths                         []float64 // of A's rows, squared
	scores                          []float64
	residual, smoothed, step, image []float64
}

func newNewton(a *payoff) newton {
	cols := func() []float64 { return make([]float64, a.cols) }
	n := newton{
		a: a, lengths: make([]float64, len(a.rows)), scores: make([]float64, len(a.rows)),
		residual: cols(), smoothed: cols(), step: cols(), image: cols(),
	}
	for i, r := range a.rows {
		n.lengths[i] = dense.Dot(r.Value, r.Value)
	}
	return n
}

// direction sets dst to the Newton step. If ctx ends first, dst is of no use.
func (n *newton) direction(ctx context.Context, dst, gradient, weights []float64, eta float64) {
	n.gather(weights, eta)
	budget := min(maxIterate, factorCost(n.rows, n.a.cols))
	if n.needed < budget || budget == maxIterate {
		n.needed = n.iterate(ctx, dst, gradient, budget, false)
		if n.needed < budget {
			return
		}
	}
	if n.factor.update(ctx, n.a, n.rows, n.weights, eta) {
		n.iterate(ctx, dst, gradient, maxRefine, true)
	} else if budget < maxIterate {
		n.iterate(ctx, dst, gradient, maxIterate, false)
	}
}

// gather picks the rows whose weight gives them curvature.
func (n *newton) gather(weights []float64, eta float64) {
	n.rows, n.weights, n.groups, n.eta = n.rows[:0], n.weights[:0], n.groups[:0], eta
	for _, s := range n.a.groups {
		lo, share := len(n.rows), 1/float64(s.hi-s.lo)
		for i := s.lo; i < s.hi; i++ {
			if p := weights[i]; p > faint*share || p*eta*n.lengths[i] > faint {
				n.rows, n.weights = append(n.rows, n.a.rows[i]), append(n.weights, p)
			}
		}
		n.groups = append(n.groups, span{lo, len(n.rows)})
	}
}

// multiply sets dst to the system's matrix times x.
func (n *newton) multiply(dst, x []float64) {
	scores := n.scores[:len(n.rows)]
	n.a.apply(scores, n.rows, x)
	for _, s := range n.groups {
		p, part := n.weights[s.lo:s.hi], scores[s.lo:s.hi]
		floats.AddConst(-dense.Dot(p, part)/floats.Sum(p), part)
	}
	dense.MulElem(scores, scores, n.weights)
	n.a.combine(dst, n.rows, scores)
	dense.Axpy(dst, 1/n.eta, x)
}

// iterate runs preconditioned conjugate gradients from 0, and returns the number
// of iterations. Every iterate is a direction of descent.
func (n *newton) iterate(ctx context.Context, dst, gradient []float64, limit int, factored bool) int {
	precondition := func(dst, x []float64) { copy(dst, x) }
	if factored {
		precondition = n.factor.solve
	}
	clear(dst)
	dense.Scale(n.residual, -1, gradient)
	precondition(n.step, n.residual)
	size := dense.Dot(n.residual, n.step)
	target, decrement := accuracy*dense.Dot(gradient, gradient), 0.0
	for k := range limit {
		if !(size > 0) || ctx.Err() != nil {
			return k
		}
		n.multiply(n.image, n.step)
		alpha := size / dense.Dot(n.step, n.image)
		if !(alpha > 0) || math.IsInf(alpha, 1) {
			return k
		}
		dense.Axpy(dst, alpha, n.step)
		dense.Axpy(n.residual, -alpha, n.image)
		decrement += alpha * size
		precondition(n.smoothed, n.residual)
		next := dense.Dot(n.residual, n.smoothed)
		// The matrix is at least I/η, so η|residual|² bounds what is left of the decrement.
		if left := dense.Dot(n.residual, n.residual); left < target && (n.eta*left < max(decrement, settled) || factored) {
			return k + 1
		}
		dense.Scale(n.step, next/size, n.step)
		dense.Axpy(n.step, 1, n.smoothed)
		size = next
	}
	return limit
}
