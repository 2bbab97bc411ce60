package scsolve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/internal/method/corrective"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// Solve finds a point of the problem that meets the settings' eps, or a proof that
// it is infeasible or unbounded.
//
// If ctx ends, a limit is reached or progress stalls, the status is Undecided and
// the result holds the best point so far; that is no error. An error means that
// the problem, the settings or the warm start are at fault, and names the place.
func Solve(ctx context.Context, p *model.Problem, settings Settings) (*Result, error) {
	s, err := newSolver(p, settings)
	if err != nil {
		return nil, err
	}
	if s.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.TimeLimit)
		defer cancel()
	}
	r, err := s.solve(ctx)
	if err != nil {
		return nil, err
	}
	r.Eps, r.Rounds, r.Exponentials, r.Elapsed = s.Eps, s.counts.Rounds, s.counts.Exponentials, time.Since(s.began)
	return r, nil
}

// solver is one call of Solve.
type solver struct {
	Settings
	problem   *model.Problem
	checker   *judge.Checker
	warm      judge.Answer // its X is nil for a cold start
	step      float64      // the warm start's
	warmError float64      // likewise, where that is known; otherwise +Inf
	began     time.Time
	counts    *corrective.Counts
}

func newSolver(p *model.Problem, settings Settings) (*solver, error) {
	s := &solver{problem: p, began: time.Now(), warmError: math.Inf(1), counts: &corrective.Counts{}}
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	var err error
	if s.Settings, err = settings.withDefaults(); err != nil {
		return nil, err
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	s.Threads = par.Threads(s.Threads)
	s.checker = judge.New(p, s.Threads)
	if w := s.WarmStart; w != nil {
		if s.warm, err = w.answer(p); err == nil {
			err = finite(s.warm)
		}
		if err != nil {
			return nil, fmt.Errorf("the warm start does not fit the problem: %w", err)
		}
		if w.Step > 0 && !math.IsInf(w.Step, 0) {
			s.step = w.Step
		}
	}
	return s, nil
}

func (s *solver) solve(ctx context.Context) (*Result, error) {
	if s.Oracle == Violated {
		return s.solveViolated(ctx)
	}
	if r, err := s.solveSketched(ctx); r != nil || err != nil {
		return r, err
	}
	return s.solveCorrective(ctx)
}

// stopped returns why the solve must end now, or "".
func (s *solver) stopped(ctx context.Context) string {
	switch err := ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded):
		return "the time limit was reached"
	case err != nil:
		return "the solve was interrupted"
	case s.MaxRounds > 0 && s.counts.Rounds >= s.MaxRounds:
		return "the round limit was reached"
	}
	return ""
}

func (s *solver) report(residual, gap float64) {
	if s.Progress != nil {
		s.Progress(Progress{s.counts.Rounds, s.counts.Exponentials, residual, gap, time.Since(s.began)})
	}
}

// accepts reports whether Verify would accept an answer with those measures.
func (s *solver) accepts(a judge.Answer, m judge.Measures) bool {
	return m.Error() <= s.Eps && s.checker.Point(a.X) == nil && (s.problem.Objective == nil || s.checker.Multipliers(a.Y, a.Z) == nil)
}

// solved returns the result for an answer that meets eps.
func (s *solver) solved(a judge.Answer, m judge.Measures) *Result {
	if s.problem.Objective == nil {
		for _, z := range a.Z {
			clear(z.Data)
		}
		return newResult(s.problem, Feasible, "the point meets every constraint within eps", judge.Answer{X: a.X, Z: a.Z}).withMeasures(s.problem, m)
	}
	return newResult(s.problem, Optimal, "the residuals and the gap are within eps", a).withMeasures(s.problem, m)
}

// undecided returns the result for the best answer of a solve that could not finish.
func (s *solver) undecided(ctx context.Context, reason string, a judge.Answer) *Result {
	// After an interrupt, a figure that needs a long decomposition is left out.
	const grace = 300 * time.Millisecond
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), grace)
		defer cancel()
	}
	for k := range a.X {
		a.X[k] = compact(a.X[k], s.problem.Variables[k].Cone, s.problem.Variables[k].Size)
	}
	for k := range a.Z {
		a.Z[k] = compact(a.Z[k], s.problem.ConeConstraints[k].Cone, s.problem.ConeConstraints[k].Size)
	}
	return newResult(s.problem, Undecided, reason, a).withMeasures(s.problem, s.checker.Measure(ctx, a, s.Eps))
}

// compact returns a large matrix of low rank as a factor, which is far quicker to save.
func compact(v judge.Value, cone model.Cone, size int) judge.Value {
	const large, width = 1200, 160
	if cone == model.PSD && size >= large && v.Factor == nil {
		if factor, exact := standard.Factor(v.Data, size, width, 1e-13); exact {
			return judge.Value{Factor: factor}
		}
	}
	return v
}

// contradiction returns the result for limits that cannot hold together, or nil.
func (s *solver) contradiction() *Result {
	reason := judge.Contradiction(s.problem)
	if reason == "" {
		return nil
	}
	a, _ := (&Result{}).answer(s.problem) // zero multipliers, which always fit
	return newResult(s.problem, Infeasible, reason, a)
}

const provedInfeasible = "the multipliers sum the constraints into one that no point meets"
