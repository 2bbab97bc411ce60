package mwu_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/mwu"
)

func matrixGame(t *testing.T, minimizer, maximizer mwu.Player, entries ...float64) *mwu.Game {
	t.Helper()
	payoff, err := mwu.MatrixPayoff(len(minimizer.Play()), len(maximizer.Play()), entries)
	succeed(t, err)
	game, err := mwu.NewGame(minimizer, maximizer, payoff)
	succeed(t, err)
	return game
}

func checkValue(t *testing.T, game *mwu.Game, want, target float64) {
	t.Helper()
	gap, err := game.Run(t.Context(), target, 100_000)
	succeed(t, err)
	lower, upper, err := game.Value()
	succeed(t, err)
	if !(gap <= target && lower <= want+1e-12 && want <= upper+1e-12) {
		t.Errorf("got [%v, %v] with gap %v, want %v", lower, upper, gap, want)
	}
}

// The nearest point to 0 of the hull of (0.6, ±0.8) and (1, 0) is (0.6, 0).
func TestSimplexAgainstBall(t *testing.T) {
	forSettings(t, "margin", func(t *testing.T, settings mwu.Settings, _ *rand.Rand) {
		ball, err := mwu.NewBall(2, settings)
		succeed(t, err)
		descent, err := mwu.NewGradientDescent(2, settings)
		succeed(t, err)
		for _, maximizer := range []mwu.Player{ball, descent} {
			hedge := learnerOn(t, eja.Orthant(3), settings)
			game := matrixGame(t, hedge, maximizer, 0.6, 0.8, 0.6, -0.8, 1, 0)
			checkValue(t, game, 0.6, 0.05)
			gap, err := game.Gap()
			succeed(t, err)
			agree(t, "gap", []float64{gap}, []float64{(hedge.Regret() + maximizer.Regret()) / float64(game.Rounds())}, 1e-12)
		}
	})
}

// measurements is the payoff Σ y[i]·⟨elements[i], x⟩.
type measurements struct {
	cone     eja.Cone
	elements [][]float64
}

func (m measurements) Dims() (x, y int) { return m.cone.Dim(), len(m.elements) }

func (m measurements) Apply(dst, y []float64) {
	clear(dst)
	for i, element := range m.elements {
		for j, v := range element {
			dst[j] += y[i] * v
		}
	}
}

func (m measurements) Adjoint(dst, x []float64) {
	for i, element := range m.elements {
		dst[i] = m.cone.Inner(element, x)
	}
}

// For two anticommuting observables, min over states of the larger is −1/√2.
func TestConeAgainstSimplex(t *testing.T) {
	settings := mwu.Settings{Step: mwu.Fixed(0.5), Optimistic: true}
	for _, payoff := range []measurements{
		{eja.SOC(3), [][]float64{{0, 1, 0}, {0, 0, 1}}},
		{eja.Hermitian(2), [][]float64{{1, 0, 0, -1, 0, 0, 0, 0}, {0, 0, 0, 0, 0, -1, 1, 0}}},
	} {
		game, err := mwu.NewGame(learnerOn(t, payoff.cone, settings), learnerOn(t, eja.Orthant(2), settings), payoff)
		succeed(t, err)
		checkValue(t, game, -1/math.Sqrt2, 1e-3)
	}
}

func TestGameErrors(t *testing.T) {
	hedge := func() mwu.Player { return learnerOn(t, eja.Orthant(2), mwu.Settings{}) }
	square, err := mwu.MatrixPayoff(2, 2, make([]float64, 4))
	succeed(t, err)
	ended, cancel := context.WithCancel(t.Context())
	cancel()

	one := hedge()
	_, ragged := mwu.MatrixPayoff(2, 2, make([]float64, 5))
	_, absent := mwu.NewGame(nil, one, square)
	_, alone := mwu.NewGame(one, one, square)
	_, misfit := mwu.NewGame(one, learnerOn(t, eja.Orthant(3), mwu.Settings{}), square)
	_, doubled := matrixGame(t, learnerOn(t, eja.SOC(2), mwu.Settings{}), hedge(), 1, 1, 0, 0).Gap()
	_, cancelled := matrixGame(t, hedge(), hedge(), 1, 0, 0, 0).Run(ended, 0, 10)
	for want, err := range map[string]error{
		"5 entries": ragged, "two players": absent, "both sides": alone, "2 and 3 entries": misfit,
		"not zero-sum": doubled, "canceled": cancelled,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}

	wide := matrixGame(t, hedge(), hedge(), 3, 0, 0, 0)
	if first, second := wide.Round(), wide.Round(); !errors.Is(first, mwu.ErrWidth) || !errors.Is(second, first) {
		t.Errorf("got %v, then %v", first, second)
	}
}
