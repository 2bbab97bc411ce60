package corrective

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// The method steers by estimates in the form's own units. They must meet eps as well
// as the judge's measures, which keeps a problem's status apart from its units:
// with b or c a million times smaller, almost anything would pass the judge.

// pointIsMultipliers reports that only the form's multipliers matter: there is no
// objective, and the orientation is dual.
func (m *Method) pointIsMultipliers() bool { return !m.objective && m.form.Dual }

// measureResidual sets the size of Ax - b: the larger of its relative norm and
// what it is worth in the objective.
func (m *Method) measureResidual() {
	g, b := m.oracle.Residual, m.form.B
	m.residual = math.Sqrt(dense.Dot(g, g)) / (1 + math.Sqrt(dense.Dot(b, b)))
	if m.closing {
		square := 0.0
		for i, v := range g {
			v *= m.rowUnits[i]
			square += v * v
		}
		m.residual = max(m.residual, math.Sqrt(square))
	}
	if m.objective {
		y := m.oracle.mean()
		value := dense.Dot(b, y)
		m.residual = max(m.residual, math.Abs(dense.Dot(y, g))/m.objectiveScale(value, value))
	}
}

// objectiveScale is 1 + |p| + |d| in the form's units, but with a 1 no larger than the form's own.
func (m *Method) objectiveScale(p, d float64) float64 {
	return min(m.units.Objective, 1) + math.Abs(p+m.units.Offset) + math.Abs(d+m.units.Offset)
}

// setGap sets y to the better of the oracle's two estimates of the multipliers,
// and sets the gap to its error. While the objectives are far apart, it saves the
// eigenvalues that would show how feasible the multipliers are, if they are costly.
func (m *Method) setGap(ctx context.Context) error {
	var best estimate
	o := m.oracle
	m.gap = math.Inf(1)
	for _, y := range [2][]float64{o.latest(), o.mean()} {
		e := o.estimate(y)
		gap := m.errorOf(e)
		if best.Y != nil && (gap >= m.gap || m.gap <= m.goal) {
			break
		}
		if gap <= m.goal || !o.costly {
			if err := o.price(ctx, &e); err != nil {
				return err
			}
			gap = m.errorOf(e)
		}
		if best.Y == nil || gap < m.gap {
			best, m.gap = e, gap
		}
	}
	if !m.closing && m.gap <= 10*m.goal {
		m.closing = true
		m.measureResidual()
	}
	m.y = best.Y
	return nil
}

func (m *Method) errorOf(e estimate) float64 {
	switch {
	case m.pointIsMultipliers():
		return e.Residual
	case !m.objective:
		return 0
	}
	// Infeasible multipliers can hide a gain of their depth for each unit of trace.
	// That is far above the truth in general, so only a share of it counts.
	const share = 0.1
	scale := m.objectiveScale(e.Primal, e.Dual)
	return max(math.Abs(e.Primal-e.Dual)/scale, e.Residual, share*e.Depth*e.Trace/scale)
}
