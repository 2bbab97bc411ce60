package mwu

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// GradientDescent is projected online gradient descent on the Euclidean unit
// ball, the baseline for [Ball]. It starts at the centre. With a fixed step its
// bound is 1/(2η) + ηW²T/2, which the Horizon step makes W√T.
type GradientDescent struct {
	unitBall
	ledger ledger
	base   []float64 // the iterate of plain gradient descent
	point  []float64 // base, or if optimistic one more step from it
}

// NewGradientDescent returns a gradient-descent learner in dim dimensions.
func NewGradientDescent(dim int, settings Settings) (*GradientDescent, error) {
	ball, err := newUnitBall(dim)
	if err != nil {
		return nil, err
	}
	if settings, err = settings.resolve(); err != nil {
		return nil, err
	}
	// The spread is half the squared distance to the best point: from the
	// centre if the step is constant, and from anywhere if it shrinks.
	spread := 0.5
	if settings.Step.kind == adaptiveStep {
		spread = 2
	}
	length := func(loss []float64) (float64, error) { return floats.Norm(loss, 2), nil }
	return &GradientDescent{
		unitBall: ball,
		ledger:   newLedger(dim, settings, newSchedule(settings, spread, 0.5), length),
		base:     make([]float64, dim),
		point:    make([]float64, dim),
	}, nil
}

// Play returns this round's point, which the caller must not change.
func (g *GradientDescent) Play() []float64 { return g.point }

// Update charges the point with loss, steps against it and projects onto the
// ball. After an error the learner is as it was.
func (g *GradientDescent) Update(loss []float64) error {
	next, err := g.ledger.review(loss)
	if err != nil {
		return err
	}
	eta := g.ledger.schedule.step()
	if !(eta*floats.Norm(loss, 2) <= math.MaxFloat64) {
		return errors.New("mwu: the step times the loss overflows")
	}
	g.ledger.record(loss, dense.Dot(loss, g.point), next)
	if next.restarts() {
		clear(g.base)
		clear(g.point)
		return nil
	}
	stepInBall(g.base, eta, loss)
	copy(g.point, g.base)
	if g.ledger.settings.Optimistic {
		stepInBall(g.point, next.step(), loss)
	}
	return nil
}

// stepInBall sets x to the point of the unit ball nearest x − η·loss.
func stepInBall(x []float64, eta float64, loss []float64) {
	dense.Axpy(x, -eta, loss)
	if length := floats.Norm(x, 2); length > 1 {
		dense.Scale(x, 1/length, x)
	}
}

// Regret returns Σ loss·point + |Σ losses|.
func (g *GradientDescent) Regret() float64 { return g.ledger.regret(g.Best) }

// Bound returns the guarantee on Regret after the rounds played so far.
func (g *GradientDescent) Bound() float64 { return g.ledger.schedule.bound() }
