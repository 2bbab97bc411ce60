package mwu

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

const (
	// gapChecks is how often Run measures the gap while the rounds double, so
	// that it overshoots by about one round in this many.
	gapChecks = 64
	// adjointTolerance is the relative disagreement between ⟨x, Ay⟩ and
	// ⟨A*x, y⟩ that rounding cannot explain.
	adjointTolerance = 1e-8
)

// Player is a Learner that can price a loss over its whole strategy set, which
// a game's duality gap needs. [SCMWU], [Ball] and [GradientDescent] are Players.
type Player interface {
	Learner
	// Cost returns what loss costs at point.
	Cost(loss, point []float64) float64
	// Best returns the least cost of loss over the strategy set.
	Best(loss []float64) (float64, error)
}

// Game is a bilinear zero-sum game between two learners that move at once.
// The duality gap of their averaged strategies is the sum of their regrets
// divided by the rounds. So it falls as 1/√T, and as 1/T between optimistic
// learners whose fixed steps are at most 1/(2W).
type Game struct {
	payoff   Payoff
	min, max side
	rounds   int
	err      error // ends the game, since one player may be a round ahead
}

// side is one player, the sum of its points and room for its loss.
type side struct {
	Player
	sum, loss []float64
}

// NewGame returns a game between two different players, which it takes over.
func NewGame(minimizer, maximizer Player, payoff Payoff) (*Game, error) {
	if minimizer == nil || maximizer == nil || payoff == nil {
		return nil, errors.New("mwu: a game needs two players and a payoff")
	}
	x, y := minimizer.Play(), maximizer.Play()
	if rows, cols := payoff.Dims(); rows != len(x) || cols != len(y) {
		return nil, fmt.Errorf("mwu: the payoff is %d×%d, but the players have %d and %d entries", rows, cols, len(x), len(y))
	}
	if len(x) > 0 && len(y) > 0 && &x[0] == &y[0] {
		return nil, errors.New("mwu: one learner cannot play both sides")
	}
	return &Game{
		payoff: payoff,
		min:    side{minimizer, make([]float64, len(x)), make([]float64, len(x))},
		max:    side{maximizer, make([]float64, len(y)), make([]float64, len(y))},
	}, nil
}

// setLosses gives each side its loss against the other's point.
func (g *Game) setLosses(x, y []float64) {
	g.payoff.Apply(g.min.loss, y)
	g.payoff.Adjoint(g.max.loss, x)
	dense.Scale(g.max.loss, -1, g.max.loss)
}

// Round plays one round. If a player refuses its loss, the game is over, and
// every later Round returns the same error.
func (g *Game) Round() error {
	if g.err != nil {
		return g.err
	}
	x, y := g.min.Play(), g.max.Play()
	g.setLosses(x, y)
	dense.Axpy(g.min.sum, 1, x)
	dense.Axpy(g.max.sum, 1, y)
	g.rounds++
	if err := g.min.Update(g.min.loss); err != nil {
		g.err = fmt.Errorf("minimizer: %w", err)
	} else if err := g.max.Update(g.max.loss); err != nil {
		g.err = fmt.Errorf("maximizer: %w", err)
	}
	return g.err
}

// Run plays until the duality gap is at most target or Rounds reaches
// maxRounds, and returns the gap. It returns ctx.Err() if ctx ends first.
func (g *Game) Run(ctx context.Context, target float64, maxRounds int) (gap float64, err error) {
	if !(target >= 0) {
		return 0, fmt.Errorf("mwu: the target gap is %v; it must be at least 0", target)
	}
	for {
		if gap, err = g.Gap(); err != nil || gap <= target || g.rounds >= maxRounds {
			return gap, err
		}
		for range min(1+g.rounds/gapChecks, maxRounds-g.rounds) {
			if err := ctx.Err(); err != nil {
				return gap, err
			}
			if err := g.Round(); err != nil {
				return gap, err
			}
		}
	}
}

// Rounds returns the number of rounds played.
func (g *Game) Rounds() int { return g.rounds }

// Strategies returns new slices with the minimiser's and the maximiser's
// average point, or their opening points before the first round.
func (g *Game) Strategies() (x, y []float64) {
	return g.min.average(g.rounds), g.max.average(g.rounds)
}

func (s side) average(rounds int) []float64 {
	mean := make([]float64, len(s.sum))
	if rounds == 0 {
		copy(mean, s.Play())
	} else {
		dense.Scale(mean, 1/float64(rounds), s.sum)
	}
	return mean
}

// Value brackets the game's value by the best replies to the averaged
// strategies: the maximiser's wins at least lower, and the minimiser's pays at
// most upper. It fails if the payoff's two maps are seen not to be adjoint.
func (g *Game) Value() (lower, upper float64, err error) {
	x, y := g.Strategies()
	g.setLosses(x, y)
	if lower, err = g.min.Best(g.min.loss); err != nil {
		return 0, 0, fmt.Errorf("minimizer: %w", err)
	}
	if upper, err = g.max.Best(g.max.loss); err != nil {
		return 0, 0, fmt.Errorf("maximizer: %w", err)
	}
	paid, won := g.min.Cost(g.min.loss, x), -g.max.Cost(g.max.loss, y)
	scale := floats.Norm(g.min.loss, 2) + floats.Norm(g.max.loss, 2)
	if math.Abs(paid-won) > adjointTolerance*max(scale, 1) {
		return 0, 0, fmt.Errorf("mwu: the payoff is not zero-sum: the minimizer pays %v and the maximizer wins %v", paid, won)
	}
	return lower, -upper, nil
}

// Gap returns the exact duality gap of the averaged strategies, upper − lower.
func (g *Game) Gap() (float64, error) {
	lower, upper, err := g.Value()
	return upper - lower, err
}
