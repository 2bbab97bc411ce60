package scsolve

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/check"
	"github.com/scsolve/scsolve/internal/corrective"
	"github.com/scsolve/scsolve/internal/dense"
	"github.com/scsolve/scsolve/internal/standard"
)

// A run that cannot restore its rows, or whose point grows without limit, is only a
// suspicion. Each is settled by a feasibility problem of its own, played by a fresh
// learner, and a status is claimed only when the checker accepts the proof.

// noises are the relative sizes under which a proof's entries are taken for zero, in turn.
var noises = [...]float64{1e-2, 1e-4, 1e-6, 1e-9, 1e-13}

// probe plays on a form with no objective until the oracle can do no more, or
// until look, which sees the largest residual after each round, returns true.
func (a *attempt) probe(ctx context.Context, f *standard.Form, look func(o *corrective.Oracle, residual float64) bool) {
	const rounds = 120
	o, err := a.newOracle(f)
	if err != nil || o.Start(ctx, 0) != nil {
		return
	}
	for round, failures := 0, 0; round < rounds && failures < 3 && a.stopped(ctx) == ""; round++ {
		moved, err := o.Correct(ctx)
		if err != nil {
			return
		}
		if !moved {
			failures++
		}
		residual := 0.0
		for _, v := range o.Residual() {
			residual = max(residual, math.Abs(v))
		}
		a.report(residual, a.gap)
		if look(o, residual) {
			return
		}
	}
}

// seekNoPoint looks for multipliers which prove that the form has no point.
func (a *attempt) seekNoPoint(ctx context.Context) (r *Result) {
	if a.soughtNoPoint {
		return nil
	}
	a.soughtNoPoint = true
	// With b this small the surviving log-weights, which are A'y, end below zero.
	const smallB = 0x1p-10
	f := a.form.Feasibility(smallB)
	next := 0.0
	a.probe(ctx, f, func(o *corrective.Oracle, residual float64) bool {
		// Every point has a trace of at least b'y over the largest log-weight.
		e := o.Estimate(o.Multipliers())
		if reach := e.Dual / (e.Trace + smallB); reach > next {
			next = 3 * reach
			for _, y := range [2][]float64{e.Y, o.Direction()} {
				if dense.Dot(f.B, y) <= 0 {
					continue
				}
				r = a.tryMultipliers(ctx, f, y, reach > 100)
				if r != nil {
					return true
				}
			}
		}
		return residual <= 1e-12*smallB || next > 1e18
	})
	return r
}

// tryMultipliers returns what y proves, as it is or polished. Polishing is costly,
// so it is tried only if y is promising, or to rid a proof of rows that it does not need.
func (a *attempt) tryMultipliers(ctx context.Context, f *standard.Form, y []float64, promising bool) *Result {
	proof := a.form.MultiplierRay(y)
	if !promising && !a.proves(ctx, proof) {
		return nil
	}
	for _, noise := range noises {
		if r := a.conclude(ctx, a.form.MultiplierRay(corrective.PolishMultipliers(f, y, noise))); r != nil {
			return r
		}
	}
	return a.conclude(ctx, proof)
}

// seekRay looks for a ray of the form's points along which its objective falls.
func (a *attempt) seekRay(ctx context.Context) (r *Result) {
	if a.soughtRay || a.problem.Objective == nil && !a.form.Dual {
		return nil
	}
	a.soughtRay = true
	next := 1e-7
	a.probe(ctx, a.form.Rays(), func(o *corrective.Oracle, residual float64) bool {
		e := o.Estimate(o.Multipliers())
		if residual <= next {
			next = residual / 100
			r = a.conclude(ctx, a.form.PointRay(o.Point()))
			for i := 0; r == nil && i < len(noises); i++ {
				r = a.conclude(ctx, a.form.PointRay(corrective.PolishPoint(a.form.Form, o.Point(), noises[i])))
			}
		}
		return r != nil || residual == 0 || e.Dual > 1e9*(1+e.Trace)
	})
	return r
}

// proves reports whether the checker accepts the ray in X or, if there is none, the multipliers.
func (s *solver) proves(ctx context.Context, proof check.Answer) bool {
	if proof.X != nil {
		return s.checker.Ray(ctx, proof.X) == nil
	}
	return s.checker.Infeasibility(ctx, proof.Y, proof.Z) == nil
}

// conclude returns what a candidate proof shows, or nil if it shows nothing.
func (s *solver) conclude(ctx context.Context, proof check.Answer) *Result {
	if !s.proves(ctx, proof) {
		return nil
	}
	if proof.X == nil {
		return newResult(s.problem, Infeasible, provedInfeasible, proof)
	}
	// A ray proves nothing until there is a point to start it from. The point is
	// sought closely first, so that a narrow infeasibility is not missed.
	const close = 1e-9
	plain := &solver{Settings: s.Settings, problem: withoutObjective(s.problem), began: s.began, counts: s.counts}
	plain.checker, plain.Eps = check.New(plain.problem, s.Threads), min(s.Eps, close)
	r, err := plain.solveCorrective(ctx)
	switch {
	case err != nil:
		return nil
	case r.Status == Infeasible:
	case r.Status == Feasible || r.Accuracy <= s.Eps && s.stopped(ctx) == "":
		r.Status, r.Reason = Unbounded, "the point is feasible, and the objective improves without limit along the ray"
		r.Ray, r.Step = namedValues(s.problem, proof.X), 0
	default:
		r.Reason = "the problem is unbounded or infeasible: there is an improving ray, but " + r.Reason
	}
	return r
}
