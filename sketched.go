package scsolve

import (
	"context"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method/sketched"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

const (
	// expandedOrder is the order up to which a sketched block is returned whole.
	expandedOrder = 500
	// denseRounds is about what the dense method costs, in flops over the cubed order.
	denseRounds = 300
)

// solveSketched solves a problem whose one sparse PSD block has a fixed or capped diagonal,
// without forming the block. It returns nil if the problem is of another kind, or
// if the dense method should take over; the sketch's answer is then the warm start.
func (s *solver) solveSketched(ctx context.Context) (*Result, error) {
	d := standard.FindDiagonal(s.problem)
	if d == nil {
		return nil, nil
	}
	gap := func(lower, upper float64) float64 {
		objective, bound := d.Figures(lower, upper)
		return math.Abs(objective-bound) / (1 + math.Abs(objective) + math.Abs(bound))
	}
	settings := sketched.Settings{
		// The rest of eps is left for Verify, which finds the least eigenvalue anew.
		Done: func(lower, upper float64) bool { return gap(lower, upper) <= 0.9*s.Eps },
		Seed: s.Seed, Threads: s.Threads, MaxRounds: s.MaxRounds,
		Progress: func(round int, lower, upper float64) {
			s.counts.Rounds, s.counts.Exponentials = round, round
			s.report(0, gap(lower, upper))
		},
	}
	n := len(d.Diagonal)
	if need := int64(sketched.Bytes(float64(n), float64(len(d.Cost.Value)))); need > s.MemoryLimit {
		return nil, fmt.Errorf("the sketch of a block of order %d needs about %d MiB, above the memory limit of %d MiB", n, need>>20+1, s.MemoryLimit>>20)
	}
	denseFits := standard.Fits(s.problem, s.MemoryLimit) == nil
	if denseFits {
		settings.MaxWork = denseRounds * math.Pow(float64(n), 3)
	}
	if s.warm.X != nil {
		settings.Start, settings.StartFactor = d.Inject(s.warm)
	}
	found, err := sketched.Solve(ctx, sketched.Problem{Cost: d.Cost, Diagonal: d.Diagonal}, settings)
	if err != nil {
		return nil, err
	}
	s.counts.Rounds, s.counts.Exponentials = found.Rounds, found.Exponentials
	whole := d.Order() <= expandedOrder
	a := d.Answer(found.Factor, found.Multipliers, whole)

	// The point and the multipliers are both feasible, so the gap is the only error.
	m := judge.Measures{Worst: -1, Gap: gap(found.Lower, found.Upper), Estimated: !found.Proved}
	m.Objective, m.Bound = d.Figures(found.Lower, found.Upper)
	if whole && ctx.Err() == nil {
		m = s.checker.Measure(ctx, a, s.Eps)
	}
	if found.Converged && m.Error() <= s.Eps {
		return s.solved(a, m), nil
	}
	reason := s.stopped(ctx)
	if reason == "" && denseFits {
		s.warm, s.step, s.warmError = a, 1/m.Gap, m.Gap
		return nil, nil
	}
	if reason == "" {
		reason = "the sketch stalled, and the block is too large to hold within the memory limit"
	}
	return newResult(s.problem, Undecided, reason, a).withMeasures(s.problem, m), nil
}
