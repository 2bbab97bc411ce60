package scsolve

import (
	"context"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/method/corrective"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// variant is one way to set a problem up for the corrective oracle.
type variant struct {
	standard.Options
	otherLevel bool // start the weights low if they would start high, and the other way round
}

// variants are tried in turn while they stall. Problems that are hard in one are
// often easy in another.
var variants = []variant{
	{},
	{otherLevel: true},
	{Options: standard.Options{Rescale: true}},
	{Options: standard.Options{Flip: true}},
}

// solveCorrective plays against the corrective oracle.
func (s *solver) solveCorrective(ctx context.Context) (*Result, error) {
	if err := standard.Fits(s.problem, s.MemoryLimit); err != nil {
		return nil, err
	}
	if r := s.contradiction(); r != nil {
		return r, nil
	}
	var best *attempt
	for _, v := range variants {
		if best != nil && (s.stopped(ctx) != "" || v.Flip && !best.form.FlipIsAffordable()) {
			break
		}
		a, err := s.newAttempt(v)
		if err != nil {
			return nil, err
		}
		if a.start(ctx, v.otherLevel) == nil {
			if r := a.run(ctx); r != nil {
				return r, nil
			}
		}
		a.oracle = nil // its memory is free for the next
		if best == nil || a.best.error < best.best.error {
			best = a
		}
	}
	return best.giveUp(ctx), nil
}

// attempt is the solve of one standard form.
type attempt struct {
	*solver
	form   *standard.Problem
	units  standard.Units
	oracle *corrective.Oracle
	best   snapshot

	target   float64 // for the residual in this stage
	residual float64 // of the learner's point
	gap      float64 // the error of the last stage's multipliers; NaN before there are any
	doubt    float64 // the larger of the gap and the drift
	closing  bool    // the gap has met eps, so the residual counts in the user's units too

	soughtNoPoint, soughtRay bool
}

// snapshot is a point and multipliers of the form, with their estimated error.
type snapshot struct {
	x, y        []float64
	step, error float64
}

func (s *solver) newOracle(f *standard.Form) (*corrective.Oracle, error) {
	return corrective.New(f, corrective.Settings{Threads: s.Threads, MemoryLimit: s.MemoryLimit, Counts: s.counts})
}

func (s *solver) newAttempt(v variant) (*attempt, error) {
	form := standard.New(s.problem, v.Options, s.Threads)
	a := &attempt{solver: s, form: form, units: form.Units(), gap: math.NaN()}
	a.best = snapshot{x: make([]float64, len(form.C)), y: make([]float64, len(form.B)), error: math.Inf(1)}
	var err error
	if a.oracle, err = s.newOracle(form.Form); err != nil {
		return nil, err
	}
	a.target = a.oracle.Target
	return a, nil
}

// start has the learner play its first point, from the warm start if that is still
// unused. An error means that ctx ended or that the numbers are out of range.
func (a *attempt) start(ctx context.Context, otherLevel bool) error {
	warm := a.warm
	if a.warm.X = nil; warm.X == nil {
		a.form.TraceTerms(func(index int, coef float64) { a.best.x[index] = coef })
		if a.problem.Objective != nil && !otherLevel {
			a.oracle.SinkFaces()
		}
		return a.oracle.Start(ctx, a.level(otherLevel))
	}
	price := 0.0
	if a.problem.Trace.Kind != model.FreeTrace {
		price = a.checker.Measure(ctx, warm, a.Eps).TracePrice
	}
	a.best.x, a.best.y = a.form.Inject(warm, price)
	a.best.step, a.best.error = a.step, a.warmError
	return a.oracle.Resume(ctx, a.best.x, a.best.y, a.step)
}

func (a *attempt) level(other bool) float64 {
	level := a.oracle.Level
	if a.problem.Objective == nil && !a.form.Dual {
		level = 0 // the answer is then the feasible point nearest to the identity
	}
	switch {
	case !other:
		return level
	case level > 0:
		return 0
	}
	return 3
}

// keep remembers the learner's point if it is the best so far.
func (a *attempt) keep(y []float64, err float64) {
	if err < a.best.error {
		copy(a.best.x, a.oracle.Point())
		a.best = snapshot{a.best.x, y, a.oracle.Step(), err}
	}
}

// giveUp returns the best answer.
func (a *attempt) giveUp(ctx context.Context) *Result {
	r := a.undecided(ctx, a.stopped(ctx), a.form.Answer(a.best.x, a.best.y))
	if r.Reason == "" {
		r.Reason = fmt.Sprintf("progress stalled at an accuracy of %.2g", r.Accuracy)
		if r.Accuracy <= a.Eps {
			r.Reason += ", with the point still moving, so the objective may be further off than that"
		}
	}
	r.Step = a.best.step
	return r
}
