package mwu

import (
	"fmt"
	"math"
)

// Step is a schedule of step sizes η. The zero value is Adaptive.
//
// The formulas below are those of SCMWU at rank r and width W. Gradient
// descent has the same schedules, tuned to its own bound.
type Step struct {
	kind   stepKind
	eta    float64
	rounds int
}

type stepKind int

const (
	adaptiveStep stepKind = iota
	fixedStep
	horizonStep
	doublingStep
)

// Fixed uses the step eta in every round. After T rounds the bound is
// ηW²T + ln(r)/η.
func Fixed(eta float64) Step { return Step{kind: fixedStep, eta: eta} }

// Horizon uses the fixed step that is best for T rounds, √(ln(r)/T)/W. At that
// round the bound is 2W√(T ln r).
func Horizon(rounds int) Step { return Step{kind: horizonStep, rounds: rounds} }

// Doubling starts afresh after epochs of 1, 2, 4, … rounds, each with the
// Horizon step for its length. At every round T the bound is at most
// 2√2/(√2−1)·W√(T ln r).
func Doubling() Step { return Step{kind: doublingStep} }

// Adaptive uses √(ln(r)/S), where S is W² plus the squared norms of the losses
// so far. It never restarts, and at every round the bound is at most 3√(S ln r).
// An optimistic learner sums the changes between losses, starting from 4W².
func Adaptive() Step { return Step{} }

func (s Step) validate() error {
	switch {
	case s.kind == fixedStep && !(s.eta > 0 && s.eta <= math.MaxFloat64):
		return fmt.Errorf("mwu: the step is %v; it must be positive and finite", s.eta)
	case s.kind == horizonStep && s.rounds < 1:
		return fmt.Errorf("mwu: the horizon is %d; it must be at least 1", s.rounds)
	}
	return nil
}

// schedule follows a Step and sums its regret bound. Within an epoch every
// learner here has a bound of the form
//
//	spread/η_T + curvature·Σ η_t·size_t²
//
// where size_t bounds the norm of loss t less the learner's guess at it. Steps
// and sizes are kept in units of the width, so their squares stay in range.
type schedule struct {
	Step
	spread, curvature float64
	unit              float64 // the width, or 1 if that is infinite

	played     int     // rounds so far
	squares    float64 // the largest possible size², plus Σ size_t²
	spreadTerm float64 // the first term, for the open epoch
	summed     float64 // the rest of the bound
}

func newSchedule(s Settings, spread, curvature float64) schedule {
	c := schedule{Step: s.Step, spread: spread, curvature: curvature, unit: s.Width, squares: 1}
	if math.IsInf(s.Width, 1) {
		c.unit = 1
	}
	if s.Optimistic {
		c.squares = 4
	}
	return c
}

// step returns η for the coming round.
func (c schedule) step() float64 {
	squares := c.squares
	switch c.kind {
	case fixedStep:
		return c.eta
	case horizonStep:
		squares = float64(c.rounds)
	case doublingStep:
		_, exponent := math.Frexp(float64(c.played + 1))
		squares = math.Ldexp(1, exponent-1)
	}
	return math.Sqrt(c.spread/(c.curvature*squares)) / c.unit
}

// restarts reports whether the coming round opens an epoch.
func (c schedule) restarts() bool {
	return c.kind == doublingStep && c.played&(c.played+1) == 0
}

// after returns the schedule once the coming round has had the given size.
func (c schedule) after(size float64) schedule {
	eta, size := c.step()*c.unit, size/c.unit
	if c.restarts() {
		c.summed += c.spreadTerm
	}
	c.spreadTerm = c.spread / eta
	c.summed += c.curvature * eta * size * size
	c.squares += size * size
	c.played++
	return c
}

func (c schedule) bound() float64 { return (c.spreadTerm + c.summed) * c.unit }
