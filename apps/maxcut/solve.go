package maxcut

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/diagonal"
	"github.com/scsolve/scsolve/internal/par"
)

// Settings steer Solve. The zero value works.
type Settings struct {
	// Eps is the gap to reach between the bounds, relative to the upper one. 0 means 1e-4.
	Eps float64
	// Seed fixes the random sketch and the hyperplanes.
	Seed uint64
	// Threads is the most goroutines to use; 0 means all cores. Results do not depend on it.
	Threads int
	// MaxRounds ends the solve early. 0 means no limit.
	MaxRounds int
	// Progress, if not nil, is called after each round with the bounds so far.
	Progress func(round int, objective, bound float64)
}

// Result is a cut, and two bounds on the relaxation:
// Cut <= Objective <= the relaxation's value <= Bound. No cut outweighs Bound.
type Result struct {
	Objective, Bound float64
	// Gap is (Bound - Objective) / Bound. Where negative weights leave the bound
	// under a thousandth of the weights' total size, it is relative to that.
	Gap float64
	// Proved is true if Bound is certain, and false if it rests on a Lanczos
	// estimate of an eigenvalue, as it does for graphs too large to factor.
	Proved bool
	// Converged is whether Gap is at most Eps. If not, ctx ended, MaxRounds was
	// reached or progress stalled.
	Converged bool
	// Cut is the weight of the edges whose ends differ in Sides. Node 0 is on side false.
	Cut   float64
	Sides []bool
	// Products counts the products of the graph with a block of Columns columns.
	Rounds, Exponentials, Products, Columns int
}

// scope holds what the weights alone say of the relaxation.
type scope struct {
	gains float64 // the sum of the positive weights, which bounds it
	floor float64 // the least value to which a gap is related
}

// bounds turns bounds on the least cost into bounds on the heaviest cut.
func (s scope) bounds(lower, upper float64) (objective, bound float64) {
	objective = min(max(-upper, 0), s.gains)
	return objective, max(min(-lower, s.gains), objective)
}

func (s scope) gap(objective, bound float64) float64 {
	if bound == objective {
		return 0
	}
	return (bound - objective) / max(bound, s.floor)
}

// Solve bounds the relaxation and rounds it to a cut. If ctx ends first, it
// returns the bounds and the cut that it has, without an error.
func Solve(ctx context.Context, graph *Graph, settings Settings) (*Result, error) {
	if err := graph.check(); err != nil {
		return nil, fmt.Errorf("maxcut: %w", err)
	}
	if !(settings.Eps >= 0) || math.IsInf(settings.Eps, 0) {
		return nil, fmt.Errorf("maxcut: eps is %g, not a positive number", settings.Eps)
	}
	if settings.MaxRounds < 0 {
		return nil, fmt.Errorf("maxcut: the limit on rounds is %d, which is negative", settings.MaxRounds)
	}
	eps := cmp.Or(settings.Eps, 1e-4)
	var s scope
	for _, e := range graph.Edges {
		if e.From != e.To {
			s.gains += max(e.Weight, 0)
			s.floor += 1e-3 * math.Abs(e.Weight)
		}
	}
	problem := diagonal.Problem{Cost: graph.cost(), Diagonal: make([]float64, graph.Nodes)}
	for i := range problem.Diagonal {
		problem.Diagonal[i] = 1
	}
	inner := diagonal.Settings{
		Seed: settings.Seed, Threads: settings.Threads, MaxRounds: settings.MaxRounds,
		Done: func(lower, upper float64) bool { return s.gap(s.bounds(lower, upper)) <= eps },
	}
	if settings.Progress != nil {
		inner.Progress = func(round int, lower, upper float64) {
			objective, bound := s.bounds(lower, upper)
			settings.Progress(round, objective, bound)
		}
	}
	relaxed, err := diagonal.Solve(ctx, problem, inner)
	if err != nil {
		return nil, fmt.Errorf("maxcut: %w", err)
	}

	r := &Result{Rounds: relaxed.Rounds, Exponentials: relaxed.Exponentials, Products: relaxed.Products, Columns: relaxed.Columns}
	r.Sides = bestCut(ctx, problem.Cost, relaxed, settings.Seed, par.Threads(settings.Threads))
	for _, e := range graph.Edges {
		if r.Sides[e.From] != r.Sides[e.To] {
			r.Cut += e.Weight
		}
	}
	if r.Cut < 0 {
		r.Cut = 0
		clear(r.Sides)
	}
	// A cut is a point of the relaxation too.
	r.Objective, r.Bound = s.bounds(relaxed.Lower, min(relaxed.Upper, -r.Cut))
	r.Gap, r.Proved = s.gap(r.Objective, r.Bound), relaxed.Proved || r.Bound == s.gains
	r.Converged = r.Gap <= eps
	return r, nil
}
