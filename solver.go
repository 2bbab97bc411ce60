package scsolve

import (
	"context"
	"errors"

	"github.com/scsolve/scsolve/internal/driver"
	"github.com/scsolve/scsolve/model"
)

// Solver solves one problem again and again, as its numbers change. Each solve starts
// from the last answer. While only limits, bounds, constants and linear costs change, it
// keeps the scaling, the ordering and the memory too. Any other change is allowed, and
// costs a new set-up.
//
// A Solver is not safe for concurrent use, and the problem must not change during a solve.
type Solver struct {
	problem  *model.Problem
	settings Settings
	memory   driver.Memory
}

// NewSolver returns a solver for p, which it does not copy: change p in place between
// solves. Settings.WarmStart serves the first solve, and the limits apply to each solve.
func NewSolver(p *model.Problem, settings Settings) (*Solver, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	settings, err := settings.withDefaults()
	if err == nil {
		err = p.Validate()
	}
	if err != nil {
		return nil, err
	}
	return &Solver{problem: p, settings: settings}, nil
}

// Solve is the function [Solve] for the problem as it now stands. The result is the
// caller's own, and no later solve reads or changes it.
func (s *Solver) Solve(ctx context.Context) (*Result, error) {
	r, err := solve(ctx, s.problem, s.settings, &s.memory)
	if err == nil {
		s.settings.WarmStart = nil
	}
	return r, err
}
