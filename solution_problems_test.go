package scsolve_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/parser"
)

// solveExampleProblem solves a file, and checks the answer as it comes back from a solution file.
func solveExampleProblem(t *testing.T, path string, s scsolve.Settings) *scsolve.Result {
	t.Helper()
	p, err := parser.ReadFile(path, parser.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := scsolve.Solve(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	if err := scsolve.Verify(p, throughSolutionFile(t, p, r)); err != nil {
		t.Error(err)
	}
	return r
}

func TestExampleProblems(t *testing.T) {
	// The optimum of lp.toml is that of its best vertex, and those of portfolio.toml and
	// control.toml are Clarabel's; the others have closed forms.
	answers := map[string]struct {
		status   scsolve.Status
		optimum  float64
		violated bool // the violated oracle takes it
	}{
		"lp.toml":         {scsolve.Optimal, 0.32745, true},
		"socp.toml":       {scsolve.Feasible, 0, true},
		"sdp.toml":        {scsolve.Optimal, 2.45, true},
		"mixed.toml":      {scsolve.Optimal, 0.452308207, true},
		"infeasible.toml": {scsolve.Infeasible, 0, true},
		"tomography.toml": {scsolve.Feasible, 0, true},
		"lmi.toml":        {scsolve.Optimal, 0.5, false},
		"portfolio.toml":  {scsolve.Optimal, 0.0462116, false},
		"lasso.toml":      {scsolve.Optimal, 10.25, false},
		"control.toml":    {scsolve.Optimal, 66.458969, false},
		"maxent.toml":     {scsolve.Optimal, -0.8*math.Log(0.8) - 0.2*math.Log(0.2), false},
	}
	paths, err := filepath.Glob("problems/*.toml")
	if err != nil || len(paths) != len(answers) {
		t.Fatalf("%d files for %d answers: %v", len(paths), len(answers), err)
	}
	for _, path := range paths {
		want := answers[filepath.Base(path)]
		for _, s := range []scsolve.Settings{{Eps: 1e-6}, {Eps: 1e-2, Oracle: scsolve.Violated}} {
			if s.Oracle == scsolve.Violated && !want.violated {
				continue
			}
			t.Run(filepath.Base(path)+"/"+s.Oracle.String(), func(t *testing.T) {
				r := solveExampleProblem(t, path, s)
				if r.Status != want.status || r.Rounds == 0 {
					t.Errorf("%v after %d rounds (%s), want %v after some", r.Status, r.Rounds, r.Reason, want.status)
				}
				if r.Status == scsolve.Optimal && math.Abs(r.Objective-want.optimum) > 10*s.Eps*(1+want.optimum) {
					t.Errorf("the objective is %v, want %v", r.Objective, want.optimum)
				}
			})
		}
	}
}

func TestTomographyRecoversTheState(t *testing.T) {
	rho := solveExampleProblem(t, "problems/tomography.toml", scsolve.Settings{Eps: 1e-6}).Value("rho").Data
	for i, want := range []float64{0.74, 0.18, 0.18, 0.26, 0, -0.3, 0.3, 0} {
		if math.Abs(rho[i]-want) > 1e-5 {
			t.Errorf("entry %d is %v, want %v", i, rho[i], want)
		}
	}
}
