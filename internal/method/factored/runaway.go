package factored

import (
	"context"
	"errors"
	"math"

	"github.com/scsolve/scsolve/internal/method"
)

const (
	// runaway is how far the bound, or the length of V, must outgrow the data to
	// suggest that there is no optimum.
	runaway = 1e8
	// proofOrder is the largest order at which a proof is offered, since its check forms the matrices.
	proofOrder = 2000
)

var (
	errSeemsInfeasible = errors.New("the problem seems to be infeasible, but that is not proved")
	errSeemsUnbounded  = errors.New("the problem seems to be unbounded or infeasible, but that is not proved")
)

// suggest claims what the prices would prove if they were all direction, or else
// what V would. It returns the error for a run that ends without that proof.
func (m *Method) suggest(prices bool) error {
	claim, err := method.Ray, errSeemsUnbounded
	if prices != m.form.Dual {
		claim, err = method.NoPoint, errSeemsInfeasible
	}
	if m.form.Largest() <= proofOrder {
		m.play.Claim = claim
	}
	return err
}

// diverged reports whether the run ends because V or the prices have left all bounds.
func (m *Method) diverged(s standing) bool {
	worth := max(m.metric.firstStiffness*float64(m.v.Rows), math.Abs(s.objective-m.form.Constant))
	switch {
	case math.IsNaN(s.primal() + s.drift):
		m.ending = method.ErrStalled
	case s.trace > runaway*runaway*m.firstTrace:
		m.ending = m.suggest(false)
	default:
		m.doubting = m.doubting || s.bound-m.form.Constant > runaway*worth
		return false
	}
	return true
}

// refute reviews a run that seeks the least violation, where the prices are a proof.
func (m *Method) refute(ctx context.Context, s standing) error {
	flaw := s.drift * s.trace / math.Abs(s.bound)
	before := m.record
	if m.note(flaw); m.record < before || m.steps >= m.nextProbe {
		if err := m.suggest(true); m.ending != nil || m.play.Claim == method.Nothing && flaw < 1e-4 {
			m.ending = err
		}
	}
	if m.steps < m.nextProbe {
		return nil
	}
	s.unit = math.Inf(1)
	return m.look(ctx, s)
}
