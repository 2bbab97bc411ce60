package driver

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/method"
)

// run is the loop. It returns the outcome that the judge has accepted, or else why
// the method ended, which is nil if the solve was stopped.
func (d *driver) run(ctx context.Context, m *player) (*Outcome, error) {
	for {
		play, err := m.Play(ctx)
		if err != nil {
			return nil, err
		}
		d.report(m, play)
		if !m.proofsOnly() {
			m.keepIfBest(play)
		} else if play.Claim == method.Solved {
			return nil, method.ErrStalled
		}
		if outcome := d.judge(ctx, m, play); outcome != nil {
			return outcome, nil
		}
		if d.stopped(ctx) != "" {
			return nil, nil
		}
		if err := m.Respond(ctx); err != nil {
			return nil, err
		}
		if err := m.Update(ctx); err != nil {
			return nil, err
		}
	}
}

func (d *driver) report(m *player, play method.Play) {
	if d.Progress == nil {
		return
	}
	p := Progress{Counts: *d.Counts, Method: m.name, Residual: play.Residual, Gap: play.Gap, Regret: math.NaN(), RegretBound: math.NaN()}
	if a, ok := m.Method.(method.Accountable); ok && d.Regret {
		p.Regret, p.RegretBound = a.Regret()
	}
	d.Progress(p)
}
