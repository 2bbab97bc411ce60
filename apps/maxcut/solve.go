package maxcut

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/linalg/par"
	"github.com/scsolve/scsolve/internal/method/sketched"
)

// Settings steer Solve. The zero value works.
type Settings struct {
	// Eps is the gap to reach between the bounds, relative to the upper one. 0 means scsolve.DefaultEps.
	Eps float64
	// Seed fixes the random sketch and the hyperplanes.
	Seed uint64
	// Threads is the most goroutines to use; 0 means all cores. Results do not depend on it.
	Threads int
	// MaxRounds ends the solve early. 0 means no limit.
	MaxRounds int
	// Progress, if not nil, is called after each round, on the caller's goroutine.
	// Residual is NaN, since every point is feasible.
	Progress func(scsolve.Progress)
}

// Result is a cut, and two bounds on the relaxation:
// Cut <= Objective <= the relaxation's value <= Bound. No cut outweighs Bound.
type Result struct {
	// Status is Optimal if Gap is at most Eps, and Undecided if the run stopped
	// first. The bounds and the cut hold either way.
	Status scsolve.Status
	Reason string
	Eps    float64

	Objective, Bound float64
	// Gap is (Bound - Objective) / Bound. Where negative weights leave the bound
	// under a thousandth of the weights' total size, it is relative to that.
	Gap float64
	// Estimated reports that the graph was too large to factor, so that Bound rests
	// on a Lanczos estimate of an eigenvalue. Otherwise Bound is proved.
	Estimated bool
	// Cut is the weight of the edges whose ends differ in Sides. Node 0 is on side false.
	Cut   float64
	Sides []bool

	Rounds       int // the oracle's answers
	Exponentials int // the points that the learner computed
	Elapsed      time.Duration

	graph *Graph // for the nodes' names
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
// returns the best so far as Undecided, and no error.
func Solve(ctx context.Context, graph *Graph, settings Settings) (*Result, error) {
	began := time.Now()
	if err := graph.check(); err != nil {
		return nil, fmt.Errorf("maxcut: %w", err)
	}
	if !(settings.Eps >= 0) || math.IsInf(settings.Eps, 0) {
		return nil, fmt.Errorf("maxcut: eps is %g, not a positive number", settings.Eps)
	}
	if settings.MaxRounds < 0 {
		return nil, fmt.Errorf("maxcut: the limit on rounds is %d, which is negative", settings.MaxRounds)
	}
	eps, threads := cmp.Or(settings.Eps, scsolve.DefaultEps), par.Threads(settings.Threads)
	var s scope
	for _, e := range graph.Edges {
		if e.From != e.To {
			s.gains += max(e.Weight, 0)
			s.floor += 1e-3 * math.Abs(e.Weight)
		}
	}
	problem := sketched.Problem{Cost: graph.cost(threads), Diagonal: make([]float64, graph.Nodes)}
	for i := range problem.Diagonal {
		problem.Diagonal[i] = 1
	}
	inner := sketched.Settings{
		Seed: settings.Seed, Threads: settings.Threads, MaxRounds: settings.MaxRounds,
		Done: func(lower, upper float64) bool { return s.gap(s.bounds(lower, upper)) <= eps },
	}
	if settings.Progress != nil {
		inner.Progress = func(round int, lower, upper float64) {
			settings.Progress(scsolve.Progress{
				Round: round, Exponentials: round, Residual: math.NaN(), Gap: s.gap(s.bounds(lower, upper)), Elapsed: time.Since(began),
			})
		}
	}
	relaxed, err := sketched.Solve(ctx, problem, inner)
	if err != nil {
		return nil, fmt.Errorf("maxcut: %w", err)
	}

	r := &Result{Eps: eps, Rounds: relaxed.Rounds, Exponentials: relaxed.Exponentials, graph: graph}
	r.Sides = bestCut(ctx, problem.Cost, relaxed, settings.Seed, threads)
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
	r.Gap, r.Estimated = s.gap(r.Objective, r.Bound), !relaxed.Proved && r.Bound != s.gains
	r.conclude(ctx, settings.MaxRounds)
	r.Elapsed = time.Since(began)
	return r, nil
}

// conclude sets the status, and says why the run ended.
func (r *Result) conclude(ctx context.Context, maxRounds int) {
	switch {
	case r.Gap <= r.Eps:
		r.Status, r.Reason = scsolve.Optimal, "the bounds on the relaxation meet eps"
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		r.Reason = "the time limit was reached"
	case ctx.Err() != nil:
		r.Reason = "the solve was interrupted"
	case maxRounds > 0 && r.Rounds >= maxRounds:
		r.Reason = "the round limit was reached"
	default:
		r.Reason = "the gap stopped closing"
	}
}
