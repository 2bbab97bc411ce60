package parser

import (
	"fmt"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

const mpsSample = `* free form
NAME a sample
OBJSENSE
    MAX
ROWS
 N cost
 N spare
 E up
 E down
 L less
 G more
 L größe
COLUMNS
 a cost 1 up 2
 a spare 9
 b down 3 $ a remark
c less 4 more 5
 d größe 1D0
 e cost 0
 f cost 0
 a more 6
RHS
 cost 10 up 1
 down 1
 less 1 more 1
RANGES
 R up 2 down -2
 R less -3 more -3
BOUNDS
 MI B a
 UP B a 4
 UP B b 1e30
 LO B b 2
 FR c
 FX B d -1
 UP B e 3
 PL B e
 UP B f -2
ENDATA
`

func TestMPSIsReadAsMeant(t *testing.T) {
	want := &model.Problem{
		Variables: []model.Variable{
			{Name: "a", Size: 1, Upper: []float64{4}},
			{Name: "b", Cone: model.NonNeg, Size: 1, Lower: []float64{2}},
			{Name: "c", Size: 1},
			{Name: "d", Size: 1, Lower: []float64{-1}, Upper: []float64{-1}},
			{Name: "e", Cone: model.NonNeg, Size: 1},
			{Name: "f", Size: 1, Upper: []float64{-2}},
		},
		Rows: []model.Row{
			{Name: "up", Terms: []model.Term{termOf(0, 0, 2)}, Min: 1, Max: 3},
			{Name: "down", Terms: []model.Term{termOf(1, 0, 3)}, Min: -1, Max: 1},
			{Name: "less", Terms: []model.Term{termOf(2, 0, 4)}, Min: -2, Max: 1},
			{Name: "more", Terms: []model.Term{termOf(0, 0, 6), termOf(2, 0, 5)}, Min: 1, Max: 4},
			{Name: "größe", Terms: []model.Term{termOf(3, 0, 1)}, Min: -unlimited},
		},
		Objective: &model.Objective{Sense: model.Max, Terms: []model.Term{termOf(0, 0, 1)}, Constant: -10},
	}
	for _, change := range [][]string{
		{},
		{"OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"},
		{"ROWS\n N cost\n N spare", "OBJNAME\n cost\nrows\n n spare\n n cost"},
		{" ", "\t", "NAME a sample", "NAME a sample"},
		{" cost 10 up 1", "RHS cost 10 up 1", " FR c", " fr B c 0"},
	} {
		var warnings []string
		text := strings.NewReplacer(change...).Replace(mpsSample)
		p, err := Read(strings.NewReader(text), "a.mps", Options{Warn: func(m string) { warnings = append(warnings, m) }})
		if err != nil {
			t.Fatalf("%q: %v", change, err)
		}
		wantProblem(t, p, want)
		if p.Name != "a sample" || len(warnings) != 1 || !strings.Contains(warnings[0], `column "f" has a negative upper bound`) {
			t.Errorf("%q: name %q, warnings %q", change, p.Name, warnings)
		}
	}
}

const mpsFixedSample = `NAME          FIXED
ROWS
 N  COST
 L  ROW 1
 G  ÜBER 2
COLUMNS
    X 1       COST                1.   ÜBER 2              2.           00000010
    Y         ROW 1               3.
RHS
              ROW 1               4.
BOUNDS
 UP           X 1                 5.
 FR BND 1     Y
 UP BND 2     Y                   6.
ENDATA
`

func TestFixedMPSHasBlanksInNames(t *testing.T) {
	wantProblem(t, mustRead(t, "a.mps", mpsFixedSample), &model.Problem{
		Variables: []model.Variable{{Name: "X 1", Cone: model.NonNeg, Size: 1, Upper: []float64{5}}, {Name: "Y", Size: 1}},
		Rows: []model.Row{
			{Name: "ROW 1", Terms: []model.Term{termOf(1, 0, 3)}, Min: -unlimited, Max: 4},
			{Name: "ÜBER 2", Terms: []model.Term{termOf(0, 0, 2)}, Max: unlimited},
		},
		Objective: &model.Objective{Terms: []model.Term{termOf(0, 0, 1)}},
	})
}

func TestMPSRelaxedIntegers(t *testing.T) {
	const text = "ROWS\n N c\nCOLUMNS\n M 'MARKER' 'INTORG'\n a c 1\n b c 1\n M 'MARKER' 'INTEND'\n d c 1\n e c 1\nBOUNDS\n UI B b 7\n BV B d\nENDATA\n"
	p, err := Read(strings.NewReader(text), "a.mps", Options{Relax: true})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(p.Variables); got != "[{a nonneg 1 [] [1]} {b nonneg 1 [] [7]} {d nonneg 1 [] [1]} {e nonneg 1 [] []}]" {
		t.Errorf("got %s", got)
	}
}

func TestMPSFaults(t *testing.T) {
	wantFaults(t, "a.mps", mpsSample, []fault{
		{"up 2", "up nan", `a.mps:14: "nan" is not a number`},
		{"up 2", "up 2,5", `:14: "2,5" is not a number`},
		{"up 2", "upp 2", `:14: there is no row "upp"`},
		{"up 2", "up", ":14: a line of COLUMNS has"},
		{"up 2", "up 2 less 1", ":14: a line of COLUMNS has"},
		{"a more 6", "a up 6", "twice, on line 14 and on line 21"},
		{" E down", " E up", "twice, on line 8 and on line 9"},
		{" down 1", " up 1", "twice, on line 23 and on line 24"},
		{" down 1", " down inf", `:24: the right-hand side of row "down"`},
		{" E down", " X down", ":9: the type of a row"},
		{"MI B a", "MI B z", ":30: there is no column"},
		{"UP B a 4", "XX B a 4", ":31: the type of a bound"},
		{"UP B a 4", "UP B a -inf", ":31: no number meets this bound"},
		{"MI B a", "BV B a", ":30: integer variables (bound type BV)"},
		{"MI B a", "SC B a 1", ":30: semi-continuous"},
		{" a spare 9", " M 'MARKER' 'INTORG'", ":15: integer variables (MARKER INTORG) are not supported; --relax"},
		{"ENDATA", "SOS\nENDATA", ":39: the section SOS"},
		{"RANGES", "RANGE", `:26: unknown section "RANGE"`},
		{"ENDATA", "", "ends before ENDATA"},
		{"ROWS", "OBJNAME less\nROWS", "not an N row"},
		{"* free form", "minimize x", ":1: expected the section NAME or ROWS"},
	})
}
