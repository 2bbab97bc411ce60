package diagonal

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/sparse"
)

const (
	// blockBudget bounds rows times columns. An entry takes 24 bytes in all.
	blockBudget = 48e6
	// reviewWork is the flops after which the bound is renewed even though the
	// goal is not in sight, so that a long solve has one to show when interrupted.
	reviewWork = 4e9
	// patience is the least number of rounds over which a stall is judged.
	patience = 300
)

// watch decides when to pay for a bound, when to widen the sketch, and when to give up.
type watch struct {
	next       int     // the round of the next inspection
	retry      int     // no attempt at the goal before this round
	reviewWork float64 // the work at the last review
	// The least Ritz shift so far, and the last round at which it had fallen well.
	record      float64
	recordRound int
}

// mostColumns is the widest sketch that is of use and fits the budget. Some
// optimum has a rank under √(2n).
func (s *solver) mostColumns() int {
	n := float64(len(s.order))
	return max(sparse.Lanes, int(min(math.Sqrt(2*n)+sparse.Lanes, blockBudget/n)))
}

// inspect looks at the point just played, and reports whether the solve is over.
//
// The loss's least eigenvalue on the span of the block is cheap, and is a
// hopeful guess of the shift that the multipliers need. A true bound is sought
// only when that guess meets the goal. If the truth is far worse, the block
// lacks a direction, and gets more columns.
func (s *solver) inspect(ctx context.Context, last bool) (over bool, err error) {
	w, ahead := &s.watch, s.upper
	s.prepare(0)
	upper := s.upper
	s.upper = ahead
	if s.settled(upper) {
		return true, nil
	}
	ritz, err := s.learner.LeastLoss(s.y)
	if err != nil {
		return true, err
	}
	allowed, hoped := s.allowedShift(upper), max(-ritz, singleNoise)
	if kLog != nil {
		kLog("round %d upper %.6f hoped %.2e allowed %.2e cols %d", s.rounds, upper, hoped, allowed, s.learner.Columns())
	}
	w.next = s.rounds + 4 + s.rounds/8
	if hoped > 4*allowed {
		w.next += s.rounds / 4
	}
	if w.record == 0 || hoped < 0.7*w.record {
		w.record, w.recordRound = hoped, s.rounds
	}
	stalled := s.rounds >= 2*w.recordRound+patience
	inSight := kMargin*hoped <= allowed && s.rounds >= w.retry && s.rounds > 0
	if inSight && s.reaches(ctx, s.y, upper, 0.99*allowed, ritz) && s.settled(upper) {
		return true, nil
	}
	if !inSight && !last && !stalled && s.work < 2*w.reviewWork+reviewWork {
		return false, nil
	}

	w.reviewWork, w.retry = s.work, s.rounds+s.rounds/4
	needed := -s.certify(ctx, s.y, upper, max(allowed/2, singleNoise))
	if kLog != nil {
		kLog("   needed %.2e", needed)
	}
	if s.settled(upper) || last {
		return true, nil
	}
	if needed > 3*max(hoped, 10*singleNoise) && s.learner.Columns()+sparse.Lanes <= s.mostColumns() {
		s.learner.Widen()
		w.record, s.upper, s.streak = 0, math.Inf(1), s.streak/2
		w.retry = s.rounds + s.rounds/2
		return false, nil
	}
	return stalled, nil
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
