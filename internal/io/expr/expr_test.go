package expr

import (
	"cmp"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

// newScope has a budget of 100000 terms.
func newScope() *Scope {
	spent := 0.0
	s := NewScope(model.New(""), func(terms float64) error {
		if spent += terms; spent > 1e5 {
			return errors.New("too large")
		}
		return nil
	})
	err := cmp.Or(
		s.Declare(model.Variable{Name: "w", Cone: model.NonNeg, Size: 3}, 1),
		s.Declare(model.Variable{Name: "X", Cone: model.PSD, Size: 2}, 1),
		s.Declare(model.Variable{Name: "H", Cone: model.Hermitian, Size: 2}, 1),
		s.Declare(model.Variable{Name: "τ", Size: 1}, 1),
		s.Declare(model.Variable{Name: "it's 1", Size: 2}, 1),
		s.Declare(model.Variable{Name: "sum", Size: 1}, 1),
		s.Declare(model.Variable{Name: "M", Size: 6}, 3),
		s.Declare(model.Variable{Name: "big", Cone: model.PSD, Size: 5000}, 1),
		s.Define("A", 2, 3, []int{0, 0, 1}, []int{0, 2, 1}, []float64{1, 2, 3}),
		s.Define("b", 2, 1, []int{0, 1}, []int{0, 0}, []float64{4, 5}),
	)
	if err != nil {
		panic(err)
	}
	return s
}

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

		"(A*w - b)[0]":                   linear(-4, term(0, 0, 1), term(0, 2, 2)),
		"b'*A*w/b[0]":                    linear(0, term(0, 0, 1), term(0, 1, 3.75), term(0, 2, 2)),
		"dot(A, M) + 2^3":                linear(8, term(6, 0, 1), term(6, 2, 2), term(6, 4, 3)),
		"tr(A*M')":                       linear(0, term(6, 0, 1), term(6, 2, 2), term(6, 4, 3)),
		"sum(A.*M)":                      linear(0, term(6, 0, 1), term(6, 2, 2), term(6, 4, 3)),
		"M[1,2] + M[4]":                  linear(0, term(6, 4, 1), term(6, 5, 1)),
		"dot(M[1,1:], b) - sum(M[:,0])":  linear(0, term(6, 0, -1), term(6, 3, -1), term(6, 4, 4), term(6, 5, 5)),
		"sum(w[:2] + 1)":                 linear(2, term(0, 0, 1), term(0, 1, 1)),
		"sum(H[1,:,1])":                  linear(0, term(2, 5, -1)),
		"dot(diag(X), [1, 2])":           linear(0, term(1, 0, 1), term(1, 3, 2)),
		"(diag(w)*ones(3))[2]":           linear(0, term(0, 2, 1)),
		"tr(diag(b)*(A*A' - 2*eye(2)))":  linear(47),
		"norm(3, 4) + max(b) + norm1(A)": linear(16),
		"sum(min(b, 4.5)) + sum(b^2)":    linear(49.5),
	} {
		if got, err := newScope().Linear(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v, want %v", text, got, err, want)
		}
	}
}

func TestStatement(t *testing.T) {
	inf, tau := math.Inf(1), linear(0, term(3, 0, 1))
	for text, want := range map[string]Statement{
		"τ":               {Kind: Bare, Linear: tau},
		"τ + 1 >= 3":      {Kind: Row, Linear: tau, Min: 2, Max: inf},
		"3 ≤ τ + 1":       {Kind: Row, Linear: tau, Min: 2, Max: inf},
		"τ = 2":           {Kind: Row, Linear: tau, Min: 2, Max: 2},
		"1 <= τ - 1 <= 2": {Kind: Row, Linear: tau, Min: 2, Max: 3},
		"2 >= τ >= 1":     {Kind: Row, Linear: tau, Min: 1, Max: 2},
		"0 == 1":          {Kind: Row, Min: 1, Max: 1},
		"τ <= w[1] + 4":   {Kind: Row, Linear: linear(0, term(3, 0, 1), term(0, 1, -1)), Min: -inf, Max: 4},
	} {
		if got, err := newScope().Statement(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v, want %v", text, got, err, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range [][2]string{
		{"", "at the end: expected a number"},
		{"τ + W[0]", `at character 5, "W[0]": unknown name "W"; did you mean "w"?`},
		{"w[3]", "run from 0 to 2"},
		{"w[-1]", "expected an index"},
		{"w[99999999999999999999]", "expected an index"},
		{"w[0,1]", "takes one index"},
		{"X[0]", "a row and a column"},
		{"X[0,1,1]", "part 1 is out of range"},
		{"H[1,1,1]", "always zero"},
		{"1/w[1]", "only a number can divide"},
		{"w[0]^3", "other than 2"},
		{"X^2", "X.*X"},
		{"w*w", "write dot(a, b)"},
		{"A*b", "a 2-by-3 matrix cannot multiply a vector of size 2"},
		{"w + b", "a vector of size 3 does not match a vector of size 2"},
		{"w <= b", "does not match"},
		{"w[1:4]", "index 3 is out of range"},
		{"w[2:1]", "is empty"},
		{"A[0]", "a row and a column"},
		{"H + X", `"H" has 2 parts`},
		{"huber(w)", "needs 2 arguments"},
		{"huber(w, τ)", "must be a positive number"},
		{"entropy(2*w)", "the name of a variable"},
		{"relative_entropy(w, b)", "the reference is a vector of size 2"},
		{"relative_entropy(w, w)", "with no variables"},
		{"quad_form(w, A)", "a square matrix"},
		{"eye(0.5)", "expected a size"},
		{"ones(200000000, 200000000)", "too large"},
		{"big + 1", "too large"},
		{"big*big", "too large"},
		{"nuclear_norm(big[:200,0])*ones(10)", "too large"},
		{"sum(big[:400,0])*sum(big[:400,1])", "too large"},
		{"w" + strings.Repeat("'", 100_000), "nested more than 100 deep"},
		{strings.Repeat("abs([", 100_000), "nested more than 100 deep"},
		{"τ/0", "division by zero"},
		{"2 τ", "write a product with *"},
		{"1e999", "not a finite number"},
		{"1e300*1e300*τ", "overflows"},
		{"1,5*τ", "expected +, -"},
		{"(τ", "expected ')'"},
		{"'τ", "never closed"},
		{"tr(w)", "sum adds the entries"},
		{"nrm(w)", `did you mean "norm"?`},
		{"τ < 1", "write <="},
		{"0 <= τ >= 1", "both relations"},
		{"w[0] <= τ <= 1", "outer sides"},
		{"0 <= τ <= 1 <= 2", "two relations at most"},
		{strings.Repeat("(", 100_000) + "τ" + strings.Repeat(")", 100_000), "nested more than 100 deep"},
		{strings.Repeat("-", 100_000) + "τ", "nested more than 100 deep"},
	} {
		if _, err := newScope().Statement(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) || len(err.Error()) > 300 {
			t.Errorf("%s: got %v, want %s", Shorten(c[0]), err, c[1])
		}
	}
}

func TestLowRankDataStaySmall(t *testing.T) {
	s := newScope()
	st, err := s.Statement("dot(eye(5000), big) - 2*sum(big) + quad_form(ones(5000), big)")
	if err != nil {
		t.Fatal(err)
	}
	p := s.problem
	p.Minimize(st.Entries.At(0))
	if err := p.Validate(); err != nil || len(p.Objective.Terms) != 5000 || len(p.Outer) != 2 || p.Outer[0].Coef != -2 {
		t.Errorf("got %d terms, %d outer ones and %v", len(p.Objective.Terms), len(p.Outer), err)
	}
}

// FuzzStatement checks that whatever parses is written in a form that parses to the same bits.
func FuzzStatement(f *testing.F) {
	for _, seed := range []string{"-2*(w[0] - 1)/3 + τ", "H[1,0,1] - X[0,1] >= 'it''s 1'[1]", "norm(w, sum(w)) <= 5e-324*sum", "0 <= tr(X) <= 1",
		"sum_squares(A*w - b) + huber(M[0,:], 1) <= geo_mean(w[:2])", "max(abs(w), 1)^2 .* [1, 2, 3] <= w'*diag(w)*ones(3)",
		"lambda_max(X - eye(2)) + nuclear_norm(H[:,:,1]) - entropy(H) + relative_entropy(X, eye(2)) + quad_form(b, X) + dot(A, M)"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		scope := newScope()
		st, err := scope.Statement(text)
		scope.problem.BetweenEach("", st.Entries, st.Lower, st.Upper)
		_ = scope.problem.Validate() // neither may panic
		if err != nil || slices.ContainsFunc(st.Terms, func(t model.Term) bool { return t.Index == Whole }) {
			return
		}
		written := string(Append(nil, scope.problem.Variables, st.Linear))
		if again, err := scope.Linear(written); err != nil || !reflect.DeepEqual(again, st.Linear) {
			t.Fatalf("%q was written as %q, which gives %v, %v", text, written, again, err)
		}
	})
}
