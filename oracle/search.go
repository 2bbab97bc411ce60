package oracle

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/method/violated"
)

// Oracle knows the constraints.
type Oracle interface {
	// Respond returns a constraint that x violates by more than the oracle's own
	// tolerance, or false if there is none. It must not change or keep x.
	Respond(x []float64) (Cut, bool)
}

// Func makes an Oracle of a function.
type Func func(x []float64) (Cut, bool)

// Respond calls f.
func (f Func) Respond(x []float64) (Cut, bool) { return f(x) }

// Cut is the constraint Coef·x >= Min. A matrix in Coef need not be symmetric.
type Cut struct {
	ID   int       // names the constraint in Result.Multipliers
	Coef []float64 // read before the next call of Respond, and not kept
	Min  float64

	// Width is at least half the range of Coef·x over the trace-one points.
	// If it is zero, Search computes it, at the cost of a decomposition.
	Width float64
}

// Settings steer a search. The zero value works.
type Settings struct {
	MaxRounds int // 0 means no limit
	Threads   int // 0 means one for each processor
}

// Result is the end of a search. If neither Feasible nor Infeasible is set, it stopped first.
type Result struct {
	Feasible bool // the oracle accepts Point

	// Infeasible means that no trace-one point meets the sum of the cuts, weighted
	// by Multipliers, and so none meets them all.
	Infeasible bool

	Point       []float64       // the last one played
	Multipliers map[int]float64 // positive, by the cuts' IDs
	Rounds      int             // the cuts taken
}

// Search has an SCMWU learner play against the oracle until the oracle accepts a
// point, the cuts prove that there is none, MaxRounds is reached or ctx ends.
//
// A cut of width w that is violated by v is charged with the step v/w², which lowers
// the learner's potential, at first ln rank, by v²/2w². Below zero the potential is
// a proof. So if every violation is at least eps, there are at most
// 2 (w/eps)² ln rank + 1 rounds.
func Search(ctx context.Context, cone eja.Cone, o Oracle, settings Settings) (*Result, error) {
	if o == nil {
		return nil, errors.New("oracle: the oracle is nil")
	}
	s, err := violated.NewSearch(cone, settings.Threads)
	if err != nil {
		return nil, err
	}
	r := &Result{}
	for !s.Refuted && !s.Stalled() {
		cut, found := o.Respond(s.Point())
		if r.Feasible = !found; r.Feasible || ctx.Err() != nil || settings.MaxRounds > 0 && s.Rounds >= settings.MaxRounds {
			break
		}
		if err := s.Aim(violated.Cut(cut)); err != nil {
			return nil, fmt.Errorf("oracle: %w", err)
		}
		if err := s.Update(ctx); ctx.Err() != nil {
			break
		} else if err != nil {
			return nil, err
		}
	}
	r.Infeasible, r.Point, r.Multipliers, r.Rounds = s.Refuted, slices.Clone(s.Point()), s.Multipliers, s.Rounds
	return r, nil
}
