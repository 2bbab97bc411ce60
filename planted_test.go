package scsolve_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/model"
)

// solveTo solves p, and requires that status and an answer that Verify accepts.
func solveTo(t *testing.T, want scsolve.Status, p *model.Problem, s scsolve.Settings) *scsolve.Result {
	t.Helper()
	r := solveVerified(t, p, s)
	if r.Status != want {
		t.Fatalf("the status is %v (%s) after %d rounds, want %v", r.Status, r.Reason, r.Rounds, want)
	}
	return r
}

func solveVerified(t *testing.T, p *model.Problem, s scsolve.Settings) *scsolve.Result {
	t.Helper()
	r, err := scsolve.Solve(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	if err := scsolve.Verify(p, r); err != nil {
		t.Fatalf("Verify rejects the %v answer: %v", r.Status, err)
	}
	return r
}

// wantOptimum requires the accuracy that the status optimal promises on a well-posed problem.
func wantOptimum(t *testing.T, r *scsolve.Result, want float64) {
	t.Helper()
	if !(math.Abs(r.Objective-want) <= 10*r.Eps*(1+math.Abs(want))) {
		t.Errorf("the objective is %.12g at eps %g, want %.12g", r.Objective, r.Eps, want)
	}
}

func pointOf(r *scsolve.Result) [][]float64 {
	var point [][]float64
	for _, v := range r.Variables {
		point = append(point, v.Data)
	}
	return point
}

var plantedStatus = map[planted.Kind]scsolve.Status{
	planted.Interior: scsolve.Feasible, planted.Boundary: scsolve.Feasible,
	planted.Infeasible: scsolve.Infeasible, planted.Optimum: scsolve.Optimal,
}

// halfInfeasible is a cycle of kinds whose length shares no factor with the three kinds of trace.
var halfInfeasible = []planted.Kind{planted.Interior, planted.Infeasible, planted.Boundary, planted.Infeasible}

// eachPlanted runs check on count problems that cycle through the kinds and the
// traces. If general is set, half have free variables, bounds and cone constraints.
func eachPlanted(t *testing.T, count int, kinds []planted.Kind, traces []model.TraceKind, general bool,
	check func(*testing.T, planted.Instance, scsolve.Status)) {
	for i := range count {
		spec := planted.Spec{
			Seed: uint64(i), Kind: kinds[i%len(kinds)], Trace: traces[i/len(kinds)%len(traces)],
			General: general && i >= count/2,
		}
		in := planted.New(spec)
		name := fmt.Sprintf("%s,trace=%v,general=%t", in.Problem.Name, in.Problem.Trace, spec.General)
		t.Run(name, func(t *testing.T) { check(t, in, plantedStatus[spec.Kind]) })
	}
}

var everyTrace = []model.TraceKind{model.FixedTrace, model.CappedTrace, model.FreeTrace}

// checkFeasibility solves a problem with no objective, and rechecks its rows without Verify.
func checkFeasibility(t *testing.T, in planted.Instance, want scsolve.Status, s scsolve.Settings) *scsolve.Result {
	t.Helper()
	r := solveTo(t, want, in.Problem, s)
	if want == scsolve.Feasible {
		for i, row := range in.Problem.Rows {
			if v := planted.Evaluate(row.Terms, pointOf(r)); !(v >= row.Min-r.Eps && v <= row.Max+r.Eps) {
				t.Errorf("row %d is %v, outside [%v, %v]", i+1, v, row.Min, row.Max)
			}
		}
	}
	return r
}

func TestPlantedFeasibility(t *testing.T) {
	eachPlanted(t, 200, halfInfeasible, everyTrace, true, func(t *testing.T, in planted.Instance, want scsolve.Status) {
		checkFeasibility(t, in, want, scsolve.Settings{})
	})
}

func TestPlantedOptimum(t *testing.T) {
	eachPlanted(t, 90, []planted.Kind{planted.Optimum}, everyTrace, true, func(t *testing.T, in planted.Instance, want scsolve.Status) {
		wantOptimum(t, solveTo(t, want, in.Problem, scsolve.Settings{Eps: 1e-6}), in.Objective)
	})
}

func TestConesStatedAsConstraintsOnFreeVariables(t *testing.T) {
	variables := []model.Variable{
		{Name: "w", Cone: model.NonNeg, Size: 4}, {Name: "q", Cone: model.SOC, Size: 6},
		{Name: "r", Cone: model.RotatedSOC, Size: 5}, {Name: "s", Cone: model.SOC, Size: 3},
	}
	for seed := range uint64(80) {
		spec := planted.Spec{Seed: seed, Kind: planted.Kind(seed % 4), Variables: variables, Rows: 3 + int(seed%9), General: seed%8 >= 4}
		t.Run(fmt.Sprint(spec.Kind, seed), func(t *testing.T) {
			in := planted.New(spec)
			r := solveTo(t, plantedStatus[spec.Kind], planted.Restate(in.Problem, seed), scsolve.Settings{Eps: 1e-6})
			if spec.Kind == planted.Optimum {
				wantOptimum(t, r, in.Objective)
			}
		})
	}
}

// The regret of T rounds is at most 2√(T ln r) on losses of width one, so an
// oracle that keeps finding a row violated by δ yields a proof by T = 4 (width/δ)² ln r.
func TestViolatedOracleKeepsItsRoundBound(t *testing.T) {
	const eps = planted.Slack / 2
	eachPlanted(t, 200, halfInfeasible, everyTrace[:2], false, func(t *testing.T, in planted.Instance, want scsolve.Status) {
		ratio := 0.0
		for i, row := range in.Problem.Rows {
			largest := 0.0 // a term off the diagonal stands for two coefficients
			for _, term := range row.Terms {
				largest = max(largest, math.Abs(term.Coef)/2)
			}
			for _, limit := range []float64{row.Min, row.Max} {
				if !math.IsInf(limit, 0) {
					ratio = max(ratio, (in.Problem.Trace.Value*in.Norms[i]+math.Abs(limit))/(eps*min(1, largest)))
				}
			}
		}
		bound := int(4 * ratio * ratio * math.Log(float64(in.Rank+1))) // a cap adds one to the rank
		checkFeasibility(t, in, want, scsolve.Settings{Eps: eps, Oracle: scsolve.Violated, MaxRounds: bound})
	})
}

// plantedAnswer returns the planted answer as a result, without a solve.
func plantedAnswer(in planted.Instance, status scsolve.Status) *scsolve.Result {
	r := &scsolve.Result{
		Status: status, Eps: 1e-6, Multipliers: in.Multipliers,
		Objective: math.NaN(), Bound: math.NaN(), Accuracy: math.NaN(),
	}
	if status == scsolve.Optimal {
		r.Objective, r.Bound = in.Objective, in.Objective
	}
	for k, data := range in.Point {
		v := in.Problem.Variables[k]
		r.Variables = append(r.Variables, scsolve.Value{Name: v.Name, Cone: v.Cone, Size: v.Size, Data: data})
	}
	for k, data := range in.ConeMultipliers {
		c := in.Problem.ConeConstraints[k]
		r.ConeMultipliers = append(r.ConeMultipliers, scsolve.Value{Name: c.Name, Cone: c.Cone, Size: c.Size, Data: data})
	}
	return r
}

func TestVerifyAcceptsPlantedAnswers(t *testing.T) {
	kinds := []planted.Kind{planted.Interior, planted.Boundary, planted.Infeasible, planted.Optimum}
	eachPlanted(t, 96, kinds, everyTrace, true, func(t *testing.T, in planted.Instance, status scsolve.Status) {
		if err := scsolve.Verify(in.Problem, plantedAnswer(in, status)); err != nil {
			t.Error(err)
		}
	})
}

func TestVerifyRejectsTampering(t *testing.T) {
	everyEntry := func(change func(float64) float64) func(*scsolve.Result) {
		return func(r *scsolve.Result) {
			for _, v := range r.Variables {
				for i := range v.Data {
					v.Data[i] = change(v.Data[i])
				}
			}
		}
	}
	everyMultiplier := func(factor float64) func(*scsolve.Result) {
		return func(r *scsolve.Result) {
			for i := range r.Multipliers {
				r.Multipliers[i] *= factor
			}
		}
	}
	for _, c := range []struct {
		name   string
		kind   planted.Kind
		tamper func(*scsolve.Result)
	}{
		{"point of another trace", planted.Interior, everyEntry(func(x float64) float64 { return 1.01 * x })},
		{"point outside its cones", planted.Interior, everyEntry(func(x float64) float64 { return -x })},
		{"point with a NaN", planted.Interior, func(r *scsolve.Result) { r.Variables[0].Data[0] = math.NaN() }},
		{"point cut short", planted.Interior, func(r *scsolve.Result) { r.Variables[0].Data = r.Variables[0].Data[1:] }},
		{"point called a proof", planted.Boundary, func(r *scsolve.Result) { r.Status, r.Variables = scsolve.Infeasible, nil }},
		{"proof negated", planted.Infeasible, everyMultiplier(-1)},
		{"proof of zeros", planted.Infeasible, everyMultiplier(0)},
		{"proof of NaNs", planted.Infeasible, everyMultiplier(math.NaN())},
		{"proof without the cut", planted.Infeasible, func(r *scsolve.Result) { r.Multipliers[len(r.Multipliers)-1] = 0 }},
		{"proof cut short", planted.Infeasible, func(r *scsolve.Result) { r.Multipliers = r.Multipliers[1:] }},
		{"objective misreported", planted.Optimum, func(r *scsolve.Result) { r.Objective += 0.1 }},
		{"bound without its multipliers", planted.Optimum, everyMultiplier(0)},
	} {
		t.Run(c.name, func(t *testing.T) {
			for seed := range uint64(5) {
				p := planted.New(planted.Spec{Seed: seed, Kind: c.kind, Trace: model.FixedTrace, Rows: 8}).Problem
				r := solveTo(t, plantedStatus[c.kind], p, scsolve.Settings{})
				if c.tamper(r); scsolve.Verify(p, r) == nil {
					t.Errorf("seed %d: accepted", seed)
				}
			}
		})
	}
	t.Run("point of another problem", func(t *testing.T) {
		spec := planted.Spec{Trace: model.FixedTrace, Rows: 8, Variables: []model.Variable{{Name: "X", Cone: model.PSD, Size: 5}}}
		p := planted.New(spec).Problem
		r := solveTo(t, scsolve.Feasible, p, scsolve.Settings{})
		spec.Seed++
		other := *p
		other.Rows = planted.New(spec).Problem.Rows
		if scsolve.Verify(&other, r) == nil {
			t.Error("accepted")
		}
	})
}

func TestExponentialCounts(t *testing.T) {
	in := planted.Equations(1)
	for _, c := range []struct {
		eps  float64
		most int
	}{{1e-2, 50}, {1e-6, 200}} {
		t.Run(fmt.Sprint(c.eps), func(t *testing.T) {
			r := checkFeasibility(t, in, scsolve.Feasible, scsolve.Settings{Eps: c.eps})
			if r.Exponentials > c.most {
				t.Errorf("took %d exponentials, want at most %d", r.Exponentials, c.most)
			}
		})
	}
}

func TestMaximumAtTraceOneIsTheLargestEigenvalue(t *testing.T) {
	for cone := model.NonNeg; cone <= model.Octonion; cone++ {
		for seed, size := range []int{2, 3, 7} {
			if cone == model.Octonion {
				size = min(size, 3)
			}
			t.Run(fmt.Sprintf("%v-%d", cone, size), func(t *testing.T) {
				in := planted.Eigenvalue(uint64(seed), cone, size)
				wantOptimum(t, solveTo(t, scsolve.Optimal, in.Problem, scsolve.Settings{Eps: 1e-7}), in.Objective)
			})
		}
	}
}

func TestWarmStartHalvesTheExponentials(t *testing.T) {
	variables := []model.Variable{
		{Name: "w", Cone: model.NonNeg, Size: 20}, {Name: "q", Cone: model.SOC, Size: 8},
		{Name: "r", Cone: model.RotatedSOC, Size: 8}, {Name: "X", Cone: model.PSD, Size: 10},
	}
	var ratios []float64
	for seed := range uint64(10) {
		p := planted.New(planted.Spec{Seed: seed, Kind: planted.Optimum, Trace: everyTrace[seed%3], Variables: variables, Rows: 25}).Problem
		earlier := solveTo(t, scsolve.Optimal, p, scsolve.Settings{})
		moved := planted.Perturb(p, seed, 0.01)
		cold := solveTo(t, scsolve.Optimal, moved, scsolve.Settings{})
		warm := solveTo(t, scsolve.Optimal, moved, scsolve.Settings{WarmStart: earlier})
		wantOptimum(t, warm, cold.Objective)
		ratios = append(ratios, float64(warm.Exponentials)/float64(cold.Exponentials))
	}
	slices.Sort(ratios)
	if median := (ratios[4] + ratios[5]) / 2; !(median <= 0.5) {
		t.Errorf("warm over cold exponentials: the median of %.2f is above one half", ratios)
	}
}

func TestWarmStartResumesAStoppedSolve(t *testing.T) {
	eachPlanted(t, 12, []planted.Kind{planted.Optimum}, everyTrace, true, func(t *testing.T, in planted.Instance, want scsolve.Status) {
		whole := solveTo(t, want, in.Problem, scsolve.Settings{Eps: 1e-6})
		stopped := solveTo(t, scsolve.Undecided, in.Problem, scsolve.Settings{Eps: 1e-6, MaxRounds: (whole.Rounds + 1) / 2})
		wantOptimum(t, solveTo(t, want, in.Problem, scsolve.Settings{Eps: 1e-6, WarmStart: stopped}), in.Objective)
	})
}
