package scsolve_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/parser"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// stated reads a problem from clauses joined by semicolons: "NAME in CONE SIZE",
// "trace VALUE", "min EXPR", "max EXPR", "psd MATRIX", or a constraint's expression.
func stated(t *testing.T, clauses string) *model.Problem {
	t.Helper()
	trace, body := `"free"`, ""
	for clause := range strings.SplitSeq(clauses, "; ") {
		first, rest, _ := strings.Cut(clause, " ")
		switch words := strings.Fields(clause); {
		case first == "trace":
			trace = rest
		case first == "min" || first == "max":
			body += fmt.Sprintf("[objective]\nsense = %q\nexpr = %q\n", first, rest)
		case first == "psd":
			body += fmt.Sprintf("[[constraint]]\npsd = %s\n", rest)
		case words[1] == "in":
			body += fmt.Sprintf("[[variable]]\nname = %q\ncone = %q\nsize = %s\n", first, words[2], words[3])
		default:
			body += fmt.Sprintf("[[constraint]]\nexpr = %q\n", clause)
		}
	}
	p, err := parser.Read(strings.NewReader("trace = "+trace+"\n"+body), "edge.toml", parser.Options{Format: parser.TOML})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// hyperbola asks for x <= 10 and y <= 5 with yz >= 1 and x >= kz, which needs k <= 50.
func hyperbola(k string) string {
	return `x in free 3; 0 <= x[0] <= 10; 0 <= x[1] <= 5; psd [["x[1]", "1"], ["1", "x[2]"]]; x[0] >= ` + k + `*x[2]`
}

var edgeCases = []struct {
	name, problem string
	status        scsolve.Status
	optimum       float64
	point         []float64 // the first variable, if it is unique
}{
	{"infeasible, not unbounded", "x in free 2; min -x[0] - x[1]; x[0] >= 0; x[0] <= -1", scsolve.Infeasible, 0, nil},
	{"unbounded, not infeasible", "x in free 3; min 2*x[0] - 9*x[1] + x[2]; x[1] == x[0] + x[2]; x[0] >= 1; x[1] >= 1; x[2] >= 1", scsolve.Unbounded, 0, nil},
	{"a free cost and no rows", "x in free 2; min 3*x[1]", scsolve.Unbounded, 0, nil},
	{"a gain along equations", "x in free 3; min x[0]; x[0] + 2*x[1] - x[2] == 1; 3*x[0] - x[1] + 0.7*x[2] == 2", scsolve.Unbounded, 0, nil},
	{"a gain beside a cone", "x in free 3; min x[0] + x[2]; norm([x[0] - 0.3*x[1], 1]) <= x[2]", scsolve.Unbounded, 0, nil},
	{"a gain beside a square", "x in free 2; min (x[0] - 0.3*x[1])^2 + x[1]", scsolve.Unbounded, 0, nil},
	{"equations that clash", "x in free 2; min x[0]^2 + x[1]^2; x[0] + 0.3*x[1] == 1; x[0] - 0.7*x[1] == 0; 2*x[0] + 0.1*x[1] == 5", scsolve.Infeasible, 0, nil},
	{"zero equals one beside a square", "x in free 2; min x[0]^2 + x[1]^2; x[0] + x[1] == 1; 0*x[0] == 1", scsolve.Infeasible, 0, nil},
	{"range", "x in free 2; max x[0] + x[1]; 3 <= x[0] + x[1] <= 8; x[0] >= 0; x[1] >= 0", scsolve.Optimal, 8, nil},
	{"barely feasible", hyperbola("49.9"), scsolve.Feasible, 0, nil},
	{"barely infeasible", hyperbola("50.1"), scsolve.Infeasible, 0, nil},
	{"far bound", "x in free 1; min -x[0]; 0 <= x[0] <= 1e9", scsolve.Optimal, -1e9, nil},
	{"far point", "x in free 1; x[0] >= 1e9", scsolve.Feasible, 0, nil},
	{"no rows", "x in nonneg 2; max -x[0] - x[1]", scsolve.Optimal, 0, []float64{0, 0}},
	{"no rows, signs as rows", "x in free 2; max -x[0] - x[1]; x[0] >= 0; x[1] >= 0", scsolve.Optimal, 0, []float64{0, 0}},
	{"no rows, trace one", "X in psd 2; q in soc 3; w in nonneg 1; trace 1", scsolve.Feasible, 0, []float64{0.2, 0, 0, 0.2}},
	{"rank one", "x in nonneg 1; trace 1", scsolve.Feasible, 0, []float64{1}},
	{"zero equals zero", "x in nonneg 2; min x[0] + 2*x[1]; 0*x[0] == 0; x[0] + x[1] == 1", scsolve.Optimal, 1, []float64{1, 0}},
	{"zero equals one", "x in nonneg 2; min x[0] + 2*x[1]; 0*x[0] == 1; x[0] + x[1] == 1", scsolve.Infeasible, 0, nil},
	{"the same row twice", "x in nonneg 2; min x[0] + 2*x[1]; x[0] + x[1] == 1; x[0] + x[1] == 1", scsolve.Optimal, 1, []float64{1, 0}},
	{"dependent rows", "x in nonneg 2; x[0] + x[1] == 3; x[0] - x[1] == 1; 2*x[0] == 4", scsolve.Feasible, 0, []float64{2, 1}},
	{"off-diagonal entry", "X in psd 2; max X[0,1]; X[0,0] == 1; X[1,1] == 1", scsolve.Optimal, 1, []float64{1, 1, 1, 1}},
	{"SOC of trace one", "q in soc 3; trace 1; max q[1]", scsolve.Optimal, 0.5, nil},
	{"rotated SOC", "r in rsoc 4; max r[2] + r[3]; r[0] == 2; r[1] == 1", scsolve.Optimal, 2 * math.Sqrt2, nil},
	{"huge cost", "X in psd 2; trace 1; min 1e6*X[0,0] - 1e6*X[1,1]", scsolve.Optimal, -1e6, []float64{0, 0, 0, 1}},
	{"SOC cost with no vector part", "q in soc 3; w in nonneg 1; trace 1; min 2*q[0] + 3*w[0]", scsolve.Optimal, 1, []float64{0.5, 0, 0}},
	{"repeated eigenvalues", "X in psd 3; trace 1; min X[0,0] + X[1,1] + 2*X[2,2]", scsolve.Optimal, 1, nil},
}

func TestEdgeCases(t *testing.T) {
	for _, c := range edgeCases {
		for _, eps := range []float64{1e-4, 1e-7} {
			t.Run(fmt.Sprintf("%s at %g", c.name, eps), func(t *testing.T) {
				r := solveTo(t, c.status, stated(t, c.problem), scsolve.Settings{Eps: eps})
				if c.status == scsolve.Optimal {
					wantOptimum(t, r, c.optimum)
				}
				if c.point != nil && !floats.EqualApprox(r.Variables[0].Data, c.point, 100*eps) {
					t.Errorf("the point is %v, want %v", r.Variables[0].Data, c.point)
				}
			})
		}
	}
}

// Verify, which solveVerified calls, is the judge of whatever is claimed here.
func TestEdgeOfFeasibility(t *testing.T) {
	if r := solveVerified(t, stated(t, hyperbola("50.00001")), scsolve.Settings{}); r.Status == scsolve.Unbounded {
		t.Error("a problem with no objective is unbounded")
	}
	if r := solveVerified(t, stated(t, hyperbola("49.99999")), scsolve.Settings{Eps: 1e-9}); r.Status == scsolve.Infeasible {
		t.Error("a feasible problem is proved infeasible")
	}
	r := solveVerified(t, stated(t, "X in psd 2; X[0,0] == 0; X[0,1] == 1"), scsolve.Settings{})
	if r.Status != scsolve.Feasible && r.Status != scsolve.Undecided {
		t.Errorf("a problem with neither a point nor a proof is %v", r.Status)
	}
}

func TestEdgeStandInsForNoBound(t *testing.T) {
	for _, upper := range []float64{math.Inf(1), 1e20, 1e30} {
		asRow := stated(t, "x in free 1; min x[0]; x[0] >= 1; x[0] <= 2")
		asRow.Rows[1].Max = upper
		asBound := stated(t, "x in free 1; min x[0]")
		asBound.Variables[0].Lower, asBound.Variables[0].Upper = []float64{1}, []float64{upper}
		wantOptimum(t, solveTo(t, scsolve.Optimal, asRow, scsolve.Settings{}), 1)
		wantOptimum(t, solveTo(t, scsolve.Optimal, asBound, scsolve.Settings{}), 1)
	}
}

func TestEdgeLargestEigenvalueAsLMI(t *testing.T) {
	c := mat.NewSymDense(4, []float64{1, 2, 3, 4, 2, -5, 6, 7, 3, 6, 8, -9, 4, 7, -9, 10})
	var eigen mat.EigenSym
	if !eigen.Factorize(c, false) {
		t.Fatal("no eigenvalues")
	}
	p := stated(t, `t in free 1; min t[0]; psd [["t[0] - 1", "-2", "-3", "-4"], ["-2", "t[0] + 5", "-6", "-7"], `+
		`["-3", "-6", "t[0] - 8", "9"], ["-4", "-7", "9", "t[0] - 10"]]`)
	wantOptimum(t, solveTo(t, scsolve.Optimal, p, scsolve.Settings{Eps: 1e-7}), floats.Max(eigen.Values(nil)))
}

func scaleTerms(terms []model.Term, factor float64) {
	for i := range terms {
		terms[i].Coef *= factor
	}
}

// rescalings each change a problem's units, and not its status.
var rescalings = map[string]func(p *model.Problem, factor float64){
	"cost": func(p *model.Problem, factor float64) {
		if p.Objective != nil {
			scaleTerms(p.Objective.Terms, factor)
		}
	},
	"last row": func(p *model.Problem, factor float64) {
		if len(p.Rows) > 0 {
			row := &p.Rows[len(p.Rows)-1]
			scaleTerms(row.Terms, factor)
			row.Min, row.Max = row.Min*factor, row.Max*factor
		}
	},
	"right-hand sides": func(p *model.Problem, factor float64) {
		p.Trace.Value *= factor
		for i := range p.Rows {
			p.Rows[i].Min *= factor
			p.Rows[i].Max *= factor
		}
		for _, c := range p.ConeConstraints {
			for i := range c.Constants {
				c.Constants[i].Value *= factor
			}
		}
	},
}

func TestEdgeUnitsDoNotChangeTheStatus(t *testing.T) {
	check := func(name string, want scsolve.Status, build func(*testing.T) *model.Problem) {
		for part, rescale := range rescalings {
			for _, factor := range []float64{1e6, 1e-6} {
				t.Run(fmt.Sprintf("%s, %s times %g", name, part, factor), func(t *testing.T) {
					p := build(t)
					rescale(p, factor)
					solveTo(t, want, p, scsolve.Settings{})
				})
			}
		}
	}
	for _, c := range edgeCases {
		check(c.name, c.status, func(t *testing.T) *model.Problem { return stated(t, c.problem) })
	}
	for seed := range uint64(12) {
		spec := planted.Spec{Seed: seed, Kind: planted.Kind(seed % 4), Trace: everyTrace[seed%3]}
		check(fmt.Sprintf("%v-%d", spec.Kind, seed), plantedStatus[spec.Kind], func(*testing.T) *model.Problem { return planted.New(spec).Problem })
	}
}

func TestEdgeFaultsNameTheirPlace(t *testing.T) {
	const base = "w in nonneg 2; trace 1; w[0] >= 0.7"
	for _, c := range []struct {
		spoil func(*model.Problem, *scsolve.Settings)
		place string
	}{
		{func(p *model.Problem, _ *scsolve.Settings) { p.Rows[0].Terms[0].Coef = math.NaN() }, "row 1"},
		{func(p *model.Problem, _ *scsolve.Settings) { p.Rows[0].Terms[0].Index = 2 }, "row 1"},
		{func(p *model.Problem, _ *scsolve.Settings) { p.Variables[0].Size = 0 }, `"w"`},
		{func(_ *model.Problem, s *scsolve.Settings) { s.Eps = math.NaN() }, "Eps"},
		{func(_ *model.Problem, s *scsolve.Settings) { s.Eps = -1 }, "Eps"},
	} {
		p, s := stated(t, base), scsolve.Settings{}
		c.spoil(p, &s)
		if _, err := scsolve.Solve(t.Context(), p, s); err == nil || !strings.Contains(err.Error(), c.place) {
			t.Errorf("got the error %v, want one that names %s", err, c.place)
		}
	}

	earlier := solveTo(t, scsolve.Feasible, stated(t, base), scsolve.Settings{})
	for other, mismatch := range map[string]string{
		"w in nonneg 3; trace 1; w[0] >= 0.7": `"w"`,
		"w in soc 2; trace 1; w[1] >= 0.2":    `"w"`,
		"v in nonneg 2; trace 1; v[0] >= 0.7": `"v"`,
		base + "; w[1] >= 0.1":                "row",
	} {
		_, err := scsolve.Solve(t.Context(), stated(t, other), scsolve.Settings{WarmStart: earlier})
		if err == nil || !strings.Contains(err.Error(), mismatch) {
			t.Errorf("a warm start for %q gave the error %v, want one that names %s", other, err, mismatch)
		}
	}
}

func TestEdgeSolvesAtOnceAreIdentical(t *testing.T) {
	for seed := range uint64(4) {
		spec := planted.Spec{Seed: seed, Kind: planted.Kind(seed), Trace: everyTrace[seed%3], General: true}
		shared := planted.New(spec).Problem
		answers := make([]string, 6)
		var group sync.WaitGroup
		for i := range answers {
			group.Go(func() {
				r, err := scsolve.Solve(t.Context(), shared, scsolve.Settings{})
				if err != nil {
					t.Error(err)
					return
				}
				r.Elapsed = 0
				answers[i] = fmt.Sprintf("%+v", *r) // prints every bit of a number, and NaN as equal to NaN
			})
		}
		group.Wait()
		if distinct := slices.Compact(answers); len(distinct) > 1 {
			t.Errorf("%s: the answers differ:\n%s\n%s", shared.Name, distinct[0], distinct[1])
		}
		if !reflect.DeepEqual(shared, planted.New(spec).Problem) {
			t.Errorf("%s: Solve changed the problem", shared.Name)
		}
	}
}
