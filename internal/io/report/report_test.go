package report

import (
	"math"
	"strings"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
)

func wantInOrder(t *testing.T, r *Report, parts ...string) {
	t.Helper()
	var out strings.Builder
	if err := r.Write(&out); err != nil {
		t.Fatal(err)
	}
	rest := out.String()
	if strings.ContainsAny(rest, "\x1b\r") || strings.Contains(rest, "NaN") {
		t.Errorf("the report is not plain text: %q", rest)
	}
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("%q is missing or out of order in\n%s", part, out.String())
		}
	}
}

func TestProofIsOrderedByWeightWhateverTheUnits(t *testing.T) {
	times := func(coef float64) []model.Term { return []model.Term{{Coef: coef}} }
	p := &model.Problem{
		Rows: []model.Row{
			{Name: "grams\x1b[2J", Terms: times(1000), Min: 5},
			{Name: "unused", Terms: times(1)},
			{Terms: times(-1), Max: 2},
			{Name: "slight", Terms: times(1)},
		},
		ConeConstraints: []model.ConeConstraint{{Name: "risk", Cone: model.SOC, Size: 2}},
	}
	result := &scsolve.Result{
		Status: scsolve.Infeasible, Multipliers: []float64{0.012, 0, -3, 1e-9},
		ConeMultipliers: []scsolve.Value{{Data: []float64{4, 3}}},
	}
	wantInOrder(t, Solve(p, result),
		`60.0%  grams\x1b[2J (at least 5)`, "25.0%  risk (soc)", "15.0%  row 3 (at most 2)", "and 1 more")
}

func TestPointsAndBounds(t *testing.T) {
	p := &model.Problem{Name: "a\rb", Objective: &model.Objective{Sense: model.Max}, Trace: model.Trace{Kind: model.CappedTrace, Value: 2}}
	result := &scsolve.Result{
		Status: scsolve.Optimal, Objective: 1.5, Bound: 1.75, Accuracy: math.NaN(), Worst: "budget", MaxViolation: 1e-5,
		Variables: []scsolve.Value{
			{Name: "w", Cone: model.NonNeg, Size: 2, Data: []float64{0.25, math.Copysign(0, -1)}},
			{Name: "X", Cone: model.PSD, Size: 2, Factor: []float64{1, -2}},
			{Name: "H", Cone: model.Hermitian, Size: 2, Data: []float64{1, 0, 0, 1, 0, 0.5, -0.5, 0}},
		},
	}
	wantInOrder(t, Solve(p, result), "at most 2", "1.5 (max)", "1.75", "are  proved", "budget, violated by 1e-05",
		"w = [0.25, 0]\nX =\n   1  -2\n  -2   4\n", "H, i part =\n     0   0.5\n  -0.5     0\n")

	result.Estimated, result.Variables[1].Size = true, 1000
	wantInOrder(t, Solve(p, result), "Lanczos estimate", "too many to show")
}
