package expr

import (
	"cmp"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
)

// grammar has scalars S, vectors V and matrices M. The first three choices of each end a branch.
var grammar = map[rune][]string{
	'S': {"x[0]", "y[1]", "1.5", "(S + S)", "(S - S)", "(-S)", "(S*S)", "(S)^2", "abs(S)", "max(S, S)", "min(S, 0)", "sum(V)", "max(V)", "min(V)",
		"norm(V)", "norm1(V, S)", "norm_inf(V)", "sum_squares(V)", "huber(V, 0.7)", "geo_mean(y + 1, S + 50)", "dot(V, V)", "quad_form(V, a'*a)",
		"lambda_max(M + z' - z)", "lambda_min(z + z')", "nuclear_norm(M)", "spectral_norm(M)", "tr(M)", "dot(a, M)", "(V'*V)", "V[1]"},
	'V': {"x", "y", "b", "(V + V)", "(V - S)", "(M*V)", "abs(V)", "max(V, 0)", "min(V, 0)", "(V)^2", "[S, S]", "(b.*V)", "diag(M)", "M[:,1]", "(-2*V)"},
	'M': {"z", "a", "eye(2)", "(M + M)", "(M*a)", "(M')", "diag(V)", "(S*a)", "(V*b')"},
}

func derive(rng *rand.Rand, text string, depth int) string {
	var b strings.Builder
	for _, r := range text {
		choices := grammar[r]
		if choices == nil {
			b.WriteRune(r)
			continue
		}
		if depth == 0 {
			choices = choices[:3]
		}
		b.WriteString(derive(rng, choices[rng.IntN(len(choices))], depth-1))
	}
	return b.String()
}

// pinned returns a scope in which x, y and z are data, or else variables held at the same values.
func pinned(t *testing.T, variables bool) *Scope {
	s := NewScope(model.New(""), func(float64) error { return nil })
	for k, values := range [][]float64{{0.8, -1.3}, {0.4, 2}, {1, -2, 0.5, 0.3}, {2, -1, 0, 1}, {1, -3}} {
		name, cols := "xyzab"[k:k+1], len(values)/2
		var err error
		if variables && k < 3 {
			err = s.Declare(model.Variable{Name: name, Cone: model.Cone(k % 2), Size: len(values), Lower: values, Upper: values}, cols)
		} else {
			i, j := make([]int, len(values)), make([]int, len(values))
			for at := range values {
				i[at], j[at] = at/cols, at%cols
			}
			err = s.Define(name, 2, cols, i, j, values)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return s
}

// Whatever the rules of convexity let through must have, at a pinned point, the value
// that it has as a function of data. A wrong rule would let a helper run off.
func TestAcceptedObjectivesHaveTheirValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	solved := 0
	for k := range 4000 {
		text, s := derive(rng, "S + 0*[x][0]", 1+k%4), pinned(t, true)
		st, err := s.Statement(text)
		p := s.problem
		if err != nil || st.Entries.Len() != 1 {
			t.Fatalf("%s: %v", text, err)
		}
		[]func(model.Expr){p.Minimize, p.Maximize}[rng.IntN(2)](st.Entries.At(0))
		want, err := pinned(t, false).Linear(text)
		if cmp.Or(err, p.Validate()) != nil {
			continue
		}
		r, err := scsolve.Solve(t.Context(), p, scsolve.Settings{Eps: 1e-6, Threads: 1, MaxRounds: 100})
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		if r.Status == scsolve.Undecided {
			continue
		}
		if solved++; r.Status != scsolve.Optimal || math.Abs(r.Objective-want.Constant) > 1e-4*(1+math.Abs(want.Constant)) {
			t.Errorf("%s: %v with %v, want %v", text, r.Status, r.Objective, want.Constant)
		}
	}
	if solved < 2400 {
		t.Errorf("only %d are solved", solved)
	}
}
