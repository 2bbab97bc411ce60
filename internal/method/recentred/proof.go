package recentred

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method"
)

// seekProof offers y or x as a proof, once it has outgrown the data that it leaves over.
// The doubt of a proof is what it leaves over, against what it gains.
func (m *Method) seekProof(context.Context) method.Claim {
	o := m.oracle
	doubt := func(left, gain float64) float64 {
		if gain > 0 {
			return left / gain
		}
		return math.Inf(1)
	}
	ofY := doubt(1+m.level*m.dualStart+math.Sqrt(quadratic(o.P, m.x)+quadratic(o.Q, m.y)), dense.Dot(o.B, m.y))
	ofX := doubt(1+m.level*m.primalStart+math.Sqrt(quadratic(o.P, m.x)+quadratic(o.Q, m.y)), -dense.Dot(o.C, m.x))
	if m.doubt = min(ofX, ofY); m.doubt < 0.9*m.best.doubt && m.doubt > 1e-20 {
		m.best.doubt, m.idle = m.doubt, 0
	}
	if m.doubt > 1e-6 {
		return method.Nothing
	}
	// A proof of infeasibility is complete, where a ray still needs a point.
	useY := ofY <= ofX
	if max(ofX, ofY) < 1e-6 && m.counts.Rounds%2 == 0 {
		useY = !useY
	}
	if useY {
		m.proof = m.form.MultiplierRay(m.y)
	} else {
		m.proof = m.form.PointRay(m.form.Projected(m.x))
	}
	if m.proof.X != nil {
		return method.Ray
	}
	return method.NoPoint
}
