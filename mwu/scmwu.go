package mwu

import (
	"context"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// SCMWU is the Symmetric-Cone Multiplicative Weights Update. It plays the
// points of a cone that have trace one, starting from e/rank, and a loss m
// costs it the cone's inner product ⟨m, point⟩. On an orthant it is Hedge, and
// on a matrix cone it is matrix multiplicative weights.
//
// A round costs one decomposition. Checking the width, adapting the step and
// bounding an optimistic learner each need a loss's eigenvalues too.
type SCMWU struct {
	cone     eja.Cone
	spectrum *eja.Spectrum
	ledger   ledger
	point    []float64
	exponent []float64 // of the next point
	identity []float64 // nil in the FTRL form

	// memory is the epoch's sum of losses in the FTRL form, and ln point in
	// the mirror-descent form.
	memory []float64
}

// New returns an SCMWU learner on cone.
func New(cone eja.Cone, settings Settings) (*SCMWU, error) {
	if err := eja.Validate(cone); err != nil {
		return nil, err
	}
	if cone.Rank() == 0 {
		return nil, fmt.Errorf("mwu: %v has no point of trace one", cone)
	}
	settings, err := settings.resolve()
	if err != nil {
		return nil, err
	}
	dim, rank := cone.Dim(), float64(cone.Rank())
	l := &SCMWU{
		cone:     cone,
		spectrum: eja.NewSpectrum(cone, settings.Threads),
		point:    make([]float64, dim),
		exponent: make([]float64, dim),
		memory:   make([]float64, dim),
	}
	// Rank one is scheduled as rank two, since ln 1 would make the step zero.
	l.ledger = newLedger(dim, settings, newSchedule(settings, math.Log(max(rank, 2)), 1), l.norm)
	if settings.Form == MirrorDescent {
		l.identity = make([]float64, dim)
		cone.Identity(l.identity)
	}
	l.restart()
	return l, nil
}

// restart moves to e/rank and forgets the epoch.
func (l *SCMWU) restart() {
	rank := float64(l.cone.Rank())
	l.cone.Identity(l.point)
	dense.Scale(l.point, 1/rank, l.point)
	clear(l.memory)
	if l.identity != nil {
		dense.Axpy(l.memory, -math.Log(rank), l.identity)
	}
}

// Play returns this round's point, which the caller must not change.
func (l *SCMWU) Play() []float64 { return l.point }

// Update charges the point with loss, an element of the cone's algebra, and
// computes the next point. After an error the learner is as it was.
func (l *SCMWU) Update(loss []float64) error { return l.UpdateContext(context.Background(), loss) }

// UpdateContext is Update, but abandons the next point's decomposition and
// returns ctx.Err() once ctx ends.
func (l *SCMWU) UpdateContext(ctx context.Context, loss []float64) error {
	next, err := l.ledger.review(loss)
	if err != nil {
		return err
	}
	charge := l.cone.Inner(loss, l.point)
	switch {
	case next.restarts():
		l.restart()
	case l.identity == nil:
		err = l.followLeader(ctx, loss, next.step())
	default:
		err = l.descend(ctx, loss, next.step())
	}
	if err != nil {
		return err
	}
	l.ledger.record(loss, charge, next)
	return nil
}

// followLeader plays the normalised exp(−η(Σ losses + guess)).
func (l *SCMWU) followLeader(ctx context.Context, loss []float64, eta float64) error {
	dense.Scale(l.exponent, -eta, l.memory)
	if _, err := l.move(ctx, loss, eta); err != nil {
		return err
	}
	dense.Axpy(l.memory, 1, loss)
	return nil
}

// descend steps from ln point, after taking the last guess back out of it.
func (l *SCMWU) descend(ctx context.Context, loss []float64, eta float64) error {
	dense.Scale(l.exponent, eta/l.ledger.schedule.step(), l.memory)
	if l.ledger.guess != nil {
		dense.Axpy(l.exponent, eta, l.ledger.guess)
	}
	logTrace, err := l.move(ctx, loss, eta)
	if err != nil {
		return err
	}
	l.memory, l.exponent = l.exponent, l.memory
	dense.Axpy(l.memory, -logTrace, l.identity)
	return nil
}

// move adds −η·loss to the exponent, twice if optimistic, and plays the result.
func (l *SCMWU) move(ctx context.Context, loss []float64, eta float64) (logTrace float64, err error) {
	if l.ledger.settings.Optimistic {
		eta *= 2
	}
	dense.Axpy(l.exponent, -eta, loss)
	if err := l.spectrum.DecomposeContext(ctx, l.exponent); err != nil {
		return 0, err
	}
	return l.spectrum.NormalizedExp(l.point), nil
}

func (l *SCMWU) norm(loss []float64) (float64, error) {
	if err := l.spectrum.DecomposeValues(loss); err != nil {
		return 0, err
	}
	least, greatest := l.spectrum.Extremes()
	return max(-least, greatest), nil
}

// Regret returns Σ⟨loss, point⟩ − λmin(Σ losses).
func (l *SCMWU) Regret() float64 { return l.ledger.regret(l.Best) }

// Bound returns the guarantee on Regret that the Step describes.
func (l *SCMWU) Bound() float64 { return l.ledger.schedule.bound() }

// Rounds returns the number of losses taken.
func (l *SCMWU) Rounds() int { return l.ledger.schedule.played }

// CumulativeLoss returns the sum of the losses taken. The caller must not
// change the slice, and the next Update overwrites it.
func (l *SCMWU) CumulativeLoss() []float64 { return l.ledger.total }

// Cost returns the cone's inner product of loss and point.
func (l *SCMWU) Cost(loss, point []float64) float64 { return l.cone.Inner(loss, point) }

// Best returns the least cost of loss over all points: its least eigenvalue.
func (l *SCMWU) Best(loss []float64) (float64, error) {
	if err := l.spectrum.DecomposeValues(loss); err != nil {
		return 0, err
	}
	least, _ := l.spectrum.Extremes()
	return least, nil
}
