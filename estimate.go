package scsolve

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method/corrective"
)

// The loop steers by estimates in the form's own units. They must meet eps as well
// as the checker's measures, which keeps a problem's status apart from its units:
// with b or c a million times smaller, almost anything would pass the checker.

// pointIsMultipliers reports that only the form's multipliers matter: there is no
// objective, and the orientation is dual.
func (a *attempt) pointIsMultipliers() bool { return a.problem.Objective == nil && a.form.Dual }

// goal is what the estimates must meet. With no objective it is well under eps,
// which costs a round or two and exposes a narrow infeasibility.
func (a *attempt) goal() float64 {
	if a.problem.Objective == nil {
		return max(a.Eps/100, min(a.Eps, 1e-10))
	}
	return a.Eps
}

// measureResidual sets the size of Ax - b: the larger of its relative norm and
// what it is worth in the objective.
func (a *attempt) measureResidual() {
	g, b := a.oracle.Residual(), a.form.B
	a.residual = math.Sqrt(dense.Dot(g, g)) / (1 + math.Sqrt(dense.Dot(b, b)))
	if a.closing {
		square := 0.0
		for i, v := range g {
			v *= a.units.Row[i]
			square += v * v
		}
		a.residual = max(a.residual, math.Sqrt(square))
	}
	if a.problem.Objective != nil {
		y := a.oracle.Multipliers()
		value := dense.Dot(b, y)
		a.residual = max(a.residual, math.Abs(dense.Dot(y, g))/a.objectiveScale(value, value))
	}
}

// objectiveScale is 1 + |p| + |d| in the form's units, but with a 1 no larger than the form's own.
func (a *attempt) objectiveScale(p, d float64) float64 {
	return min(a.units.Objective, 1) + math.Abs(p+a.units.Offset) + math.Abs(d+a.units.Offset)
}

// estimate returns the better of the oracle's two estimates of the multipliers,
// and sets the gap to its error. While the objectives are far apart, it saves the
// eigenvalues that would show how feasible the multipliers are, if they are costly.
func (a *attempt) estimate(ctx context.Context) (best corrective.Estimate, err error) {
	o := a.oracle
	a.gap = math.Inf(1)
	for _, y := range [2][]float64{o.Latest(), o.Multipliers()} {
		e := o.Estimate(y)
		gap := a.errorOf(e)
		if best.Y != nil && (gap >= a.gap || a.gap <= a.goal()) {
			break
		}
		if gap <= a.goal() || !o.Costly() {
			if err := o.Price(ctx, &e); err != nil {
				return e, err
			}
			gap = a.errorOf(e)
		}
		if best.Y == nil || gap < a.gap {
			best, a.gap = e, gap
		}
	}
	if !a.closing && a.gap <= 10*a.goal() {
		a.closing = true
		a.measureResidual()
	}
	a.doubt = max(a.gap, a.drift(best))
	a.keep(best.Y, max(a.gap, a.residual))
	return best, nil
}

func (a *attempt) errorOf(e corrective.Estimate) float64 {
	switch {
	case a.pointIsMultipliers():
		return e.Residual
	case a.problem.Objective == nil:
		return 0
	}
	// Infeasible multipliers can hide a gain of their depth for each unit of trace.
	// That is far above the truth in general, so only a share of it counts.
	const share = 0.1
	scale := a.objectiveScale(e.Primal, e.Dual)
	return max(math.Abs(e.Primal-e.Dual)/scale, e.Residual, share*e.Depth*e.Trace/scale)
}

// drift returns the relative gain in the objective if the weights that rose in this
// stage went on to a great multiple of their size. A linear program can have its
// optimum at the end of a long and nearly level edge, where small residuals and a
// small gap are no guard, but the point is seen to creep along it.
func (a *attempt) drift(e corrective.Estimate) float64 {
	const multiple = 1e6
	if a.problem.Objective == nil || !a.form.Polyhedral() {
		return 0
	}
	return multiple * a.oracle.Rising() / a.objectiveScale(e.Primal, e.Dual)
}
