package parser

import (
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

const qpsSample = `NAME q
ROWS
 N cost
 N spare
 L disc
COLUMNS
 x cost 1 disc 1
 y cost 2
RHS
 R disc 9
QCMATRIX disc
 x x 1
 x y 0.25
 y x 0.25
 y y 3
QUADOBJ
 x x 4
 y x 1
 y y 6
ENDATA
`

func productOf(row, left, right int, coef float64) model.QuadraticTerm {
	return model.QuadraticTerm{Row: row, Left: model.Entry{Variable: left}, Right: model.Entry{Variable: right}, Coef: coef}
}

// qpsProblem is min x + 2y + 2x² + xy + 3y² with x + x² + xy/2 + 3y² <= 9.
func qpsProblem() *model.Problem {
	return &model.Problem{
		Variables: []model.Variable{{Name: "x", Cone: model.NonNeg, Size: 1}, {Name: "y", Cone: model.NonNeg, Size: 1}},
		Rows:      []model.Row{{Name: "disc", Terms: []model.Term{termOf(0, 0, 1)}, Min: -unlimited, Max: 9}},
		Objective: &model.Objective{Terms: []model.Term{termOf(0, 0, 1), termOf(1, 0, 2)}},
		Quadratic: []model.QuadraticTerm{
			productOf(model.InObjective, 0, 0, 2), productOf(model.InObjective, 0, 1, 1), productOf(model.InObjective, 1, 1, 3),
			productOf(0, 0, 0, 1), productOf(0, 0, 1, 0.5), productOf(0, 1, 1, 3),
		},
	}
}

func TestQuadraticSectionsAgree(t *testing.T) {
	for _, change := range [][]string{
		{},
		{" y x 1\n", " x y 1\n"},
		{" x x 4\n y x 1\n", "x x 4 y 1\n"},
		{"QUADOBJ", "qmatrix\n x y 1"},
		{" y x 1\n", " y x 1 * a remark\n"},
		{"QUADOBJ", "QSECTION"},
		{"QUADOBJ", "QSECTION cost"},
		{"QUADOBJ", "QSECTION spare\n x x -7\nQUADOBJ"},
		{"QUADOBJ", "ENDATA\nNAME appendix\nQUADOBJ"},
		{"QCMATRIX disc\n x x 1\n x y 0.25\n y x 0.25\n y y 3", "QSECTION disc\n x x 2\n y x 0.5\n y y 6"},
	} {
		text := strings.NewReplacer(change...).Replace(qpsSample)
		p, err := Read(strings.NewReader(text), "a.qps", Options{Warn: func(m string) { t.Error(m) }})
		if err != nil {
			t.Fatalf("%q: %v", change, err)
		}
		wantProblem(t, p, qpsProblem())
	}
	wantProblem(t, through(t, qpsProblem(), MPS), qpsProblem())
}

func TestLopsidedMatrixIsTakenAsItStands(t *testing.T) {
	var warning string
	text := strings.Replace(qpsSample, " x y 0.25\n y x 0.25", " x y 0.5", 1)
	p, err := Read(strings.NewReader(text), "a.qps", Options{Warn: func(m string) { warning += m }})
	if err != nil || !strings.Contains(warning, "a.qps:13: QCMATRIX lists both triangles") {
		t.Fatalf("got %v, and the warning %q", err, warning)
	}
	wantProblem(t, p, qpsProblem())
}

func TestQuadraticSectionFaults(t *testing.T) {
	wantFaults(t, "a.qps", qpsSample, []fault{
		{" y x 1", " y x 1\n x y 1", "twice, on line 18 and on line 19"},
		{" y x 1", " y z 1", `:18: there is no column "z"`},
		{" y x 1", " z x 1", `:18: there is no column "z"`},
		{" y x 1", " y x inf", `:18: "inf" is not a finite number`},
		{" y x 1", " y x", ":18: a line of QUADOBJ has two columns and a value"},
		{"QCMATRIX disc", "QCMATRIX disk", `:11: there is no row "disk"`},
		{"QCMATRIX disc", "QCMATRIX cost", ":11: QCMATRIX is followed by the name of a constraint"},
		{"QCMATRIX disc", "QMATRIX", "two quadratic sections, on line 11 and on line 16"},
		{"0.25\n y x 0.25", "1e308\n y x 1e308", "more than the largest number"},
		{"ENDATA", "", "ends before ENDATA"},
	})
}
