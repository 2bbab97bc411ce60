package scsolve_test

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/model"
)

var changedProblems = flag.Int("changed", 720, "how many problems TestChangesKeepTheStatus solves")

// changedProblem returns problem number n of an endless list, which runs through
// every change, status, family and eps, and what a solve must find.
func changedProblem(n int) (name string, p *model.Problem, eps float64, want scsolve.Status, optimum float64) {
	seed := uint64(n)
	pick := func(of int) (k int) {
		k, n = n%of, n/of
		return k
	}
	change := planted.Change(pick(4))
	want = [...]scsolve.Status{scsolve.Optimal, scsolve.Feasible, scsolve.Infeasible, scsolve.Unbounded}[pick(4)]
	cone := [...]model.Cone{model.NonNeg, model.SOC, model.PSD}[pick(3)]
	eps = [...]float64{1e-2, 1e-4, 1e-6}[pick(3)]
	spec := planted.Spec{Seed: seed, Kind: planted.Optimum, General: pick(2) == 0, Variables: []model.Variable{
		{Name: "x", Cone: model.NonNeg, Size: 2 + pick(5)}, {Name: "y", Cone: cone, Size: 2 + pick(3)},
	}}
	switch want {
	case scsolve.Feasible:
		spec.Kind = planted.Interior
	case scsolve.Infeasible:
		spec.Kind = planted.Infeasible
	}
	in := planted.New(spec)
	if want == scsolve.Unbounded {
		planted.Unbind(in.Problem, seed)
	}
	optimum = in.Objective + change.Apply(in.Problem, seed)
	return fmt.Sprintf("problem %d (%v, %v, eps %g)", seed, cone, change, eps), in.Problem, eps, want, optimum
}

func TestChangesKeepTheStatus(t *testing.T) {
	undecided := 0
	for n := range *changedProblems {
		name, p, eps, want, optimum := changedProblem(n)
		r, err := scsolve.Solve(t.Context(), p, scsolve.Settings{Eps: eps, Threads: 1})
		switch {
		case err != nil:
			t.Fatalf("%s: %v", name, err)
		case r.Status == scsolve.Undecided:
			undecided++
			t.Logf("%s is undecided, not %v: %s", name, want, r.Reason)
		case r.Status != want:
			t.Errorf("%s is %v, not %v", name, r.Status, want)
		case want == scsolve.Optimal && math.Abs(r.Objective-optimum) > 10*eps*(1+math.Abs(optimum)):
			t.Errorf("%s has the objective %.10g, not %.10g", name, r.Objective, optimum)
		}
	}
	t.Logf("%d of %d are undecided", undecided, *changedProblems)
	if 1000*(undecided-1) >= *changedProblems {
		t.Error("that is above one in a thousand")
	}
}
