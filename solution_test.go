package scsolve_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/parser"
)

// frozenFiles returns the problem and the text of the solution that version 1 wrote.
func frozenFiles(t testing.TB) (*model.Problem, string) {
	t.Helper()
	p, err := parser.ReadFile("testdata/version1.toml", parser.Options{})
	text, readErr := os.ReadFile("testdata/version1.json")
	if err := errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	return p, string(text)
}

func solutionFromText(text string, p *model.Problem) (*scsolve.Result, error) {
	return scsolve.ReadSolution(strings.NewReader(text), "s.json", p, scsolve.ReadOptions{})
}

// checkSameResult compares printed forms, in which NaN equals NaN and -0 differs from 0.
func checkSameResult(t *testing.T, got, want *scsolve.Result) {
	t.Helper()
	if a, b := fmt.Sprintf("%#v", got), fmt.Sprintf("%#v", want); a != b {
		t.Fatalf("got  %s\nwant %s", a, b)
	}
}

func throughSolutionFile(t *testing.T, p *model.Problem, r *scsolve.Result) *scsolve.Result {
	t.Helper()
	var text strings.Builder
	if err := scsolve.WriteSolution(&text, p, r); err != nil {
		t.Fatal(err)
	}
	got, err := solutionFromText(text.String(), p)
	if err != nil {
		t.Fatalf("%v in\n%s", err, &text)
	}
	return got
}

func TestVersion1FilesOpenWhole(t *testing.T) {
	p, text := frozenFiles(t)
	got, err := solutionFromText(text, p)
	if err != nil {
		t.Fatal(err)
	}
	checkSameResult(t, got, &scsolve.Result{
		Status: scsolve.Optimal, Reason: "the point and the multipliers meet eps", Eps: 1e-4, Rule: 1,
		Objective: 2.5, Bound: 2.5, Worst: "dense", Rounds: 7, Exponentials: 12, Elapsed: time.Second / 4, Step: 81,
		Variables: []scsolve.Value{
			{Name: "x", Cone: model.Free, Size: 2, Data: []float64{1, 1}},
			{Name: "unit cost", Cone: model.NonNeg, Size: 1, Data: []float64{1}},
			{Name: "q", Cone: model.SOC, Size: 2, Data: []float64{2, -1}},
			{Name: "X", Cone: model.PSD, Size: 2, Data: []float64{2, 1, 1, 3}},
			{Name: "V", Cone: model.PSD, Size: 2, Factor: []float64{1, 2}},
			{Name: "H", Cone: model.Hermitian, Size: 2, Data: []float64{1, 0, 0, 1, 0, 0.5, -0.5, 0}},
		},
		Multipliers: []float64{0, 0},
		ConeMultipliers: []scsolve.Value{
			{Name: "ball", Cone: model.SOC, Size: 3, Data: []float64{0, 0, 0}},
			{Name: "dense", Cone: model.PSD, Size: 2, Data: []float64{1, -1, -1, 1}},
			{Name: "Y", Cone: model.NonNeg, Size: 2, Data: []float64{0, 0}},
		},
	})
	if len(p.Rows) != 2 || len(p.Rows[0].Terms) != 4 || p.Trace.String() != "at most 100" || p.Variables[0].Upper[0] != 5 {
		t.Errorf("the problem is %+v", p)
	}
	if err := scsolve.Verify(p, got); err != nil {
		t.Error(err)
	}
}

func TestSolutionOfTheManualVerifies(t *testing.T) {
	page, err := os.ReadFile("docs/solutions.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := regexp.MustCompile("(?s)```json(.*?)```.*```toml(.*?)```").FindStringSubmatch(string(page))
	p, err := parser.Read(strings.NewReader(blocks[2]), "p.toml", parser.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := solutionFromText(blocks[1], p)
	if err != nil {
		t.Fatal(err)
	}
	if err := scsolve.Verify(p, r); err != nil {
		t.Error(err)
	}
}

func TestSolutionRoundTripIsExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	number := func() float64 {
		return []float64{0, math.Copysign(0, -1), 5e-324, math.MaxFloat64, 1e21, rng.NormFloat64(), rng.Float64() / 1e9}[rng.IntN(7)]
	}
	value := func(name string, cone model.Cone, size int) scsolve.Value {
		v := scsolve.Value{Name: name, Cone: cone, Size: size}
		numbers, count := &v.Data, cone.Len(size)
		if (cone == model.PSD || cone == model.Hermitian) && rng.IntN(2) == 0 {
			numbers, count = &v.Factor, cone.Parts()*size*rng.IntN(4)
		}
		*numbers = make([]float64, count)
		for i := range count {
			(*numbers)[i] = number()
		}
		return v
	}
	names := []string{"x", `"]},\`, "\x00\x1b[2J\n\u009b\u202e", "ρ😀", "</script>", "\xff", "\xfe", "\ufffd"}
	for trial := range 100 {
		p := &model.Problem{Rows: make([]model.Row, 2)}
		r := &scsolve.Result{
			Status: scsolve.Status(trial % 5), Reason: names[trial%5], Worst: names[trial%3], Eps: number(), Step: rng.Float64(),
			Objective: math.NaN(), Bound: number(), MaxViolation: number(), Accuracy: number(), Estimated: trial%2 == 0,
			Rounds: trial, Exponentials: 2 * trial, Elapsed: time.Duration(rng.Int64N(1e14)), Multipliers: []float64{number(), number()},
		}
		for k, name := range names {
			v := model.Variable{Name: name, Cone: model.Cone(k), Size: 2 + rng.IntN(2)}
			p.Variables = append(p.Variables, v)
			if r.Status != scsolve.Infeasible {
				r.Variables = append(r.Variables, value(name, v.Cone, v.Size))
			}
			if r.Status == scsolve.Unbounded {
				r.Ray = append(r.Ray, value(name, v.Cone, v.Size))
			}
		}
		for k := range rng.IntN(4) {
			c := model.ConeConstraint{Cone: model.Cone(1 + rng.IntN(4)), Size: 2, Dual: strings.Repeat("Y", k)}
			p.ConeConstraints = append(p.ConeConstraints, c)
			r.ConeMultipliers = append(r.ConeMultipliers, value(c.Dual, c.Cone, c.Size))
		}
		checkSameResult(t, throughSolutionFile(t, p, r), r)
	}
}

func TestSummaryLeavesOutAbsentFigures(t *testing.T) {
	nan := math.NaN()
	r := scsolve.Result{
		Status: scsolve.Feasible, Reason: "a \"b\"\x7f", Eps: 0.5, Objective: nan, Bound: math.Inf(-1), Accuracy: nan,
		Rounds: 3, Exponentials: 4, Elapsed: 1500 * time.Millisecond,
	}
	var text, compact bytes.Buffer
	if err := errors.Join(r.WriteSummary(&text), json.Compact(&compact, text.Bytes())); err != nil {
		t.Fatal(err)
	}
	const want = `{"status":"feasible","reason":"a \"b\"\u007f","eps":0.5,"max_violation":0,"rounds":3,"exponentials":4,"seconds":1.5}`
	if compact.String() != want {
		t.Errorf("got %s", &compact)
	}
}

func TestReadSolutionNamesTheMismatch(t *testing.T) {
	p, text := frozenFiles(t)
	for _, c := range [][3]string{
		{`"format_version": 1`, `"format_version": 2, "ray": 0`, "s.json:2: the file has format_version 2"},
		{`"optimal"`, `"good"`, `s.json:3: the status is "good"`},
		{`"status"`, `"state"`, `the status is ""`},
		{`0.0001`, `"small"`, "s.json:5: eps: "},
		{`"rounds": 7`, `"rounds": 1.5`, "is not a count"},
		{`"rounds"`, `"eps"`, `the field "eps" is given twice`},
		{`"x": [1, 1],`, `"x": [1, 1]`, "s.json:18: not valid JSON"},
		{`"x": [1, 1],`, ``, `the problem's variable "x" is missing`},
		{`"x"`, `"y"`, `s.json:17: variables: the problem has no variable "y"`},
		{`"q"`, `"x"`, `"x" is given twice`},
		{`[1, 1]`, `[1, 1, 1]`, `"x": there are 3 numbers where 2 belong`},
		{`[1, 1]`, `[1, null]`, `"null"`},
		{`[1, 1]`, `[1, 1e999]`, "not a finite number"},
		{`[1, 1]`, strings.Repeat("[", 100_000), "not valid JSON"},
		{`[[2, 1], [1, 3]]`, `[2, 1, 1, 3]`, `"X": there are 4 rows, but the problem has 2`},
		{`[[1], [2]]`, `[[1], [2, 3]]`, `"V": there are 2 numbers where 1 belong`},
		{`"parts"`, `"factor"`, `"H": expected a list of 2 parts`},
		{`"multipliers": [0, 0]`, `"multipliers": [0]`, "multipliers: there are 1, but the problem has 2 rows"},
		{`, "Y"]`, `]`, "there are 2 cone constraints, but the problem has 3"},
		{`, "Y"]`, `, [0, 0]]`, "given both here and as the variable"},
		{`[[0, 0, 0],`, `["Y",`, `cone constraint 1: no multiplier "Y"`},
		{`"cone_multipliers"`, `"other"`, `the multiplier of cone constraint 1 ("ball") is missing`},
		{`"step": 81`, `"ray": {"x": [1, 0]}`, `ray: the problem's variable "unit cost" is missing`},
		{text, `{"status": "undecided"}`, "the file has no variables"},
		{text, `{"format_version": 1, "status": "optimal"}`, "the file has no variables"},
		{text, `[]`, "a solution is a JSON object"},
		{text, ``, "not valid JSON"},
	} {
		if _, err := solutionFromText(strings.Replace(text, c[0], c[1], 1), p); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.40s: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestReadSolutionTakesTheLeast(t *testing.T) {
	p := model.New("")
	p.AtLeast("", p.Scalar("x"), 1)
	r, err := solutionFromText("\ufeff"+`{"variables":{"x":[2]},"margin":{"a":["}"]},"status":"feasible","bound":null}`+"\r\n", p)
	if err != nil || r.Multipliers != nil || r.Value("x").Data[0] != 2 || !math.IsNaN(r.Bound) {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestWriteSolutionReportsFaults(t *testing.T) {
	p, _ := frozenFiles(t)
	if err := scsolve.WriteSolution(io.Discard, p, &scsolve.Result{Ray: make([]scsolve.Value, 1)}); err == nil {
		t.Error("a result of another shape was written")
	}
	reader, writer := io.Pipe()
	if err := errors.Join(reader.Close(), scsolve.WriteSolution(writer, p, &scsolve.Result{})); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("on a closed pipe: got %v", err)
	}
}

func FuzzReadSolution(f *testing.F) {
	p, text := frozenFiles(f)
	f.Add(text)
	f.Add(`{"status": "infeasible", "multipliers": [1e-7, -2], "variables": {}}`)
	f.Fuzz(func(t *testing.T, text string) {
		if r, err := solutionFromText(text, p); err == nil {
			r.Elapsed, r.Step = r.Elapsed%time.Hour, math.Abs(r.Step) // neither months to the nanosecond nor a step of -0 are kept
			checkSameResult(t, throughSolutionFile(t, p, r), r)
		}
	})
}
