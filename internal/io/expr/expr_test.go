package expr

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

var scope = NewScope([]model.Variable{
	{Name: "w", Cone: model.NonNeg, Size: 3},
	{Name: "X", Cone: model.PSD, Size: 2},
	{Name: "H", Cone: model.Hermitian, Size: 2},
	{Name: "τ", Size: 1},
	{Name: "it's 1", Size: 2},
	{Name: "sum", Size: 1},
})

func term(variable, index int, coef float64) model.Term {
	return model.Term{Variable: variable, Index: index, Coef: coef}
}

func linear(constant float64, terms ...model.Term) Linear { return Linear{terms, constant} }

func TestLinear(t *testing.T) {
	for text, want := range map[string]Linear{
		"3":                       linear(3),
		"1 - 2*3/4 - -1":          linear(0.5),
		"1.5D+01 + .5e1 + 2.":     linear(22),
		"w[2]":                    linear(0, term(0, 2, 1)),
		"-2*(w[ 0 ] - 1)/4 + τ":   linear(0.5, term(0, 0, -0.5), term(3, 0, 1)),
		"2*-w[1]*3":               linear(0, term(0, 1, -6)),
		"X[1,0] + X[1,1]":         linear(0, term(1, 1, 1), term(1, 3, 1)),
		"H[1,0,1] + H[1,0]":       linear(0, term(2, 5, -1), term(2, 1, 1)),
		"SUM(w) − 2×Tr( X )":      linear(0, term(0, Whole, 1), term(1, Whole, -2)),
		"'it''s 1'[1]\n\t+ sum":   linear(0, term(4, 1, 1), term(5, 0, 1)),
		"(1 + 1)*(2 - (w[0]+1)) ": linear(2, term(0, 0, -2)),
	} {
		if got, err := scope.Linear(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v, want %v", text, got, err, want)
		}
	}
}

func TestStatement(t *testing.T) {
	inf, tau := math.Inf(1), linear(0, term(3, 0, 1))
	norm := Statement{Kind: Norm, Linear: tau, Arguments: []Argument{
		{linear(0, term(0, Whole, 1)), true}, {linear(-1, term(0, 1, 1)), false},
	}}
	for text, want := range map[string]Statement{
		"τ":                       {Kind: Bare, Linear: tau},
		"τ + 1 >= 3":              {Kind: Row, Linear: tau, Min: 2, Max: inf},
		"3 ≤ τ + 1":               {Kind: Row, Linear: tau, Min: 2, Max: inf},
		"τ = 2":                   {Kind: Row, Linear: tau, Min: 2, Max: 2},
		"1 <= τ - 1 <= 2":         {Kind: Row, Linear: tau, Min: 2, Max: 3},
		"2 >= τ >= 1":             {Kind: Row, Linear: tau, Min: 1, Max: 2},
		"0 == 1":                  {Kind: Row, Min: 1, Max: 1},
		"τ <= w[1] + 4":           {Kind: Row, Linear: linear(0, term(3, 0, 1), term(0, 1, -1)), Min: -inf, Max: 4},
		"norm(w, w[1] - 1) <= τ":  norm,
		"τ >= NORM( w , w[1]-1 )": norm,
	} {
		if got, err := scope.Statement(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v, want %v", text, got, err, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range [][2]string{
		{"", "at the end: expected a number"},
		{"τ + W[0]", `at character 5, "W[0]": unknown variable "W"; did you mean "w"?`},
		{"w[3]", "run from 0 to 2"},
		{"w[-1]", "expected an index"},
		{"w[99999999999999999999]", "expected an index"},
		{"w[0,1]", "takes one index"},
		{"w", "takes one index"},
		{"X[0]", "a row and a column"},
		{"X[0,1,1]", "part 1 is out of range"},
		{"H[1,1,1]", "always zero"},
		{"w[0]*w[1]", "not linear"},
		{"1/w[1]", "not linear"},
		{"w[0]^2", "not linear"},
		{"τ/0", "division by zero"},
		{"2 τ", "write a product with *"},
		{"1e999", "not a finite number"},
		{"1e300*1e300*τ", "overflows"},
		{"1,5*τ", "expected +, -"},
		{"(τ", "expected ')'"},
		{"'τ", "never closed"},
		{"sum(X)", "tr sums the diagonal"},
		{"tr(w)", "sum adds the entries"},
		{"nrm(w)", `did you mean "norm"?`},
		{"τ < 1", "write <="},
		{"0 <= τ >= 1", "both relations"},
		{"w[0] <= τ <= 1", "outer sides"},
		{"0 <= τ <= 1 <= 2", "two relations at most"},
		{"norm(w) >= 1", "not convex"},
		{"norm(w) + 1 <= τ", "stands alone"},
		{"2*norm(w) <= τ", "stands alone"},
		{strings.Repeat("(", 100_000) + "τ" + strings.Repeat(")", 100_000), "nested more than 100 deep"},
		{strings.Repeat("-", 100_000) + "τ", "nested more than 100 deep"},
	} {
		if _, err := scope.Statement(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) || len(err.Error()) > 300 {
			t.Errorf("%s: got %v, want %s", Shorten(c[0]), err, c[1])
		}
	}
}

// FuzzStatement checks that whatever parses is written in a form that parses to the same bits.
func FuzzStatement(f *testing.F) {
	for _, seed := range []string{"-2*(w[0] - 1)/3 + τ", "H[1,0,1] - X[0,1] >= 'it''s 1'[1]", "norm(w, sum(w)) <= 5e-324*sum", "0 <= tr(X) <= 1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		st, err := scope.Statement(text)
		if err != nil || slices.ContainsFunc(st.Terms, func(t model.Term) bool { return t.Index == Whole }) {
			return
		}
		written := string(scope.Append(nil, st.Linear))
		if again, err := scope.Linear(written); err != nil || !reflect.DeepEqual(again, st.Linear) {
			t.Fatalf("%q was written as %q, which gives %v, %v", text, written, again, err)
		}
	})
}
