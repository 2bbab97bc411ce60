package factored

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
)

const (
	// firstProbe is the step by which the loss is first searched for a negative eigenvalue.
	firstProbe = 40
	// A run has stalled if its error last halved before a fifth of its steps, less patience.
	patience = 2000
)

// watch decides what the learner's point shows.
type watch struct {
	primalEps, dualEps float64
	effort             float64 // the probe's products for each step so far
	exhausted          func(flops float64) bool

	lookSlope                float64 // the point is measured once the slope is under this
	earliestProbe, nextProbe int
	probeDrift               float64 // a feasible point is probed once its drift is under this
	dual                     float64 // the error that the last probe found
	wanting                  bool    // it found a use for a new column

	record   float64
	recordAt int
	doubting bool // the bound has run away
	ending   error
}

func newWatch(eps float64, exhausted func(float64) bool) watch {
	inf := math.Inf(1)
	return watch{
		primalEps: 0.9 * eps, dualEps: 0.6 * eps, effort: 0.3, exhausted: exhausted,
		lookSlope: inf, nextProbe: firstProbe, probeDrift: inf, record: inf,
	}
}

// Refused implements method.Listener. The method asks more of itself, by about
// what it missed, and searches longer for eigenvalues.
func (m *Method) Refused(by judge.Measures) {
	share := min(0.5, max(0.7*m.settings.Eps/by.Error(), 0.03))
	m.primalEps = share * min(m.primalEps, max(m.play.Error, m.primalEps/4))
	m.dualEps *= share
	m.probeDrift = share * m.play.Error
	m.effort = min(2*m.effort, 2)
}

// review measures the point when that is due, and probes the loss when that is.
func (m *Method) review(ctx context.Context) error {
	m.play.Claim, m.play.Error = method.Nothing, math.Inf(1)
	if !m.settled() && m.steps < m.nextProbe && m.slope > m.lookSlope && m.strain < 1e3*m.freshStrain && m.step < 1e6 {
		return nil
	}
	m.lookSlope = m.slope / 3
	s := m.stand(m.costNorm)
	if m.diverged(s) {
		return nil
	}
	if m.refuting {
		return m.refute(ctx, s)
	}
	if m.feasibility && !m.form.Dual {
		s.gap, s.unit = 0, math.Inf(1)
	}
	drift := s.drift / s.unit
	m.play.Residual, m.play.Gap, m.play.Error = s.violation, max(s.gap, drift), max(s.primal(), drift)
	m.note(m.play.Error)
	feasible := s.primal() <= m.primalEps
	if m.steps >= m.nextProbe || feasible && drift <= min(m.probeDrift, 30*m.dualEps) && m.steps >= m.earliestProbe {
		if err := m.look(ctx, s); err != nil || ctx.Err() != nil {
			return err
		}
		if feasible && m.dual <= m.dualEps {
			m.play.Claim = method.Solved
		}
	}
	return nil
}

// note ends the run if it has stopped gaining on this error.
func (m *Method) note(err float64) {
	if err < m.record/2 {
		m.record, m.recordAt = err, m.steps
	}
	if m.steps > 5*m.recordAt+patience {
		m.ending = method.ErrStalled
	}
}

// look probes the loss, and says when to do so next.
func (m *Method) look(ctx context.Context, s standing) error {
	p := &m.probe
	// An eigenvalue that is small beside the drift may go once V has settled.
	floor := 1.5 * s.drift
	if !math.IsInf(s.unit, 1) {
		floor = max(floor, m.dualEps*s.unit)
	}
	wanting := func() bool { return p.values[0] < -floor }
	if err := p.search(ctx, m.lagrangian, m.metric, m.inverse, int(m.effort*float64(m.steps)), wanting); err != nil || ctx.Err() != nil {
		return err
	}
	m.dual, m.wanting = max(-p.least, 0)/s.unit, wanting()
	m.nextProbe = m.steps + max(20, m.steps/2)
	if m.probeDrift = s.drift / s.unit * min(0.7, max(m.dualEps/m.dual, 0.01)); m.wanting {
		// New columns unsettle the point, so its record is no longer a fair measure.
		m.probeDrift, m.earliestProbe = math.Inf(1), m.steps+10+m.steps/16
		if m.filled = m.used(m.v); m.v.Cols < m.maxWidth && m.filled == m.v.Cols {
			m.recordAt = max(m.recordAt, m.steps/2)
		}
	}
	return nil
}
