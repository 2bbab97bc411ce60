package oracle

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/mwu"
)

// Oracle knows the constraints.
type Oracle interface {
	// Respond returns a constraint that x violates by more than the oracle's own
	// tolerance, or false if there is none. It must not change or keep x.
	Respond(x []float64) (Cut, bool)
}

// Func makes an Oracle of a function.
type Func func(x []float64) (Cut, bool)

// Respond calls f.
func (f Func) Respond(x []float64) (Cut, bool) { return f(x) }

// Cut is the constraint Coef·x >= Min. A matrix in Coef need not be symmetric.
type Cut struct {
	ID   int       // names the constraint in Result.Multipliers
	Coef []float64 // read before the next call of Respond, and not kept
	Min  float64

	// Width is at least half the range of Coef·x over the trace-one points.
	// If it is zero, Search computes it, at the cost of a decomposition.
	Width float64
}

// Settings steer a search. The zero value works.
type Settings struct {
	MaxRounds int // 0 means no limit
	Threads   int // 0 means one for each processor
}

// Result is the end of a search. If neither Feasible nor Infeasible is set, it stopped first.
type Result struct {
	Feasible bool // the oracle accepts Point

	// Infeasible means that no trace-one point meets the sum of the cuts, weighted
	// by Multipliers, and so none meets them all.
	Infeasible bool

	Point       []float64       // the last one played
	Multipliers map[int]float64 // positive, by the cuts' IDs
	Rounds      int             // the cuts taken
}

// Search has an SCMWU learner play against the oracle until the oracle accepts a
// point, the cuts prove that there is none, MaxRounds is reached or ctx ends.
//
// A cut of width w that is violated by v is charged with the step v/w², which lowers
// the learner's potential, at first ln rank, by v²/2w². Below zero the potential is
// a proof. So if every violation is at least eps, there are at most
// 2 (w/eps)² ln rank + 1 rounds.
func Search(ctx context.Context, cone eja.Cone, o Oracle, settings Settings) (*Result, error) {
	if o == nil {
		return nil, errors.New("oracle: the oracle is nil")
	}
	learner, err := mwu.New(cone, mwu.Settings{Step: mwu.Fixed(1), Width: math.Inf(1), Threads: settings.Threads})
	if err != nil {
		return nil, err
	}
	s := newSearch(cone, learner)
	r := &Result{Multipliers: make(map[int]float64)}
	nextCheck, potential := 1, math.Log(float64(cone.Rank()))
	for {
		x := learner.Play()
		cut, violated := o.Respond(x)
		if r.Feasible = !violated; r.Feasible || ctx.Err() != nil || settings.MaxRounds > 0 && r.Rounds >= settings.MaxRounds {
			break
		}
		step, violation, err := s.setLoss(cut, x)
		if err != nil {
			return nil, fmt.Errorf("oracle: cut %d, in round %d: %w", cut.ID, r.Rounds+1, err)
		}
		if err := learner.UpdateContext(ctx, s.loss); ctx.Err() != nil {
			break
		} else if err != nil {
			return nil, err
		}
		r.Rounds++
		r.Multipliers[cut.ID] += step
		if potential -= step * violation / 2; r.Rounds >= nextCheck || potential < 0 {
			nextCheck = r.Rounds + 1 + r.Rounds/16
			if r.Infeasible = s.refuted(); r.Infeasible || potential < -40 {
				break // far below zero with no proof, the violations are rounding
			}
		}
	}
	r.Point = slices.Clone(learner.Play())
	return r, nil
}

// search turns cuts into losses.
type search struct {
	cone     eja.Cone
	learner  *mwu.SCMWU
	spectrum *eja.Spectrum
	identity []float64
	loss     []float64
	size     float64 // the summed magnitudes of the losses
}

func newSearch(cone eja.Cone, learner *mwu.SCMWU) *search {
	n := cone.Dim()
	s := &search{
		cone: cone, learner: learner, spectrum: eja.NewSpectrum(cone, 1),
		identity: make([]float64, n), loss: make([]float64, n),
	}
	cone.Identity(s.identity)
	return s
}

// setLoss sets the loss to step·(Min·e - Coef), whose cost at x is step·violation.
func (s *search) setLoss(cut Cut, x []float64) (step, violation float64, err error) {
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
	step = violation / width / width
	s.size += step * (math.Abs(cut.Min) + math.Sqrt(dense.Dot(s.loss, s.loss)))
	dense.Axpy(s.loss, -cut.Min, s.identity)
	dense.Scale(s.loss, -step, s.loss)
	return step, violation, nil
}

// refuted reports whether the summed losses are positive at every point, beyond their rounding.
func (s *search) refuted() bool {
	const rounding = 1e-11
	least, err := s.learner.Best(s.learner.CumulativeLoss())
	return err == nil && least > rounding*s.size
}
