package violated

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/mwu"
)

// Cut is the constraint Coef·x >= Min. Width is at least half the range of Coef·x
// over the trace-one points, or zero if it is not known.
type Cut struct {
	ID    int
	Coef  []float64
	Min   float64
	Width float64
}

// Search is an SCMWU learner that is charged with cuts. One of width w that is
// violated by v takes the step v/w², which lowers the learner's potential, at first
// ln rank, by v²/2w². Below zero the potential is a proof.
type Search struct {
	Multipliers map[int]float64 // the summed steps, by the cuts' IDs
	Rounds      int
	Refuted     bool // no trace-one point meets the weighted sum of the cuts

	cone      eja.Cone
	learner   *mwu.SCMWU
	spectrum  *eja.Spectrum
	identity  []float64
	loss      []float64
	size      float64 // the summed magnitudes of the losses
	potential float64
	squares   float64 // of the losses' norms
	nextCheck int

	id              int // of the cut aimed at
	step, violation float64
	width           float64
}

// NewSearch returns a search whose point is the centre of the cone.
func NewSearch(cone eja.Cone, threads int) (*Search, error) {
	learner, err := mwu.New(cone, mwu.Settings{Step: mwu.Fixed(1), Width: math.Inf(1), Threads: threads})
	if err != nil {
		return nil, err
	}
	n := cone.Dim()
	s := &Search{
		Multipliers: make(map[int]float64), cone: cone, learner: learner, spectrum: eja.NewSpectrum(cone, 1),
		identity: make([]float64, n), loss: make([]float64, n), potential: math.Log(float64(cone.Rank())),
	}
	cone.Identity(s.identity)
	return s, nil
}

// Point returns the learner's point. The next Update overwrites it.
func (s *Search) Point() []float64 { return s.learner.Play() }

// Aim turns a cut that the point violates into the next loss.
func (s *Search) Aim(cut Cut) (err error) {
	s.id = cut.ID
	if s.step, s.violation, err = s.setLoss(cut, s.Point()); err != nil {
		return fmt.Errorf("cut %d, in round %d: %w", cut.ID, s.Rounds+1, err)
	}
	return nil
}

// Update charges the learner with that loss.
func (s *Search) Update(ctx context.Context) error {
	if err := s.learner.UpdateContext(ctx, s.loss); err != nil {
		return err
	}
	s.Rounds++
	s.squares += s.step * s.width * s.step * s.width
	s.Multipliers[s.id] += s.step
	if s.potential -= s.step * s.violation / 2; s.Rounds >= s.nextCheck || s.potential < 0 {
		s.nextCheck = s.Rounds + 1 + s.Rounds/16
		s.Refuted = s.refuted()
	}
	return nil
}

// Regret returns the learner's regret, and its bound ln rank + Σ (step·width)².
func (s *Search) Regret() (regret, bound float64) {
	return s.learner.Regret(), math.Log(float64(s.cone.Rank())) + s.squares
}

// Stalled reports a potential far below zero with no proof: the violations are rounding.
func (s *Search) Stalled() bool { return !s.Refuted && s.potential < -40 }

// setLoss sets the loss to step·(Min·e - Coef), whose cost at x is step·violation.
func (s *Search) setLoss(cut Cut, x []float64) (step, violation float64, err error) {
	if len(cut.Coef) != len(x) {
		return 0, 0, fmt.Errorf("it has %d coefficients, but a point has %d entries", len(cut.Coef), len(x))
	}
	violation = cut.Min - dense.Dot(cut.Coef, x)
	if violation <= 0 || math.IsNaN(violation) || math.IsInf(violation, 0) {
		return 0, 0, fmt.Errorf("its violation is %g, not a positive number", violation)
	}
	if math.IsInf(cut.Width, 0) {
		return 0, 0, errors.New("its width is infinite")
	}
	// The product with the identity makes a matrix symmetric, which keeps its value at every point.
	s.cone.Product(s.loss, cut.Coef, s.identity)
	eja.FromCoef(s.cone, s.loss, s.loss)
	width := cut.Width
	if width <= 0 || math.IsNaN(width) {
		if err := s.spectrum.DecomposeValues(s.loss); err != nil {
			return 0, 0, err
		}
		least, greatest := s.spectrum.Extremes()
		width = (greatest - least) / 2
	}
	// A cut that is violated by far more than its width is a proof by itself, at any step.
	width = max(width, violation/16)
	step, s.width = violation/width/width, width
	s.size += step * (math.Abs(cut.Min) + math.Sqrt(dense.Dot(s.loss, s.loss)))
	dense.Axpy(s.loss, -cut.Min, s.identity)
	dense.Scale(s.loss, -step, s.loss)
	return step, violation, nil
}

// refuted reports whether the summed losses are positive at every point, beyond their rounding.
func (s *Search) refuted() bool {
	const rounding = 1e-11
	least, err := s.learner.Best(s.learner.CumulativeLoss())
	return err == nil && least > rounding*s.size
}
