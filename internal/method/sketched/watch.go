package sketched

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

const (
	// blockBudget bounds rows times columns. An entry takes 24 bytes in all.
	blockBudget = 48e6
	// After so many rounds and flops the bound is reviewed even though the goal is
	// not in sight, so that a long solve has one to show when interrupted.
	reviewRounds, reviewWork = 48, 2e10
	// patience is the least number of rounds over which a stall is judged.
	patience = 300
)

// watch decides when to pay for a bound, when to widen the sketch, and when to
// give up. It measures all things as shifts of the scaled multipliers.
type watch struct {
	next     int     // the round of the next inspection
	retry    int     // no attempt at the goal before this round
	reviewed float64 // the work at the last review

	// The last inspection.
	round int
	upper float64

	// The hoped shift when it last fell well, and the round of that.
	record      float64
	recordRound int
}

// outlook is what an inspection sees.
type outlook struct {
	upper   float64 // the cost of the played point
	allowed float64 // the shift that Done would accept
	hoped   float64 // the shift that the span of the block needs; the true one is no less
	pace    float64 // what as many rounds again would take off the cost, at the recent rate
}

// mostColumns is the widest sketch that is of use and fits the budget. Some
// optimum has a rank under √(2n).
func (s *solver) mostColumns() int {
	n := float64(len(s.order))
	return sparse.Lanes * max(1, int(min(math.Sqrt(2*n)+sparse.Lanes, blockBudget/n))/sparse.Lanes)
}

// firstColumns is one panel, or two where a tight goal on many rows would most
// likely call for the second anyway.
func (s *solver) firstColumns() int {
	const manyRows, tight = 1500, 1e-2
	if len(s.order) >= manyRows && s.allowedShift((s.dual.value+s.constant)/2) < tight {
		return min(2*sparse.Lanes, s.mostColumns())
	}
	return sparse.Lanes
}

// inspect looks at the point just played, and reports whether the solve is
// over. A true bound is dear, so it is sought only when the cheap guess meets
// the goal, or at a review.
func (s *solver) inspect(ctx context.Context, last bool) (over bool, err error) {
	o, err := s.look()
	if err != nil || s.settled(o.upper) {
		return true, err
	}
	w := &s.watch
	stalled := w.note(s.rounds, o)
	inSight := 1.25*o.hoped <= o.allowed && o.pace <= o.allowed && s.rounds >= w.retry
	if inSight {
		w.retry = s.rounds + s.rounds/3
		if s.reaches(ctx, o, 0.99*o.allowed) && s.settled(o.upper) {
			return true, nil
		}
	}
	review := last || stalled || s.rounds >= reviewRounds && s.work >= 2*w.reviewed+reviewWork
	if review {
		w.reviewed = s.work
		s.certify(ctx, s.y, o.upper, max(o.allowed/2, singleNoise))
		if s.settled(o.upper) || last {
			return true, nil
		}
	}
	if (inSight || review) && s.lacksColumns(ctx, o) {
		s.learner.Widen()
		s.upper, s.streak = math.Inf(1), s.streak/2
		w.record, w.retry = 0, s.rounds+s.rounds/2
		return false, nil
	}
	return stalled, nil
}

// look prices the played point itself, without momentum.
func (s *solver) look() (outlook, error) {
	o := outlook{upper: s.prepare(0)}
	least, err := s.learner.LeastLoss(s.y)
	o.allowed, o.hoped = s.allowedShift(o.upper), max(-least, singleNoise)
	if w := &s.watch; s.rounds > w.round {
		o.pace = (w.upper - o.upper) / s.perShift() * float64(s.rounds) / float64(s.rounds-w.round)
	}
	return o, err
}

// note records an inspection, sets the next, and reports a stall.
func (w *watch) note(round int, o outlook) (stalled bool) {
	w.round, w.upper = round, o.upper
	w.next = round + 4 + round/8
	if o.hoped > 4*o.allowed {
		w.next += round / 4
	}
	if w.record == 0 || o.hoped < 0.7*w.record {
		w.record, w.recordRound = o.hoped, round
	}
	atNoise := o.hoped <= 2*singleNoise && o.allowed < 2*singleNoise && o.pace < singleNoise && round > 0
	return atNoise || round >= 2*w.recordRound+patience
}

// lacksColumns reports whether the loss has an eigenvalue far below any that
// the block sees, while the block has all but stopped moving.
func (s *solver) lacksColumns(ctx context.Context, o outlook) bool {
	shift := max(3*o.hoped, 20*o.pace, 30*singleNoise)
	if s.rounds == 0 || s.learner.Columns() >= s.mostColumns() || o.upper-s.dual.value <= shift*s.perShift() {
		return false
	}
	return !s.reaches(ctx, o, shift) && ctx.Err() == nil
}

// settled reports whether Done accepts the best bound with the played point,
// whose cost is about upper.
func (s *solver) settled(upper float64) bool {
	if !s.settings.Done(min(s.dual.value, upper), upper) {
		return false
	}
	s.roundOff()
	return s.settings.Done(min(s.dual.value, s.primal.value), s.primal.value)
}
