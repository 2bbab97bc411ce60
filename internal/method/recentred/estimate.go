package recentred

import (
	"math"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// patience is how many rounds may pass with no gain.
const patience = 15

// point is an answer to the form.
type point struct {
	x, y   []float64
	inside bool // x and its dual side are known to lie in the cones
}

// estimate is the method's point, and its own view of how good that is.
type estimate struct {
	point
	units standard.Units
	eps   float64

	primalSize, dualSize  float64 // of x and s, as the start judged them
	start                 float64 // the size of the start's residuals, against those
	level, product        float64 // σ/τ, and ⟨x, s⟩/τ²
	missed                float64 // by the linear algebra
	closed                bool    // the pair was inside the cones before it was refined
	objectiveSize         float64
	residual, gap         float64
	residualGoal, gapGoal float64

	best struct{ error, doubt float64 }
	idle int // rounds since either fell
}

func newEstimate(form *standard.Problem, settings method.Settings, room point) estimate {
	// A problem that is infeasible by less than eps has points that the judge accepts.
	// A few more rounds expose it, and more are spent where they are cheap.
	eps := settings.Eps
	goal := min(eps, 1e-6)
	if len(form.A.Index)+len(form.C) < 2000 && settings.Start.X == nil {
		goal = min(eps, 1e-9)
	}
	e := estimate{
		point: room,
		units: form.Units(), eps: eps, residualGoal: goal, gapGoal: eps,
	}
	e.best.error, e.best.doubt = math.Inf(1), math.Inf(1)
	return e
}

// setPoint takes the pair's x and y, which are measured from tau times the origin. A nil y is zero.
func (m *Method) setPoint(x, y []float64, tau float64) {
	o := m.oracle
	dense.Scale(m.x, 1/tau, x[:o.n])
	dense.Axpy(m.x[:o.Free], 1, o.originX)
	if copy(m.y, o.originY); y != nil {
		dense.Axpy(m.y, 1/tau, y)
	}
}

// distance returns how many times too large the errors of a pair are.
func (e *estimate) distance(sigma, tau, product float64) float64 {
	if tau <= 0 {
		return math.Inf(1)
	}
	return max(sigma/tau*e.start/e.residualGoal, product/(tau*tau)/e.objectiveSize/e.gapGoal)
}

func (m *Method) assess() method.Play {
	o := m.oracle
	curved := (quadratic(o.P, m.x) + quadratic(o.Q, m.y)) / 2
	m.objectiveSize = m.units.Objective + math.Abs(dense.Dot(o.C, m.x)+curved+m.units.Offset)
	m.residual, m.gap = m.missed/min(1, 100*m.primalSize)+m.level*m.start, m.product/m.objectiveSize
	play := method.Play{Residual: m.residual, Gap: m.gap, Error: max(m.residual, m.gap)}
	if !m.inside {
		play.Error *= 10
	}
	if m.closed && m.distance(m.level, 1, m.product) <= 1 {
		play.Claim = method.Solved
	}
	if m.idle++; play.Error < 0.9*m.best.error {
		m.best.error, m.idle = play.Error, 0
	} else if m.closed && m.missed > 100*m.level*m.start {
		m.idle += patience / 3 // more rounds do not mend what the linear algebra misses
	}
	return play
}

// Refused implements method.Listener.
func (m *Method) Refused(by judge.Measures) {
	fall := m.distance(m.level, 1, m.product) * min(max(m.eps/by.Error()/2, 1e-3), 0.3)
	if fall > 0 {
		m.residualGoal, m.gapGoal = m.residualGoal*fall, m.gapGoal*fall
	}
}
