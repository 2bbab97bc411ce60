package scsolve

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/io/solution"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/model"
)

// Verify rechecks a result against the problem alone, and returns nil if its
// status holds at the accuracy r.Eps and its objective and bound are as stated.
// An Undecided result claims no more than those figures. The rule is r.Rule.
//
// A block held as a factor is checked through a sparse Cholesky factorisation or,
// where that is too large, a randomised Lanczos estimate of an eigenvalue. If the
// result does not own to that in r.Estimated, Verify sets it; it changes nothing else.
func Verify(p *model.Problem, r *Result) error {
	if p == nil || r == nil {
		return errors.New("the problem or the result is nil")
	}
	if err := p.Validate(); err != nil {
		return err
	}
	whole, err := r.withHelpers(p)
	if err != nil {
		return err
	}
	if err = whole.verify(p); whole.Estimated && !r.Estimated {
		r.Estimated = true
	}
	return err
}

func (r *Result) verify(p *model.Problem) error {
	a, err := r.answer(p)
	if err != nil {
		return err
	}
	newChecker, err := judgeBy(r.Rule, p)
	if err != nil {
		return err
	}
	ctx, checker := context.Background(), newChecker(p, par.Threads(0))
	switch r.Status {
	case Infeasible:
		return checker.Infeasibility(ctx, a.Y, a.Z, a.X...)
	case Undecided:
		if a.X == nil || p.Objective == nil {
			return nil
		}
		return r.verifyFigures(checker.Measure(ctx, a, max(r.Eps, 1e-9)))
	case Feasible, Optimal, Unbounded:
	default:
		return fmt.Errorf("unknown status %d", r.Status)
	}
	if r.Eps <= 0 || math.IsNaN(r.Eps) || math.IsInf(r.Eps, 0) {
		return fmt.Errorf("eps is %v, not a positive number", r.Eps)
	}
	if a.X == nil {
		return errors.New("the result has no point")
	}
	if err := checker.Point(a.X); err != nil {
		return err
	}
	if r.Status == Optimal {
		return r.verifyOptimal(ctx, p, checker, a)
	}
	m := newChecker(judge.WithoutObjective(p), par.Threads(0)).Measure(ctx, judge.Answer{X: a.X, Z: a.Z}, r.Eps)
	if err := r.meets(p, m); err != nil {
		return err
	}
	if r.Status == Feasible {
		if p.Objective == nil {
			return nil
		}
		return r.verifyFigures(checker.Measure(ctx, a, r.Eps))
	}
	if r.Ray == nil {
		return errors.New("the result has no ray")
	}
	ray, err := variableValues(p, r.Ray)
	if err != nil {
		return fmt.Errorf("ray: %w", err)
	}
	return checker.Ray(ctx, ray)
}

func (r *Result) verifyOptimal(ctx context.Context, p *model.Problem, checker *judge.Checker, a judge.Answer) error {
	if p.Objective == nil {
		return errors.New("the status is optimal, but the problem has no objective")
	}
	if err := checker.Multipliers(a.Y, a.Z); err != nil {
		return err
	}
	m := checker.Measure(ctx, a, r.Eps)
	if err := r.meets(p, m); err != nil {
		return err
	}
	return r.verifyFigures(m)
}

// verifyFigures compares the stated objective and bound, where there are any, with the measured ones.
func (r *Result) verifyFigures(m judge.Measures) error {
	r.noteEstimate(m)
	if misstated(r.Objective, m.Objective, 1e-9*(1+math.Abs(m.Objective))) {
		return fmt.Errorf("the objective is stated as %.12g, but is %.12g at the point", r.Objective, m.Objective)
	}
	// The bound can rest on an eigenvalue that is found only to a fraction of eps.
	if misstated(r.Bound, m.Bound, max(1e-9, r.Eps/10)*(1+math.Abs(m.Objective)+math.Abs(m.Bound))) {
		return fmt.Errorf("the bound is stated as %.12g, but the multipliers give %.12g", r.Bound, m.Bound)
	}
	return nil
}

// misstated reports whether a figure is stated, and is not the measured one.
func misstated(stated, measured, allowed float64) bool {
	if math.IsNaN(stated) || stated == measured {
		return false
	}
	difference := math.Abs(stated - measured)
	return difference > allowed || math.IsNaN(difference+allowed) || math.IsInf(difference, 0)
}

func (r *Result) meets(p *model.Problem, m judge.Measures) error {
	if m.Error() > r.Eps {
		return fmt.Errorf("the answer meets only eps %.3g, not %g: %s", m.Error(), r.Eps, m.Misses(p, r.Eps))
	}
	r.noteEstimate(m)
	return nil
}

func (r *Result) noteEstimate(m judge.Measures) {
	if m.Estimated && !r.Estimated {
		r.Estimated = true
	}
}

// judgeBy returns the maker of checkers for a result's rule. The first release knew no terms but linear ones.
func judgeBy(rule int, p *model.Problem) (func(*model.Problem, int) *judge.Checker, error) {
	switch {
	case rule < 0 || rule > solution.Rule:
		return nil, fmt.Errorf("the status was given under rule %d, and this scsolve knows rules 1 to %d", rule, solution.Rule)
	case rule == solution.FirstRule && len(p.Quadratic)+len(p.Outer)+len(p.Entropy) == 0:
		return judge.NewReleased, nil
	}
	return judge.New, nil
}
