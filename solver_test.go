package scsolve_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/model"
)

func newSolver(t testing.TB, p *model.Problem) *scsolve.Solver {
	s, err := scsolve.NewSolver(p, scsolve.Settings{Eps: 1e-6})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// resolve requires that the solver agrees with a fresh solve, and returns the rounds of each.
func resolve(t *testing.T, s *scsolve.Solver, p *model.Problem) (r *scsolve.Result, freshRounds int) {
	t.Helper()
	r, err := s.Solve(t.Context())
	if err == nil {
		err = scsolve.Verify(p, r)
	}
	if err != nil {
		t.Fatal(err)
	}
	fresh := solveTo(t, r.Status, p, scsolve.Settings{Eps: 1e-6})
	if r.Status == scsolve.Optimal {
		wantOptimum(t, r, fresh.Objective)
	}
	return r, fresh.Rounds
}

// plant is a random linear system under model predictive control, with noise.
type plant struct {
	*model.Problem
	first []float64
	rng   *rand.Rand
	steps int
}

func newPlant(states, inputs, horizon int) *plant {
	c := &plant{Problem: model.New("plant"), first: make([]float64, states), rng: rand.New(rand.NewPCG(1, 2))}
	a, b := make([][]float64, states), make([][]float64, states)
	for i := range a {
		a[i], b[i], c.first[i] = make([]float64, states), make([]float64, inputs), 3*c.rng.NormFloat64()
		for j := range states {
			a[i][j] = 0.03 * c.rng.NormFloat64()
		}
		for j := range inputs {
			b[i][j] = 0.3 * c.rng.NormFloat64()
		}
		a[i][i] += 0.95
	}
	x, u := c.Free("x", (horizon+1)*states).Reshape(horizon+1, states), c.Free("u", horizon*inputs)
	c.Bound(u, -1, 1)
	c.EqualEach("start", x.Row(0), model.ConstVector(c.first))
	for k := range horizon {
		c.EqualEach("", x.Row(k+1), model.ConstMatrix(a).MulVec(x.Row(k)).Plus(model.ConstMatrix(b).MulVec(u.Slice(k*inputs, (k+1)*inputs))))
	}
	c.Minimize(model.SumSquares(x.Flatten()).Plus(model.SumSquares(u)))
	return c
}

// advance takes the plan's first step. Every thirtieth returns to the first state.
func (c *plant) advance(t testing.TB, plan *scsolve.Result) {
	n := len(c.first)
	state := slices.Clone(plan.Value("x").Data[n : 2*n])
	for i := range state {
		state[i] += 0.2 * c.rng.NormFloat64()
	}
	if c.steps++; c.steps%30 == 0 {
		state = c.first
	}
	if err := c.SetLimits("start", state, state); err != nil || plan.Status != scsolve.Optimal {
		t.Fatal(plan.Status, err)
	}
}

func TestASolverSavesRoundsInAControlLoop(t *testing.T) {
	c, warm, cold := newPlant(4, 2, 12), 0, 0
	s := newSolver(t, c.Problem)
	for range 40 {
		r, fresh := resolve(t, s, c.Problem)
		c.advance(t, r)
		warm, cold = warm+r.Rounds, cold+fresh
		clear(r.Variables[0].Data) // the result is the caller's own
	}
	if 3*warm > 2*cold {
		t.Errorf("the solver took %d rounds, and fresh solves %d", warm, cold)
	}
}

func TestASolverFollowsEveryKindOfChange(t *testing.T) {
	p := model.New("")
	x := p.NonNeg("x", 3)
	p.AtLeast("need", x.Dot([]float64{1, 2, 3}), 6)
	p.AtMost("room", x.Sum(), 5)
	p.Minimize(x.Dot([]float64{1, 1, 4}))
	s := newSolver(t, p)
	for _, step := range []struct {
		change func()
		want   scsolve.Status
	}{
		{func() {}, scsolve.Optimal},
		{func() { p.Rows[0].Min = 12 }, scsolve.Optimal},
		{func() { p.Rows[0].Min = 16 }, scsolve.Infeasible},
		{func() { p.Rows[0].Min, p.Rows[1].Max = 6e9, 5e9 }, scsolve.Optimal},
		{func() { p.Rows[0].Min, p.Rows[0].Max, p.Rows[1].Max = 6, 6, 5 }, scsolve.Optimal},
		{func() { p.Bound(x.Slice(1, 2), 0, 1) }, scsolve.Optimal},
		{func() { p.Minimize(x.Dot([]float64{5, 1, -1})) }, scsolve.Optimal},
		{func() { p.Rows[0].Terms[2].Coef = 2 }, scsolve.Optimal},
		{func() { p.AtMost("ball", model.SumSquares(x), 7) }, scsolve.Optimal},
		{func() { p.Rows[2].Max = 6 }, scsolve.Optimal},
		{func() { p.Maximize(p.Scalar("t")) }, scsolve.Unbounded},
	} {
		step.change()
		if r, _ := resolve(t, s, p); r.Status != step.want {
			t.Fatalf("the status is %v, want %v", r.Status, step.want)
		}
	}
	p.Rows[0].Terms[0].Index = 99
	if _, err := s.Solve(t.Context()); err == nil {
		t.Error("a problem that is no longer valid is solved")
	}
}

func TestASolverAgreesWithFreshSolvesOnEveryCone(t *testing.T) {
	for seed := range uint64(40) {
		p := planted.New(planted.Spec{Seed: seed, Kind: planted.Optimum, Trace: model.FixedTrace, General: seed%2 == 0}).Problem
		s := newSolver(t, p)
		for k := range uint64(3) {
			resolve(t, s, p)
			*p = *planted.Perturb(p, k, 0.01)
		}
	}
}

func BenchmarkControlLoop(b *testing.B) {
	b.Run("Solve", func(b *testing.B) {
		for c := newPlant(8, 3, 20); b.Loop(); {
			r, _ := scsolve.Solve(b.Context(), c.Problem, scsolve.Settings{Eps: 1e-6})
			c.advance(b, r)
		}
	})
	b.Run("Solver", func(b *testing.B) {
		c := newPlant(8, 3, 20)
		for s := newSolver(b, c.Problem); b.Loop(); {
			r, _ := s.Solve(b.Context())
			c.advance(b, r)
		}
	})
}
