package sketched

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// Problem is to minimise <Cost, X> over the semidefinite X with the given diagonal.
type Problem struct {
	Cost     *sparse.Matrix // both triangles of a symmetric matrix
	Diagonal []float64      // positive
}

// Settings steer Solve. The zero value works.
type Settings struct {
	// Done says whether two bounds are close enough. It is also asked about
	// bounds that have not been reached, to learn how much accuracy is wanted,
	// so it must have no side effects. The default accepts
	// upper - lower <= 1e-4 (1 + |lower| + |upper|).
	Done func(lower, upper float64) bool
	Seed uint64
	// Threads is the most goroutines to use; 0 means all cores. Results do not depend on it.
	Threads int
	// MaxRounds and MaxWork, in flops, end the solve early. 0 means no limit.
	MaxRounds int
	MaxWork   float64
	// Start and StartFactor are the Multipliers and Factor of an earlier Result.
	// Each may be left out; the factor helps most.
	Start       []float64
	StartFactor []float64
	// Progress, if not nil, is called after each round.
	Progress func(round int, lower, upper float64)
}

// Result holds the best bounds that were reached, and what attains them.
type Result struct {
	// Factor is V, row-major with Columns columns. VV' is feasible and costs Upper.
	Factor  []float64
	Columns int
	// Multipliers is y, with Cost - Diag y semidefinite and b'y equal to Lower.
	Multipliers  []float64
	Lower, Upper float64
	// Proved is false if semidefiniteness rests on a Lanczos estimate.
	Proved bool
	// Converged is whether Done accepts the bounds.
	Converged bool

	Rounds, Exponentials int
}

// Bytes returns about how much memory a solve takes at the sketch's first width,
// for a cost with that many rows and entries.
func Bytes(rows, entries float64) float64 { return 800*rows + 80*entries }

// Solve runs until Done accepts the bounds, a limit is reached, progress stalls
// or ctx ends. None of these is an error.
func Solve(ctx context.Context, problem Problem, settings Settings) (*Result, error) {
	if err := validate(problem, settings); err != nil {
		return nil, fmt.Errorf("diagonal: %w", err)
	}
	if settings.Done == nil {
		settings.Done = func(lower, upper float64) bool {
			return upper-lower <= 1e-4*(1+math.Abs(lower)+math.Abs(upper))
		}
	}
	s, err := newSolver(problem, settings)
	if err == nil {
		err = s.warmStart(ctx)
	}
	if err == nil {
		err = s.run(ctx)
	}
	if err != nil {
		return nil, fmt.Errorf("diagonal: %w", err)
	}
	return s.result(), nil
}

func validate(problem Problem, settings Settings) error {
	n := len(problem.Diagonal)
	switch c := problem.Cost; {
	case c == nil || n == 0:
		return errors.New("the problem is empty")
	case c.Rows != n || c.Cols != n:
		return fmt.Errorf("the cost is %d by %d, but the diagonal has %d entries", c.Rows, c.Cols, n)
	case settings.Start != nil && len(settings.Start) != n:
		return fmt.Errorf("the warm start has %d multipliers for %d rows", len(settings.Start), n)
	case len(settings.StartFactor)%n != 0:
		return fmt.Errorf("the warm start's factor has %d entries, which do not make %d rows", len(settings.StartFactor), n)
	}
	if err := problem.Cost.Check(); err != nil {
		return fmt.Errorf("cost: %w", err)
	}
	for i, b := range problem.Diagonal {
		if !(b > 0) || math.IsInf(b, 0) {
			return fmt.Errorf("diagonal entry %d is %g, not a positive number", i, b)
		}
	}
	for _, start := range [][]float64{settings.Start, settings.StartFactor} {
		for _, v := range start {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("the warm start holds %g", v)
			}
		}
	}
	return nil
}
