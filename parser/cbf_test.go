package parser

import (
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

const cbfSample = `# every item
VER
3
OBJSENSE
MAX
PSDVAR
1
2
VAR
8 5
F 1
L+ 1
L- 1
L= 2
QR 3
PSDCON
1
2
CON
6 5
L= 1
Q 2
L- 1
F 1
L+ 1

OBJFCOORD
1
0 1 0 0.5
OBJACOORD
1
6 2
OBJBCOORD
-4
FCOORD
2
0 0 1 1 3
2 0 0 1 5
ACOORD
3
5 4 7
1 0 1
3 1 -1
BCOORD
3
0 -1
2 9
3 8
HCOORD
1
0 2 1 0 6
DCOORD
1
0 1 1 1.25
`

func TestCBFIsReadAsMeant(t *testing.T) {
	want := &model.Problem{
		Variables: []model.Variable{
			{Name: "x0", Size: 1},
			{Name: "x1", Cone: model.NonNeg, Size: 1},
			{Name: "x2", Size: 1, Upper: []float64{0}},
			{Name: "x3", Size: 2, Lower: []float64{0, 0}, Upper: []float64{0, 0}},
			{Name: "x4", Cone: model.RotatedSOC, Size: 3},
			{Name: "X0", Cone: model.PSD, Size: 2},
		},
		Rows: []model.Row{
			{Terms: []model.Term{termOf(5, 3, 3)}, Min: 1, Max: 1},
			{Terms: []model.Term{termOf(1, 0, -1)}, Min: -unlimited, Max: -8},
			{Min: -unlimited, Max: unlimited},
			{Terms: []model.Term{termOf(3, 1, 7)}, Max: unlimited},
		},
		ConeConstraints: []model.ConeConstraint{
			{Cone: model.SOC, Size: 2, Terms: []model.EntryTerm{entryOf(0, 0, 0, 1), entryOf(1, 5, 1, 10)}, Constants: []model.EntryConstant{{Entry: 1, Value: 9}}},
			{Cone: model.PSD, Size: 2, Terms: []model.EntryTerm{entryOf(1, 2, 0, 6)}, Constants: []model.EntryConstant{{Entry: 3, Value: 1.25}}},
		},
		Objective: &model.Objective{Sense: model.Max, Terms: []model.Term{termOf(4, 1, 2), termOf(5, 1, 1)}, Constant: -4},
	}
	wantProblem(t, mustRead(t, "a.cbf", cbfSample), want)
	wantProblem(t, mustRead(t, "a.cbf", strings.ToLower(cbfSample)), want)

	var warnings []string
	changed := strings.Replace(cbfSample, "PSDCON", "INT\n1\n0\nPSDCON", 1) + "CHANGE\nOBJBCOORD\n1\n"
	p, err := Read(strings.NewReader(changed), "a.cbf", Options{Relax: true, Warn: func(m string) { warnings = append(warnings, m) }})
	if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "a.cbf:58: only the first instance") {
		t.Fatalf("error %v, warnings %q", err, warnings)
	}
	wantProblem(t, p, want)
}

func TestCBFFaults(t *testing.T) {
	wantFaults(t, "a.cbf", cbfSample, []fault{
		{"1.25", "nan", `a.cbf:54: "nan" is not a number`},
		{"VER\n3\n", "", ":2: a CBF file starts with VER"},
		{"VER\n3", "VER\n9", ":3: version 9"},
		{"OBJSENSE\nMAX\n", "", "ends before OBJSENSE"},
		{"MAX", "UP", ":5: OBJSENSE is MIN or MAX"},
		{"F 1", "F 0", ":11: the size is 0"},
		{"8 5", "9 5", ":10: VAR declares 9 scalars, but its cones hold 8"},
		{"QR 3", "QR 1", ":15: a QR cone needs"},
		{"QR 3", "EXP 3", `:15: the cone "EXP" is not supported`},
		{"QR 3", "@0:POW* 3", `:15: the cone "@0:POW*" is not supported`},
		{"QR 3", "R 3", `:15: unknown cone "R"`},
		{"OBJSENSE", "POWCONES\n1 2\nOBJSENSE", ":4: power cones (POWCONES)"},
		{"PSDCON", "INT\n1\n0\nPSDCON", ":16: integer variables (INT) are not supported; --relax"},
		{"5 4 7", "6 4 7", ":41: constraint 6 is out of range 0 to 5"},
		{"5 4 7", "5 8 7", ":41: variable 8 is out of range 0 to 7"},
		{"0 2 1 0 6", "0 2 1 2 6", ":51: column 2 is out of range"},
		{"3 1 -1", "5 4 -1", "twice, on line 41 and on line 43"},
		{"0 0 1 1 3", "2 0 1 0 3", "twice, on line 37 and on line 38"},
		{"0 1 0 0.5", "0 1 0 1e308", ":29: the value is too large"},
		{"ACOORD\n3", "ACOORD\n2", ":43: ACOORD has more lines than it declares"},
		{"ACOORD\n3", "ACOORD\n4", ":44: ACOORD needs a line of 3 fields"},
		{"DCOORD\n1", "DCOORD\n2", "ends before the end of DCOORD"},
		{"DCOORD", "HCOORD", "HCOORD is given twice, on line 49 and on line 52"},
		{"DCOORD", "ECOORD", `:52: unknown keyword "ECOORD"`},
		{"ACOORD\n3", "ACOORD\n1000000000", ":40: the count of ACOORD, 1000000000, needs more"},
		{"PSDVAR\n1\n2", "PSDVAR\n1\n1000000000", ":8: the size 1000000000 is above the limit"},
		{"6 5\nL= 1", "50000005 5\nL= 50000000", ":21: the declared sizes add up to"},
	})
}
