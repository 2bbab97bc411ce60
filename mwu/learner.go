package mwu

import (
	"errors"
	"fmt"
	"math"
)

// Learner plays an online linear game: each round it plays a point, and is
// then shown a loss.
type Learner interface {
	// Play returns this round's point. The caller must not change the slice,
	// and the next Update overwrites it.
	Play() []float64
	// Update charges the point with loss and starts the next round. After an
	// error the learner is as it was.
	Update(loss []float64) error
	// Regret returns the loss incurred so far, less that of the best fixed
	// point in hindsight. It is computed when asked for.
	Regret() float64
	// Bound returns the guarantee on Regret after the rounds played so far.
	Bound() float64
}

// ErrWidth is wrapped by the error that Update returns for a loss whose norm
// exceeds Settings.Width, and for which Bound would not hold.
var ErrWidth = errors.New("mwu: the loss is wider than the regret bound assumes")

// Form is one of two ways to compute the same SCMWU iterates.
type Form int

const (
	// FTRL follows the regularised leader: it plays exp(−η Σ losses), scaled
	// to trace one.
	FTRL Form = iota
	// MirrorDescent moves from its last point p to exp(ln p − η·loss), scaled
	// to trace one. It carries ln p, so no weight is lost to underflow. When η
	// shrinks, the exponent shrinks with it, which keeps the bound.
	MirrorDescent
)

// Settings configures a learner. The zero value needs no horizon: adaptive
// steps, for losses of norm at most one.
type Settings struct {
	// Step is the schedule of step sizes. The default is Adaptive.
	Step Step
	// Width bounds the norm of each loss: its largest eigenvalue in magnitude
	// on a cone, its length on a ball. Zero means 1. With a Fixed step it may
	// be +Inf, which saves the check and gives up the bound.
	Width float64
	// Optimistic counts the last loss twice, as a guess at the next. The bound
	// then grows with the changes between losses, not with their sizes.
	Optimistic bool
	// Form chooses how SCMWU is computed. GradientDescent ignores it.
	Form Form
	// Threads limits the threads of a decomposition. Zero means all processors.
	Threads int
}

// resolve checks the settings and fills in the defaults.
func (s Settings) resolve() (Settings, error) {
	if s.Width == 0 {
		s.Width = 1
	}
	switch {
	case !(s.Width > 0):
		return s, fmt.Errorf("mwu: the width is %v; it must be positive", s.Width)
	case math.IsInf(s.Width, 1) && s.Step.kind != fixedStep:
		return s, errors.New("mwu: an infinite width needs a fixed step")
	case s.Form != FTRL && s.Form != MirrorDescent:
		return s, fmt.Errorf("mwu: form %d is unknown", s.Form)
	}
	return s, s.Step.validate()
}
