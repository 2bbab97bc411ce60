package scsolve_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/model"
)

// eachMethod runs check on a problem for each way of solving, none of which ends in three rounds.
func eachMethod(t *testing.T, check func(*testing.T, *model.Problem, scsolve.Settings)) {
	p := planted.New(planted.Spec{Seed: 1, Kind: planted.Optimum, Trace: model.FixedTrace}).Problem
	t.Run("corrective", func(t *testing.T) { check(t, p, scsolve.Settings{Eps: 1e-6}) })
	t.Run("violated", func(t *testing.T) { check(t, p, scsolve.Settings{Eps: 0.05, Oracle: scsolve.Violated}) })
	t.Run("sketch", func(t *testing.T) { check(t, ringVariable(101), scsolve.Settings{Eps: 1e-4, Seed: 7}) })
}

func TestStoppedSolvesAreUndecided(t *testing.T) {
	eachMethod(t, func(t *testing.T, p *model.Problem, s scsolve.Settings) {
		want := func(ctx context.Context, s scsolve.Settings, reason string, rounds int) {
			t.Helper()
			r, err := scsolve.Solve(ctx, p, s)
			if err != nil {
				t.Fatal(err)
			}
			if r.Status != scsolve.Undecided || !strings.Contains(r.Reason, reason) || r.Rounds > rounds || r.Variables == nil {
				t.Errorf("%v after %d rounds (%s), want %q within %d", r.Status, r.Rounds, r.Reason, reason, rounds)
			}
			if err := scsolve.Verify(p, r); err != nil {
				t.Errorf("%s: %v", reason, err)
			}
		}
		limited := s
		limited.MaxRounds = 2
		want(t.Context(), limited, "round limit", 2)

		limited = s
		limited.TimeLimit, limited.Progress = time.Nanosecond, func(scsolve.Progress) { time.Sleep(time.Millisecond) }
		want(t.Context(), limited, "time limit", math.MaxInt)

		ctx, cancel := context.WithCancel(t.Context())
		s.Progress = func(scsolve.Progress) { cancel() }
		want(ctx, s, "interrupted", 2)
		want(ctx, s, "interrupted", 1)
	})
}

func TestProgressFollowsTheRounds(t *testing.T) {
	eachMethod(t, func(t *testing.T, p *model.Problem, s scsolve.Settings) {
		var last scsolve.Progress
		s.Progress = func(now scsolve.Progress) {
			if now.Round < last.Round || now.Exponentials < last.Exponentials || now.Residual < 0 || now.Gap < 0 {
				t.Errorf("%+v follows %+v", now, last)
			}
			last = now
		}
		if r := solveTo(t, scsolve.Optimal, p, s); last.Round == 0 || last.Round > r.Rounds || last.Exponentials > r.Exponentials {
			t.Errorf("the last report is %+v, of %d rounds and %d exponentials", last, r.Rounds, r.Exponentials)
		}
	})
}

func TestEqualSettingsGiveEqualBits(t *testing.T) {
	eachMethod(t, func(t *testing.T, p *model.Problem, s scsolve.Settings) {
		s.Threads, s.MaxRounds = 2, 40
		answers := make([]string, 4)
		var group sync.WaitGroup
		for i := range answers {
			group.Go(func() {
				if r, err := scsolve.Solve(t.Context(), p, s); err != nil {
					t.Error(err)
				} else {
					answers[i] = fmt.Sprint(r.Rounds, r.Bound, r.Variables, r.Multipliers)
				}
			})
		}
		if group.Wait(); len(slices.Compact(answers)) > 1 {
			t.Error("the answers differ")
		}
	})
}

func TestMemoryLimit(t *testing.T) {
	p, s := ringVariable(601), scsolve.Settings{Eps: 1e-2, MemoryLimit: 4 << 20}
	solveTo(t, scsolve.Optimal, p, s) // a sketch does not hold the block
	p.Trace, s.Blocks = model.Trace{Kind: model.CappedTrace, Value: 2000}, scsolve.DenseBlocks
	for _, s.Oracle = range []scsolve.Oracle{scsolve.Corrective, scsolve.Violated} {
		if _, err := scsolve.Solve(t.Context(), p, s); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%v: %v", s.Oracle, err)
		}
	}
}

func TestViolatedOracleOptimises(t *testing.T) {
	for _, c := range []struct {
		sense model.Sense
		kind  model.TraceKind
		want  float64
	}{
		{model.Min, model.FixedTrace, 1*0.5 + 2*1.5 - 3},
		{model.Min, model.CappedTrace, -3},
		{model.Max, model.FixedTrace, 4*1 + 2*1 - 3},
		{model.Max, model.CappedTrace, 4*1 + 2*1 - 3},
	} {
		p := model.New("")
		x := p.NonNeg("x", 3)
		p.AtMost("cheap", x.At(0), 0.5)
		p.AtMost("dear", x.At(2), 1)
		p.Minimize(x.Dot([]float64{1, 2, 4}).Plus(model.Const(-3)))
		p.Objective.Sense, p.Trace = c.sense, model.Trace{Kind: c.kind, Value: 2}
		r := solveTo(t, scsolve.Optimal, p, scsolve.Settings{Oracle: scsolve.Violated, Eps: 0.005})
		wantOptimum(t, r, c.want)
		if c.sense == model.Min && r.Bound > c.want+1e-9 || c.sense == model.Max && r.Bound < c.want-1e-9 {
			t.Errorf("%+v: the bound is %g", c, r.Bound)
		}
		p.AtLeast("too much", x.Sum(), 2.5)
		solveTo(t, scsolve.Infeasible, p, scsolve.Settings{Oracle: scsolve.Violated, Eps: 0.005})
	}
	eachPlanted(t, 8, []planted.Kind{planted.Optimum}, everyTrace[:2], false, func(t *testing.T, in planted.Instance, want scsolve.Status) {
		wantOptimum(t, solveTo(t, want, in.Problem, scsolve.Settings{Oracle: scsolve.Violated, Eps: 0.05}), in.Objective)
	})
}

func TestRandomLPsAgreeWithTheSimplexMethod(t *testing.T) {
	seen := map[scsolve.Status]int{}
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m, n := 1+rng.IntN(6), 1+rng.IntN(6)
		p := model.New("")
		x := p.NonNeg("x", n)
		a, b, c := mat.NewDense(m, n+m, nil), make([]float64, m), make([]float64, n+m) // with slacks
		for i := range m {
			for j := range n {
				a.Set(i, j, rng.NormFloat64())
				c[j] = rng.NormFloat64()
			}
			a.Set(i, n+i, 1)
			b[i] = rng.NormFloat64() + 0.5
			p.AtMost("", x.Dot(a.RawRowView(i)[:n]), b[i])
		}
		p.Minimize(x.Dot(c[:n]))
		optimum, _, err := lp.Simplex(c, a, b, 1e-10, nil)
		want := scsolve.Optimal
		switch {
		case errors.Is(err, lp.ErrInfeasible):
			want = scsolve.Infeasible
		case errors.Is(err, lp.ErrUnbounded):
			want = scsolve.Unbounded
		case err != nil:
			continue
		}
		seen[want]++
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if r := solveTo(t, want, p, scsolve.Settings{Eps: 1e-6}); want == scsolve.Optimal {
				wantOptimum(t, r, optimum)
			}
		})
	}
	if len(seen) != 3 {
		t.Errorf("the statuses drawn are %v", seen)
	}
}

func TestALargeLimitExcusesNoOtherRow(t *testing.T) {
	p := stated(t, "x in nonneg 4; min x[2]; x[0] + x[1] >= 2; x[0] + 2*x[1] <= 1; x[2] + x[3] == 1e6")
	solveTo(t, scsolve.Infeasible, p, scsolve.Settings{})
}

// The relaxed bisection of a ring is n/4 times the Laplacian's second eigenvalue.
func TestARowThatForcesAFaceCostsFewRounds(t *testing.T) {
	const n = 30
	p := ringVariable(n)
	p.Objective.Sense = model.Min
	balance := model.Row{Name: "balance"}
	for i := range n {
		for j := i; j < n; j++ {
			balance.Terms = append(balance.Terms, model.Term{Index: i*n + j, Coef: -float64(1 + min(j-i, 1))})
		}
	}
	p.Rows = append(p.Rows, balance)
	r := solveTo(t, scsolve.Optimal, p, scsolve.Settings{Eps: 1e-6, MaxRounds: 8})
	wantOptimum(t, r, n*(1-math.Cos(2*math.Pi/n))/2)
}

func TestAContextThatEndsDuringTheSetUpIsNoError(t *testing.T) {
	// The columns are joined at random, so that ordering them takes long enough to be cut short.
	const n = 3000
	p, rng := model.New(""), rand.New(rand.NewPCG(1, 1))
	x := p.NonNeg("x", 3*n)
	for i := range n {
		row := x.At(i)
		for range 6 {
			row = row.Plus(x.At(rng.IntN(3 * n)))
		}
		p.Equal("", row, 1)
	}
	p.Minimize(model.SumSquares(x))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := scsolve.Solve(ctx, p, scsolve.Settings{}); err != nil || r.Status != scsolve.Undecided {
		t.Errorf("the result is %+v, with the error %v", r, err)
	}
}
