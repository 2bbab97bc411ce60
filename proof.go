package scsolve

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method/corrective"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// A run that cannot restore its rows, or whose point grows without limit, is only a
// suspicion. The direction in which it runs off is tried as a proof. Failing that,
// a fresh learner plays a feasibility problem whose answer would be one. A status
// is claimed only when the checker accepts the proof.

// noises are the relative sizes under which a proof's entries are taken for zero, in turn.
var noises = [...]float64{1e-2, 1e-4, 1e-6, 1e-9, 1e-13}

// probe plays on a form with no objective, from the point that start sets, until
// the oracle can do no more or look returns true. look sees the largest residual.
func (a *attempt) probe(ctx context.Context, f *standard.Form, rounds int,
	start func(*corrective.Oracle) error, look func(o *corrective.Oracle, residual float64) bool,
) {
	o, err := a.newOracle(f)
	if err != nil || start(o) != nil {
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
		a.report(a.residual, a.gap)
		if look(o, o.Worst()) {
			return
		}
	}
}

// The rounds that a probe may take from a fresh start, and from the run's own point.
const freshRounds, warmRounds = 120, 25

func afresh(ctx context.Context) func(*corrective.Oracle) error {
	return func(o *corrective.Oracle) error { return o.Start(ctx, 0) }
}

// seekNoPoint looks for multipliers which prove that the form has no point.
func (a *attempt) seekNoPoint(ctx context.Context) (r *Result) {
	if a.oracle.Diverges() {
		if r = a.tryMultipliers(ctx, a.oracle, true); r != nil {
			return r
		}
	}
	if a.soughtNoPoint {
		return nil
	}
	a.soughtNoPoint = true
	// With b small, the surviving log-weights end below zero, and they are A'y. An
	// orthant can do without, since polishing finds its faces.
	size := 0x1p-10
	if a.form.Polyhedral() {
		size = 4
	}
	next := 0.0
	a.probe(ctx, a.form.Feasibility(size), freshRounds, afresh(ctx), func(o *corrective.Oracle, residual float64) bool {
		// Every point has a trace of at least b'y over the largest log-weight.
		e := o.Estimate(o.Multipliers())
		if reach := e.Dual * o.Step() / (e.Trace + size); reach > next {
			next = 3 * reach
			r = a.tryMultipliers(ctx, o, reach > 100)
		}
		return r != nil || residual <= 1e-12*size || next > 1e18
	})
	return r
}

// tryMultipliers returns what the oracle's summed weights or its last ones prove.
// Polishing is costly, so it is tried only if they are promising, or to rid a
// proof of rows that it does not need.
func (a *attempt) tryMultipliers(ctx context.Context, o *corrective.Oracle, promising bool) *Result {
	for _, y := range [2][]float64{o.Latest(), o.Direction()} {
		proof := a.form.MultiplierRay(y)
		if dense.Dot(a.form.B, y) <= 0 || !promising && !a.proves(ctx, proof) {
			continue
		}
		for _, noise := range noises {
			if r := a.conclude(ctx, a.form.MultiplierRay(corrective.PolishMultipliers(ctx, a.form.Form, y, noise))); r != nil {
				return r
			}
		}
		if r := a.conclude(ctx, proof); r != nil {
			return r
		}
	}
	return nil
}

// seekRay looks for a ray of the form's points along which its objective falls.
func (a *attempt) seekRay(ctx context.Context) (r *Result) {
	if a.problem.Objective == nil && !a.form.Dual {
		return nil
	}
	var next, last float64
	look := func(o *corrective.Oracle, residual float64) bool {
		e := o.Estimate(o.Multipliers())
		// A try is due when the residual has got far smaller, or has stopped falling.
		if residual /= e.Trace; residual <= next/1e4 || residual <= next && residual > last/2 {
			next = residual / 100
			r = a.tryPoint(ctx, o.Point())
		}
		last = residual
		return r != nil || residual == 0 || e.Dual*o.Step() > 1e9*(1+e.Trace) || e.Trace < 1e-4
	}
	const close = 1e-9
	if dense.Dot(a.form.C, a.oracle.Point()) < 0 {
		next = close
		a.probe(ctx, a.form.Feasibility(0), warmRounds, func(o *corrective.Oracle) error { return o.StartAlong(ctx, a.oracle) }, look)
	}
	if r == nil && !a.soughtRay {
		a.soughtRay, next = true, close
		a.probe(ctx, a.form.Rays(), freshRounds, afresh(ctx), look)
	}
	return r
}

// tryPoint returns what x proves as a ray, as it is or polished.
func (a *attempt) tryPoint(ctx context.Context, x []float64) *Result {
	if dense.Dot(a.form.C, x) >= 0 {
		return nil
	}
	r := a.conclude(ctx, a.form.PointRay(x))
	for i := len(noises) - 1; r == nil && i >= 0; i-- {
		r = a.conclude(ctx, a.form.PointRay(corrective.PolishPoint(ctx, a.form.Form, x, noises[i])))
	}
	return r
}

// proves reports whether the checker accepts the ray in X or, if there is none, the multipliers.
func (s *solver) proves(ctx context.Context, proof judge.Answer) bool {
	if proof.X != nil {
		return s.checker.Ray(ctx, proof.X) == nil
	}
	return s.checker.Infeasibility(ctx, proof.Y, proof.Z) == nil
}

// conclude returns what a candidate proof shows, or nil if it shows nothing.
func (s *solver) conclude(ctx context.Context, proof judge.Answer) *Result {
	if !s.proves(ctx, proof) {
		return nil
	}
	if proof.X == nil {
		return newResult(s.problem, Infeasible, provedInfeasible, proof)
	}
	// A ray proves nothing until there is a point to start it from. The point is
	// sought closely, so that a narrow infeasibility is not missed.
	const close = 1e-7
	plain := &solver{Settings: s.Settings, problem: withoutObjective(s.problem), began: s.began, counts: s.counts, warmError: math.Inf(1)}
	plain.checker, plain.Eps = judge.New(plain.problem, s.Threads), min(s.Eps, close)
	r, err := plain.solveCorrective(ctx)
	switch {
	case err != nil:
		return nil
	case r.Status == Infeasible:
	case r.Status == Feasible || r.Accuracy <= s.Eps && s.stopped(ctx) == "" && plain.holds(r):
		r.Status, r.Reason = Unbounded, "the point is feasible, and the objective improves without limit along the ray"
		r.Ray, r.Step = namedValues(s.problem, proof.X), 0
	default:
		r.Reason = "the problem is unbounded or infeasible: there is an improving ray, but " + r.Reason
	}
	return r
}

// holds reports whether the result's point is in its cones.
func (s *solver) holds(r *Result) bool {
	a, err := r.answer(s.problem)
	return err == nil && s.checker.Point(a.X) == nil
}
