package scsolve

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/method/corrective"
)

// stageRounds is the most rounds spent on restoring one stage.
const stageRounds = 40

// run is the loop. In each stage the oracle restores the rows, the checker judges
// an answer that looks good enough, and the learner is charged more of the
// objective. It returns nil if it stalls or is stopped.
func (a *attempt) run(ctx context.Context) *Result {
	o := a.oracle
	watch := newWatch(a.counts.Rounds)
	settled := math.Inf(1) // the residual with which the last stage ended
	for !watch.stalled(a.counts.Rounds) {
		rounds, err := a.restore(ctx)
		if err != nil || a.stopped(ctx) != "" {
			return nil
		}
		restored := a.residual <= a.target
		if !restored && (watch.suspectsNoPoint() || o.Diverges()) {
			if r := a.seekNoPoint(ctx); r != nil {
				return r
			}
		}
		if !restored && a.residual > 10*max(settled, a.target) {
			if o.Retreat(ctx) != nil {
				return nil
			}
			continue
		}

		e, err := a.estimate(ctx)
		if err != nil {
			return nil
		}
		watch.note(a.counts.Rounds, max(a.doubt, a.residual), o.Step(), restored && !a.closing)
		if a.gap <= a.goal() && (a.doubt <= a.goal() || a.residual > a.goal()) {
			r, tighter := a.judge(ctx, e)
			if r != nil {
				return r
			}
			if tighter && restored {
				continue
			}
		}
		if watch.suspectsRay(e.Trace) {
			if r := a.seekRay(ctx); r != nil {
				return r
			}
		}

		settled = a.residual
		if !a.pointIsMultipliers() {
			a.target = min(a.target, max(a.gap*o.Tightness, 0.3*a.goal()))
		}
		if o.Advance(ctx, growth(rounds, restored)) != nil {
			return nil
		}
	}
	return a.lastResort(ctx)
}

// restore plays rounds until the residual meets the target or will not, and returns how many.
func (a *attempt) restore(ctx context.Context) (rounds int, err error) {
	o := a.oracle
	for failures := 0; ; rounds++ {
		a.measureResidual()
		a.report(a.residual, a.gap)
		if math.IsNaN(a.gap) {
			a.keep(o.Multipliers(), 1+a.residual)
		}
		if !a.soughtNoPoint && o.Diverges() {
			return rounds, nil
		}
		if a.residual <= a.target || rounds == stageRounds || failures == 3 || a.stopped(ctx) != "" {
			return rounds, nil
		}
		moved, err := o.Correct(ctx)
		if err != nil {
			return rounds, err
		}
		if !moved {
			failures++
		}
	}
}

// judge returns the result if the checker accepts the answer. Otherwise it reports
// whether more restoring is all that the answer lacks, and lowers the target for that.
func (a *attempt) judge(ctx context.Context, e corrective.Estimate) (r *Result, tighter bool) {
	if a.residual > a.goal() && !a.pointIsMultipliers() {
		a.target = min(a.target, 0.7*a.goal())
		return nil, true
	}
	answer := a.form.Answer(a.oracle.Point(), e.Y)
	m := a.checker.Measure(ctx, answer, a.Eps)
	if a.accepts(answer, m) {
		r = a.solved(answer, m)
		r.Step = a.oracle.Step()
		return r, false
	}
	rows := max(m.Primal, m.PrimalEffect) // the errors that come from the form's rows
	if a.form.Dual {
		rows = max(m.Dual, m.DualEffect)
	}
	if rows <= a.Eps || math.IsNaN(rows) || a.residual == 0 {
		return nil, false
	}
	a.target = min(a.target, a.residual*min(max(0.3*a.Eps/rows, 1e-3), 0.3))
	return nil, rows == m.Error()
}

// lastResort looks for either proof after a stall. If there is none, the best
// answer may still pass the checker, though the estimates fell short.
func (a *attempt) lastResort(ctx context.Context) *Result {
	if r := a.seekNoPoint(ctx); r != nil {
		return r
	}
	if r := a.seekRay(ctx); r != nil {
		return r
	}
	if a.problem.Objective != nil && max(a.best.error, a.doubt) > 3*a.Eps || a.stopped(ctx) != "" {
		return nil
	}
	answer := a.form.Answer(a.best.x, a.best.y)
	if m := a.checker.Measure(ctx, answer, a.Eps); a.accepts(answer, m) {
		return a.solved(answer, m)
	}
	return nil
}

// growth returns the factor by which the next stage raises the summed steps, given how hard the last one was.
func growth(rounds int, restored bool) float64 {
	switch {
	case !restored:
		return 1.3
	case rounds <= 1:
		return 6
	case rounds > 6:
		return 2
	}
	return 3
}
