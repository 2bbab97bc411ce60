package scsolve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method/violated"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/oracle"
)

// solveViolated plays against the most violated row. An objective becomes one more
// row, whose level is bisected: a point lowers it, and a proof gives the bound.
func (s *solver) solveViolated(ctx context.Context) (*Result, error) {
	if err := s.fitsViolated(); err != nil {
		return nil, err
	}
	if r := s.contradiction(); r != nil {
		return r, nil
	}
	rows, err := violated.New(s.problem)
	if err != nil {
		return nil, err
	}
	for i, largest := range s.checker.LargestCoefs() {
		rows.Tolerance[i] = 0.999 * s.Eps * min(1, largest)
	}
	best := judge.Answer{Y: make([]float64, len(s.problem.Rows))}
	gap := math.NaN()
	for reason := ""; ; reason = s.stopped(ctx) {
		if reason != "" {
			return s.undecided(ctx, reason, best), nil
		}
		found, err := s.search(ctx, rows, gap)
		if err != nil {
			return nil, err
		}
		y, weight := rows.Multipliers(found.Multipliers)
		switch {
		case found.Feasible:
			best.X = rows.Point(found.Point)
		case found.Infeasible && s.checker.Infeasibility(ctx, y, nil) == nil:
			return newResult(s.problem, Infeasible, provedInfeasible, judge.Answer{Y: y}), nil
		case found.Infeasible && weight > 0:
			for i := range y {
				best.Y[i] = y[i] / weight
			}
		default:
			if best.X == nil {
				best.X = rows.Point(found.Point)
			}
			return s.undecided(ctx, cmp.Or(s.stopped(ctx), "the violations are as small as rounding"), best), nil
		}
		m := s.checker.Measure(ctx, best, s.Eps)
		if m.Error() <= s.Eps {
			return s.solved(best, m), nil
		}
		if s.problem.Objective == nil {
			rows.Tighten()
			continue
		}
		value, bound := rows.Sense*m.Objective, rows.Sense*m.Bound
		if gap = m.Gap; gap <= s.Eps || value < bound {
			rows.Tighten() // the point gains too much from its violations
		}
		width := max(value-bound, s.Eps*(1+math.Abs(value)+math.Abs(bound))/2)
		rows.SetLevel(bound+width/2, width/4)
	}
}

func (s *solver) search(ctx context.Context, rows *violated.Rows, gap float64) (*oracle.Result, error) {
	settings := oracle.Settings{Threads: s.Threads}
	if s.MaxRounds > 0 {
		settings.MaxRounds = s.MaxRounds - s.counts.Rounds
	}
	before := s.counts.Rounds
	found, err := oracle.Search(ctx, rows.Cone, oracle.Func(func(x []float64) (oracle.Cut, bool) {
		s.counts.Exponentials++
		cut, ok := rows.Respond(x)
		if ok {
			s.counts.Rounds++
			s.report(rows.Worst, gap)
		}
		return cut, ok
	}), settings)
	if err == nil {
		s.counts.Rounds = before + found.Rounds
	}
	return found, err
}

func (s *solver) fitsViolated() error {
	const instead = "; the corrective oracle solves such problems"
	p := s.problem
	if s.WarmStart != nil {
		return errors.New("the violated oracle takes no warm start; the corrective oracle does")
	}
	if p.Trace.Kind == model.FreeTrace {
		return errors.New("the violated oracle needs a fixed or capped trace" + instead)
	}
	if len(p.ConeConstraints) > 0 {
		return fmt.Errorf("the violated oracle takes only linear rows, not %q"+instead, judge.Constraint(p, len(p.Rows)))
	}
	for k := range p.Variables {
		if v := &p.Variables[k]; v.Cone == model.Free || v.Lower != nil || v.Upper != nil {
			return fmt.Errorf("the violated oracle takes no free or bounded variable, such as %q"+instead, v.Name)
		}
	}
	return standard.Fits(p, s.MemoryLimit)
}
