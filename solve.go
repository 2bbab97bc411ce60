package scsolve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/scsolve/scsolve/internal/driver"
	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/model"
)

// Solve finds a point of the problem that meets the settings' eps, or a proof that
// it is infeasible or unbounded.
//
// If ctx ends, a limit is reached or progress stalls, the status is Undecided and
// the result holds the best point so far; that is no error. An error means that
// the problem, the settings or the warm start are at fault, and names the place.
func Solve(ctx context.Context, p *model.Problem, settings Settings) (*Result, error) {
	return solve(ctx, p, settings, nil)
}

func solve(ctx context.Context, p *model.Problem, settings Settings, memory *driver.Memory) (*Result, error) {
	began := time.Now()
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	settings, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	s, err := settings.forDriver(p, began)
	if err != nil {
		return nil, err
	}
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, settings.TimeLimit)
		defer cancel()
	}
	s.Memory = memory
	outcome, err := driver.Solve(ctx, p, s)
	if err != nil {
		return nil, err
	}
	r := resultOf(p, outcome)
	r.Eps, r.Elapsed = settings.Eps, time.Since(began)
	return r, nil
}

// forDriver converts settings that have their defaults, for a solve that began then.
func (s Settings) forDriver(p *model.Problem, began time.Time) (d driver.Settings, err error) {
	d = driver.Settings{
		Settings: method.Settings{
			Eps: s.Eps, Threads: par.Threads(s.Threads), Seed: s.Seed, MemoryLimit: s.MemoryLimit,
			Regret: s.Regret && s.Progress != nil,
		},
		Oracle: driver.Oracle(s.Oracle), Blocks: driver.Blocks(s.Blocks), MaxRounds: s.MaxRounds,
	}
	if s.Progress != nil {
		d.Progress = func(now driver.Progress) {
			s.Progress(Progress{
				Round: now.Rounds, Exponentials: now.Exponentials, Residual: now.Residual, Gap: now.Gap,
				Elapsed: time.Since(began), Method: now.Method, Regret: now.Regret, RegretBound: now.RegretBound,
			})
		}
	}
	w := s.WarmStart
	if w == nil {
		return d, nil
	}
	if w, err = w.withHelpers(p); err == nil {
		d.Start, err = w.answer(p)
	}
	if err == nil {
		err = finite(d.Start)
	}
	if err != nil {
		return d, fmt.Errorf("the warm start does not fit the problem: %w", err)
	}
	if w.Step > 0 && !math.IsInf(w.Step, 0) {
		d.Step = w.Step
	}
	return d, nil
}

func resultOf(p *model.Problem, o *driver.Outcome) *Result {
	a := o.Answer
	if o.Status == driver.Infeasible && a.Y == nil && a.Z == nil {
		a, _ = (&Result{}).answer(p) // zero multipliers, which always fit
	}
	r := newResult(p, Status(o.Status), o.Reason, a)
	if o.Measures != nil {
		r.withMeasures(p, *o.Measures)
	}
	r.Ray, r.Step = namedValues(p, o.Ray), o.Step
	r.Rounds, r.Exponentials = o.Rounds, o.Exponentials
	r.Method, r.Blocks = strings.Join(o.Methods, ", "), o.Blocks
	r, _ = r.withoutHelpers(p) // the driver's answer always fits
	return r
}
