package mwu

import (
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// widthSlack forgives the rounding in a loss that was scaled to the width.
const widthSlack = 1 + 1e-9

// ledger is the bookkeeping that learners share: it vets each loss, follows the
// schedule, and keeps the sums behind regret and bound. A learner moves between
// review and record, so that a failed move leaves no trace.
type ledger struct {
	settings Settings
	norm     func(loss []float64) (float64, error)
	schedule schedule

	total    []float64 // Σ losses
	incurred float64   // Σ ⟨loss, point⟩
	guess    []float64 // the last loss of the epoch; nil unless optimistic
	change   []float64 // the loss under review less guess
}

func newLedger(dim int, settings Settings, c schedule, norm func([]float64) (float64, error)) ledger {
	l := ledger{settings: settings, norm: norm, schedule: c, total: make([]float64, dim)}
	if settings.Optimistic {
		l.guess, l.change = make([]float64, dim), make([]float64, dim)
	}
	return l
}

// checkLoss returns the squared Euclidean length of a well-formed loss.
func checkLoss(loss []float64, dim int) (squares float64, err error) {
	if len(loss) != dim {
		return 0, fmt.Errorf("mwu: the loss has %d entries, not %d", len(loss), dim)
	}
	if squares = dense.Dot(loss, loss); squares <= math.MaxFloat64 {
		return squares, nil
	}
	for i, v := range loss {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return 0, fmt.Errorf("mwu: entry %d of the loss is %v", i, v)
		}
	}
	return squares, nil
}

// review vets a loss and returns the schedule that follows it.
func (l *ledger) review(loss []float64) (schedule, error) {
	squares, err := checkLoss(loss, len(l.total))
	if err != nil {
		return schedule{}, err
	}
	// No norm here exceeds √2 times the Euclidean length, so a short loss
	// needs no eigenvalues unless the step depends on them.
	width, size := l.settings.Width, l.settings.Width
	adapts := l.schedule.kind == adaptiveStep && l.guess == nil
	short := math.IsInf(width, 1) || squares > 0 && math.Sqrt(2*squares) <= width
	if adapts || !short {
		norm, err := l.norm(loss)
		if err != nil {
			return schedule{}, err
		}
		if norm > width*widthSlack {
			return schedule{}, fmt.Errorf("%w: its norm is %v in round %d, and the width is %v",
				ErrWidth, norm, l.schedule.played+1, width)
		}
		if adapts {
			size = norm
		}
	}
	if l.guess != nil && !math.IsInf(width, 1) {
		copy(l.change, loss)
		dense.Axpy(l.change, -1, l.guess)
		if size, err = l.norm(l.change); err != nil {
			return schedule{}, err
		}
	}
	return l.schedule.after(size), nil
}

// record books a reviewed loss, which cost the learner charge.
func (l *ledger) record(loss []float64, charge float64, next schedule) {
	dense.Axpy(l.total, 1, loss)
	l.incurred += charge
	l.schedule = next
	copy(l.guess, loss)
	if next.restarts() {
		clear(l.guess)
	}
}

// regret compares the loss incurred with the best in hindsight. The losses
// were finite, so best fails only if their sum has overflowed.
func (l *ledger) regret(best func(loss []float64) (float64, error)) float64 {
	least, err := best(l.total)
	if err != nil {
		return math.NaN()
	}
	return l.incurred - least
}
