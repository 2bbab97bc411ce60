package scsolve_test

import (
	"fmt"
	"testing"

	"github.com/scsolve/scsolve"
)

// These are problems in the units that people have them in.
var fieldCases = []struct {
	name, problem string
	status        scsolve.Status
	optimum       float64
}{
	{"a conflict beside a budget", "x in nonneg 3; min x[2]; x[0] + x[1] <= 1; x[0] + x[1] >= 1.5; 1e6*x[0] + x[2] >= 7e11", scsolve.Infeasible, 0},
	{"balls beside a budget", "x in free 3; min x[2]; norm([x[0], x[1]]) <= 1; norm([x[0] - 2, x[1] - 2]) <= 1; x[2] >= 3e10", scsolve.Infeasible, 0},
	{"covariances beside a budget", `x in free 2; min x[1]; psd [["1", "x[0]"], ["x[0]", "4"]]; x[0] >= 2.5; x[1] >= 1e12`, scsolve.Infeasible, 0},
	{"a schedule in Unix time", "t in free 2; min t[1]; t[0] >= 1.8e9; t[1] - t[0] >= 90; t[1] <= 1.8e9 + 60", scsolve.Infeasible, 0},
	{"short by a hair", "x in nonneg 2; min x[0]; x[0] <= 3e7; x[1] <= 4e7; x[0] + x[1] >= 7e7 + 1", scsolve.Infeasible, 0},
	{"two sites on a map", "x in free 3; min x[2]; norm([x[0] - 6e5, x[1] - 5e6]) <= x[2]; norm([x[0] - 6e5 - 16, x[1] - 5e6 - 12]) <= x[2]", scsolve.Optimal, 10},
	{"a chain of units", "x in nonneg 4; min x[3]; x[0] >= 2; x[1] >= 1e5*x[0]; x[2] >= 1e6*x[1]; x[3] >= 1e7*x[2]", scsolve.Optimal, 2e18},
	{"a stand-in for no bound", "x in free 2; max x[0]; norm(x) <= 3; x[1] <= 1e15", scsolve.Optimal, 3},
	{"a large square in disguise", "x in free 2; min x[1]; norm([1 - x[1], 2*x[0]]) <= 1 + x[1]; x[0] >= 4e4", scsolve.Optimal, 1.6e9},
	{"a small square in disguise", "x in free 2; max 1000*x[0]; norm([1 - x[1], 2*x[0]]) <= 1 + x[1]; x[1] <= 4e-6", scsolve.Optimal, 2},
	{"a flat parabola", "x in free 2; min x[1] - x[0]; norm([1 - x[1], 0.001*x[0]]) <= 1 + x[1]", scsolve.Optimal, -1e6},
	{"a slow ray", "x in free 2; min 0.9999*x[0] - x[1]; norm([x[1], 1]) <= x[0]", scsolve.Unbounded, 0},
	// x⁴ - 2x² - t is a sum of squares.
	{"a sum of squares", "G in psd 3; t in free 1; max t[0]; G[0,0] + t[0] == 0; G[0,1] == 0; 2*G[0,2] + G[1,1] == -2; G[1,2] == 0; G[2,2] == 1", scsolve.Optimal, -1},
	{"rounding for zero in a limit", "x in nonneg 3; max x[2]; x[0] - x[1] >= 0; x[1] - x[0] >= 1e-15; x[0] + x[2] <= 50; 0*x[0] == 3e-16", scsolve.Optimal, 50},
	{"a conflict in tiny units", "x in nonneg 2; min x[0]; x[0] + x[1] <= 1e-15; x[0] + 2*x[1] >= 3e-15", scsolve.Infeasible, 0},
}

func TestProblemsInEverydayUnits(t *testing.T) {
	for _, c := range fieldCases {
		for _, eps := range []float64{1e-2, 1e-4, 1e-6} {
			t.Run(fmt.Sprintf("%s at %g", c.name, eps), func(t *testing.T) {
				if r := solveTo(t, c.status, stated(t, c.problem), scsolve.Settings{Eps: eps}); c.status == scsolve.Optimal {
					wantOptimum(t, r, c.optimum)
				}
			})
		}
	}
}
