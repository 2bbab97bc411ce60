package entropic_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/internal/method/entropic"
	"github.com/scsolve/scsolve/model"
)

func solve(t *testing.T, p *model.Problem, eps float64, want scsolve.Status) *scsolve.Result {
	t.Helper()
	r, err := scsolve.Solve(t.Context(), p, scsolve.Settings{Eps: eps, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if r.Status != want {
		t.Fatalf("%v after %d rounds of %s, want %v: %s", r.Status, r.Rounds, r.Method, want, r.Reason)
	}
	if err := scsolve.Verify(p, r); err != nil {
		t.Error(err)
	}
	return r
}

func TestTheJudgeAcceptsGibbsStates(t *testing.T) {
	entropic.EachFamily(t, func(t *testing.T, rng *rand.Rand, v model.Variable) {
		p, x, _ := entropic.Gibbs(t, rng, v, 5, 0.3, rng.IntN(2) == 0)
		if got := solve(t, p, 1e-9, scsolve.Optimal).Variables[0].Data; !floats.EqualApprox(got, x, 1e-8) {
			t.Errorf("the state is off by %g", floats.Distance(got, x, math.Inf(1)))
		}
	})
}

// An entropy is added to some of the cone variables of a planted problem, which keeps its status.
func TestPlantedProblemsWithAnEntropy(t *testing.T) {
	for seed := range uint64(60) {
		kind, want := planted.Optimum, scsolve.Optimal
		if seed%4 == 0 {
			kind, want = planted.Infeasible, scsolve.Infeasible
		}
		p := planted.New(planted.Spec{Seed: seed, Kind: kind, General: kind == planted.Optimum && seed%5 < 3, Trace: model.TraceKind(seed % 3)}).Problem
		if p.Objective == nil {
			p.Objective = &model.Objective{}
		}
		weight := math.Pow(10, 1-float64(seed%7)/2) * (1 - 2*float64(p.Objective.Sense))
		for k, v := range p.Variables {
			if v.Cone != model.Free && (p.Entropy == nil || (int(seed)+k)%3 > 0) {
				p.Entropy = append(p.Entropy, model.EntropyTerm{Variable: k, Weight: weight})
			}
		}
		t.Run("", func(t *testing.T) { solve(t, p, 1e-6, want) })
	}
}

func TestUnbalancedTransportIsInfeasible(t *testing.T) {
	p, _, _, _ := entropic.Transport(rand.New(rand.NewPCG(1, 1)), 8, 9, 0.1)
	p.Rows[0].Min += 1e-3
	p.Rows[0].Max += 1e-3
	solve(t, p, 1e-6, scsolve.Infeasible)
}

func TestAVariableWithNoEntropyCanRunAway(t *testing.T) {
	for _, cone := range []model.Cone{model.Free, model.NonNeg, model.SOC} {
		gain := model.Term{Variable: 1, Coef: 1}
		p := entropic.MostEntropy(3, entropic.SumTo(1, 3), model.Row{Terms: []model.Term{gain, {Coef: -1}}, Max: math.Inf(1)})
		p.Variables, p.Objective.Terms = append(p.Variables, model.Variable{Name: "gain", Cone: cone, Size: 2}), []model.Term{gain, {Coef: 5}}
		solve(t, p, 1e-6, scsolve.Unbounded)
	}
}

func TestAQuadraticRowLimitsTheEntropy(t *testing.T) {
	p, second := entropic.MostEntropy(2, entropic.SumTo(1, 2), model.Row{Min: math.Inf(-1), Max: 0.04}), model.Entry{Index: 1}
	p.Quadratic = []model.QuadraticTerm{{Row: 1, Left: second, Right: second, Coef: 1}}
	if got := solve(t, p, 1e-8, scsolve.Optimal).Variables[0].Data; !floats.EqualApprox(got, []float64{0.8, 0.2}, 1e-7) {
		t.Errorf("the point is %v", got)
	}
}

func TestEnoughMeasurementsRecoverAPureState(t *testing.T) {
	const n = 8
	rng, state, p := rand.New(rand.NewPCG(1, 1)), make([]float64, n*n), entropic.MostEntropy(n)
	p.Variables[0].Cone, p.Trace = model.PSD, model.Trace{Kind: model.FixedTrace, Value: 1}
	for k := range state {
		state[k] = 1.0 / n
	}
	for range 28 {
		var r model.Row
		for k := range state {
			if coef := rng.NormFloat64(); k/n <= k%n {
				r.Terms, r.Min = append(r.Terms, model.Term{Index: k, Coef: coef}), r.Min+coef/n
			}
		}
		r.Max = r.Min
		p.Rows = append(p.Rows, r)
	}
	if got := solve(t, p, 1e-6, scsolve.Optimal).Variables[0].Data; !floats.EqualApprox(got, state, 1e-5) {
		t.Errorf("the state is off by %g", floats.Distance(got, state, math.Inf(1)))
	}
}
