package driver

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/model"
)

// theta is Lovász's number of a random graph, whose edges are that share of the pairs.
func theta(n int, share float64) *model.Problem {
	rng := rand.New(rand.NewPCG(1, 1))
	p := &model.Problem{
		Variables: []model.Variable{{Name: "X", Cone: model.PSD, Size: n}},
		Trace:     model.Trace{Kind: model.FixedTrace, Value: 1}, Objective: &model.Objective{Sense: model.Max},
	}
	for i := range n {
		p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: i*n + i, Coef: 1})
		for j := i + 1; j < n; j++ {
			if p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: i*n + j, Coef: 2}); rng.Float64() < share {
				p.Rows = append(p.Rows, model.Row{Terms: []model.Term{{Index: i*n + j, Coef: 1}}})
			}
		}
	}
	return p
}

func TestTheStructureChoosesTheMethod(t *testing.T) {
	feasibility := planted.New(planted.Spec{Seed: 1, Kind: planted.Interior, Trace: model.FixedTrace}).Problem
	entropy := floor()
	entropy.Entropy = []model.EntropyTerm{{Weight: 1}}
	for name, c := range map[string]struct {
		problem *model.Problem
		oracle  Oracle
		want    string
	}{
		"a linear program":      {floor(), AnyOracle, "recentred"},
		"trace-one feasibility": {feasibility, AnyOracle, "fixed-frame"},
		"few rows":              {theta(50, 0.1), AnyOracle, "recentred"},
		"many rows":             {theta(50, 0.45), AnyOracle, "fixed-frame"},
		"an entropy":            {entropy, AnyOracle, "entropic"},
		"forced to be fixed":    {floor(), FixedFrame, "fixed-frame"},
		"forced to recentre":    {feasibility, Recentred, "recentred"},
	} {
		s := settings(1e-4)
		s.Oracle, s.Blocks = c.oracle, Dense
		if o, err := Solve(t.Context(), c.problem, s); err != nil || o.Status == Undecided || strings.Join(o.Methods, ", ") != c.want {
			t.Errorf("%s: got %+v and the error %v, want a decision by %s", name, o, err, c.want)
		}
	}
}

// Each term moves floor's optimum from 1, so a method that overlooked it would show.
func TestNoTermIsOverlooked(t *testing.T) {
	square, entropy, outer := floor(), floor(), floor()
	square.Quadratic = []model.QuadraticTerm{{Row: model.InObjective, Coef: 2}}
	entropy.Entropy = []model.EntropyTerm{{Weight: 2, Reference: []float64{1 / math.E}}}
	outer.Variables[0].Cone, outer.Outer = model.PSD, []model.OuterTerm{{Row: model.InObjective, Vector: []float64{1}, Coef: 2}}
	for name, p := range map[string]*model.Problem{"square": square, "entropy": entropy, "outer": outer} {
		p.Trace = model.Trace{Kind: model.CappedTrace, Value: 2}
		for oracle := range FixedFrame + 1 {
			s := settings(1e-2)
			s.Oracle = oracle
			switch o, err := Solve(t.Context(), p, s); {
			case err != nil && (oracle == AnyOracle || !strings.Contains(err.Error(), "takes")):
				t.Errorf("%s, oracle %d: %v", name, oracle, err)
			case err == nil && (o.Status != Optimal || math.Abs(o.Measures.Objective-3) > 0.2):
				t.Errorf("%s, oracle %d: status %d at %g, want 3", name, oracle, o.Status, o.Measures.Objective)
			}
		}
	}
}

func TestATighterEpsIsNoWorseAndEndsByItself(t *testing.T) {
	for _, oracle := range []Oracle{AnyOracle, FixedFrame} {
		for seed := range uint64(7) {
			p, last := planted.New(planted.Spec{Seed: seed, Kind: planted.Optimum, General: seed%2 == 0}).Problem, math.Inf(1)
			for _, eps := range []float64{1e-2, 1e-4, 1e-7, 1e-10, 1e-17} {
				s := settings(eps)
				s.Oracle = oracle
				o, err := Solve(t.Context(), p, s)
				if err != nil {
					t.Fatal(err)
				}
				if got := o.Measures.Error(); got > last || o.Rounds > 600 {
					t.Errorf("oracle %d, seed %d: eps %g gave %g in %d rounds, and a looser one met %g", oracle, seed, eps, got, o.Rounds, last)
				}
				if o.Status == Optimal {
					last = eps
				}
			}
		}
	}
}

func TestRegretIsWithinItsBound(t *testing.T) {
	p := planted.New(planted.Spec{Seed: 3, Kind: planted.Optimum, Trace: model.FixedTrace}).Problem
	entropy := floor()
	entropy.Entropy = []model.EntropyTerm{{Weight: 1}}
	for oracle, p := range map[Oracle]*model.Problem{FixedFrame: p, Violated: p, AnyOracle: entropy} {
		s, largest := settings(0.05), 0.0
		s.Oracle, s.Regret, s.Progress = oracle, true, func(now Progress) {
			if largest = max(largest, now.Regret); !(now.Regret <= now.RegretBound) {
				t.Errorf("%s, round %d: the regret is %g, and its bound %g", now.Method, now.Rounds, now.Regret, now.RegretBound)
			}
		}
		if _, err := Solve(t.Context(), p, s); err != nil || largest <= 0 {
			t.Errorf("oracle %d: the largest regret is %g, with the error %v", oracle, largest, err)
		}
	}
}

func TestAFactorGivesWayToTheFixedFrameSooner(t *testing.T) {
	p := theta(100, 0.5)
	f := newForecast(p, newDriver(p, Settings{Settings: method.Settings{Threads: 1, MemoryLimit: 1 << 30}}).formOf(p), 1e-6, 1<<30)
	if spent := f.byForm().flops; f.byForm().share != fixedShare || !(spent < f.whole/5) || !f.exhausted(spent) || f.exhausted(spent/10) {
		t.Errorf("the fixed frame is expected to take %g flops, and the recentred one %g", spent, f.whole)
	}
}
