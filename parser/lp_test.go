package parser

import (
	"regexp"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

const lpSample = `\ A blend.
Maximize
 profit: 3 x + 2 y - 0.5 z + w + 7
Subject To
 labour: x + y <= 4
 mix: x - 2 z >= -1
 balance: y + z + 1e-2 w = 3
Bounds
 x <= 3
 -2 <= y <= 5
 z free
 w = 1
End
`

func lpProblem() *model.Problem {
	return &model.Problem{
		Variables: []model.Variable{
			{Name: "x", Cone: model.NonNeg, Size: 1, Upper: []float64{3}},
			{Name: "y", Size: 1, Lower: []float64{-2}, Upper: []float64{5}},
			{Name: "z", Size: 1},
			{Name: "w", Cone: model.NonNeg, Size: 1, Lower: []float64{1}, Upper: []float64{1}},
		},
		Rows: []model.Row{
			{Name: "labour", Terms: []model.Term{termOf(0, 0, 1), termOf(1, 0, 1)}, Min: -unlimited, Max: 4},
			{Name: "mix", Terms: []model.Term{termOf(0, 0, 1), termOf(2, 0, -2)}, Min: -1, Max: unlimited},
			{Name: "balance", Terms: []model.Term{termOf(1, 0, 1), termOf(2, 0, 1), termOf(3, 0, 0.01)}, Min: 3, Max: 3},
		},
		Objective: &model.Objective{Sense: model.Max, Constant: 7, Terms: []model.Term{termOf(0, 0, 3), termOf(1, 0, 2), termOf(2, 0, -0.5), termOf(3, 0, 1)}},
	}
}

// lpDialects state lpProblem in the styles of HiGHS, Gurobi, GLPK and PuLP.
var lpDialects = []string{
	"\\ File written by a .lp file handler\nmax\n obj: +3 x +2 y -0.5 z +1 w +7 \nst\n labour: +1 x +1 y <= +4\n mix: +1 x -2 z >= -1\n" +
		" balance: +1 y +1 z +0.01 w = +3\nbounds\n x <= 3\n -2 <= y <= 5\n z free\n w = 1\nbin\ngen\nsemi\nend\n",
	"\\ Model blend\n\\ LP format - for model browsing.\nMaximize\n  3 x + 2 y - 0.5 z + w\n   + 7\nSubject To\n labour: x + y <= 4\n mix: x - 2 z >= -1\n" +
		" balance: y + z + 0.01 w\n   = 3\nBounds\n x <= 3\n -2 <= y <= 5\n -infinity <= z <= infinity\n w = 1\nEnd\n",
	"\\* Problem: blend *\\\n\nMaximize\n obj: + 3 x + 2 y - 0.5 z + w + 7\n\nSubject To\n labour: + x + y <= 4\n mix: + x - 2 z >= -1\n" +
		" balance: + y + z + 0.01 w = 3\n\nBounds\n 0 <= x <= 3\n -2 <= y <= 5\n -Inf <= z <= +Inf\n w = 1\n\nEnd\n",
	"\\* blend *\\\nMaximize\nOBJ: 3 x + 2 y - 0.5 z + w + 7\nSubject To\nlabour: x + y <= 4\nmix: x - 2 z >= -1\nbalance: 0.01 w + y + z = 3\n" +
		"Bounds\n w = 1\nx <= 3\n-2 <= y <= 5\nz free\nEnd\n",
}

// lpQuadraticSample states qpsProblem.
const lpQuadraticSample = `Minimize
 cost: x + 2 y + [ 4 x ^ 2 + 2 x * y + 6 y ^ 2 ] / 2
Subject To
 disc: x + [ x ^ 2 + 0.5 x * y + 3 y ^ 2 ] <= 9
End
`

func readQuietly(t *testing.T, text string) *model.Problem {
	t.Helper()
	p, err := Read(strings.NewReader(text), "a.lp", Options{Warn: func(m string) { t.Errorf("%s in\n%s", m, text) }})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return p
}

func TestLPSpellingsAgree(t *testing.T) {
	texts := append([]string{
		regexp.MustCompile(`(?m)^[A-Z].*|free`).ReplaceAllStringFunc(lpSample, strings.ToUpper),
		regexp.MustCompile(`(?m)^[A-Z].*`).ReplaceAllStringFunc(lpSample, strings.ToLower),
		strings.Join(strings.Fields(strings.TrimPrefix(lpSample, `\ A blend.`)), "\n"),
	}, lpDialects...)
	for _, change := range [][]string{
		{}, {"\n", "\r\n"}, {"\n", " \\ End: x >= 9\n\n"}, {"\n ", "\n"}, {" ", "\t"}, {" - ", " \u2212 ", "<=", "\u2264"},
		{"Maximize\n", "maximise"}, {"Maximize", "MAX"}, {"Maximize", "maximum"}, {"profit:", ""}, {"labour:", "labour :"},
		{"Subject To", "such that"}, {"Subject To\n", "s.t."}, {"Subject To", "ST"}, {"Subject To", "st."}, {"Bounds", "bound"},
		{" mix", "Lazy Constraints\n mix"}, {"<=", "=<", ">=", "=>"}, {"<=", "<", ">=", ">"}, {" = ", " == "},
		{" + ", "+", " - ", "-", "3 x", "3x", " <= ", "<="}, {"3 x", "x + 2 * x"}, {"- 2 z", "+ - 2. z"},
		{"x + y <= 4", "4 >= x + y"}, {"x + y <= 4", "x + 1 + y <= 5"}, {"x + y <= 4", "-inf <= x + y <= 4"},
		{"x <= 3", "3 >= x"}, {"-2 <= y <= 5", "y >= -2\n y <= 5"}, {"-2 <= y <= 5", "5 >= y >= -2"}, {"z free", "z >= -1e30"},
	} {
		texts = append(texts, strings.NewReplacer(change...).Replace(lpSample))
	}
	for _, text := range texts {
		wantProblem(t, readQuietly(t, text), lpProblem())
	}
	wantProblem(t, through(t, lpProblem(), LP), lpProblem())
}

func TestLPProductsAgree(t *testing.T) {
	for _, change := range [][]string{
		{}, {" ^ ", "^", " * ", "*", " ] / ", "]/", "[ ", "["}, {" ^ 2", " ^2"}, {"4 x ^ 2", "4 x * x"}, {"2 x * y", "x * y + y * x"},
		{" + 6 y", " ] / 2 - [ - 6 y"}, {"[ ", "[\n", " * ", "\n*\n"},
	} {
		wantProblem(t, readQuietly(t, strings.NewReplacer(change...).Replace(lpQuadraticSample)), qpsProblem())
	}
	wantProblem(t, through(t, qpsProblem(), LP), qpsProblem())
}

func TestLPRangeBecomesTwoRows(t *testing.T) {
	p := readQuietly(t, "min\n x\nst\n r: -1 <= x + 1 <= 4\nend")
	if r := p.Rows[0]; r.Min != -2 || r.Max != 3 {
		t.Errorf("got %v", r)
	}
	if rows := through(t, p, LP).Rows; len(rows) != 2 || rows[0].Min != -2 || rows[1].Max != 3 {
		t.Errorf("got %v", rows)
	}
}

func TestLPKeepsOddNames(t *testing.T) {
	for _, name := range []string{"7", "1E22", "end", "bin", "st", "max", "free", "inflow", "e1", "x[1,-2]", "x(a_b)", "a.b#1", "重量"} {
		text := strings.ReplaceAll("min\n obj: +2 @ +1 y\nst\n c: +1 y +3 @ >= +1\nbounds\n 1 <= @ <= 2\nend\n", "@", name)
		p, err := Read(strings.NewReader(text), "a.lp", Options{})
		if err != nil || len(p.Variables) != 2 || p.Variables[0].Name != name || p.Variables[0].Upper == nil || p.Rows[0].Terms[0].Coef != 3 {
			t.Fatalf("%s: got %v, %v", name, p, err)
		}
		q := through(t, p, LP)
		q.Variables[0].Name = name
		wantProblem(t, q, p)
	}
}

func TestLPBoundBetweenTwoNamesIsRefused(t *testing.T) {
	wantFaults(t, "a.lp", "min\n +1 1 +1 2\nbounds\n 0 <= 1 <= 2\nend", []fault{{"0 <= 1", "1", `:4: cannot tell which of "1" and "2"`}})
}

func TestLPIntegersAreRelaxed(t *testing.T) {
	text := strings.Replace(lpSample, "End", "Generals\n x\nBinaries\n y z\nEnd", 1)
	p, err := Read(strings.NewReader(text), "a.lp", Options{Relax: true})
	if err != nil {
		t.Fatal(err)
	}
	want := lpProblem()
	for _, k := range []int{1, 2} {
		want.Variables[k] = model.Variable{Name: want.Variables[k].Name, Cone: model.NonNeg, Size: 1, Upper: []float64{1}}
	}
	wantProblem(t, p, want)
}

func TestLPWarnings(t *testing.T) {
	for _, c := range []fault{
		{"End\n", "", ":12: the file has no End"},
		{"End\n", "End\n x >= 1", ":14: the text after End"},
		{"x <= 3", "x <= -3", `:9: "x" has a negative upper bound`},
		{"x + y", "x/2 + y", `:5: "x/2" is read as the name`},
		{"+ 7", "- [ x ^ 2 ]", "not halved"},
		{"+ 7", "\n\\* constant term = 7 *\\", ":4: GLPK"},
	} {
		var warning string
		_, err := Read(strings.NewReader(strings.Replace(lpSample, c.old, c.new, 1)), "a.lp", Options{Warn: func(m string) { warning += m }})
		if err != nil || !strings.Contains(warning, c.message) {
			t.Errorf("with %q: got %v and the warning %q, want %q", c.new, err, warning, c.message)
		}
	}
}

func TestLPFaults(t *testing.T) {
	wantFaults(t, "a.lp", lpSample, []fault{
		{"Maximize", "Maximilian", ":2: expected Minimize or Maximize"},
		{"Maximize", "max:", "not lp_solve's"},
		{"Maximize", "Maximize multi-objectives", ":2: several objectives"},
		{"3 x + 2 y", "3 x 2 y", `:3: expected +, - or the next section, found "2"`},
		{"0.5 z", "0,5 z", `:3: "0,5" is not a number`},
		{"0.5 z", "1e999 z", ":3: "},
		{"3 x", "1e308 x + 1e308 x", "more than the largest number"},
		{"3 x", "3 x * y", ":3: a product of variables stands in square brackets"},
		{"3 x", "[ x ^ 3 ]", ":3: expected the power 2"},
		{"3 x", "[ x ]", ":3: expected a square or a product"},
		{"3 x", strings.Repeat("[", 1<<16), `:3: expected a number or a variable, found "["`},
		{"3 x", "[ x ^ 2 ] / 4", ":3: expected 2 after ] /"},
		{"y <= 4", "y", `:6: expected +, -, <=, >= or =, found the label "mix"`},
		{"<= 4", "<= z", `:5: expected a number, found "z"`},
		{"<= 4", "<= 4 + z", ":5: expected a new line"},
		{"<= 4", "<= nan", ":5: expected a number"},
		{"<= 4", ">= inf", ":5: no number meets"},
		{"x + y <= 4", "1 <= x + y >= 4", ":5: the two relations"},
		{"x + y <= 4", "x = 1 -> y <= 4", ":5: indicator constraints"},
		{"x <= 3", "x + y <= 3", ":9: expected <=, >=, = or free"},
		{"x <= 3", "x <= y", ":9: a bound compares one variable"},
		{"End", "General\n x\nEnd", ":14: integer variables (section General) are not supported; --relax"},
		{"End", "Semi-Continuous\n x\nEnd", ":14: semi-continuous"},
		{"End", "SOS\n s: S1:: x:1 y:2\nEnd", ":14: special ordered sets"},
		{"End", "General Constraints\n g: x = ABS ( y )\nEnd", ":13: the section General Constraints is not supported"},
		{" 1\nEnd\n", "", ":12: expected a number or a variable, found the end of the file"},
	})
}
