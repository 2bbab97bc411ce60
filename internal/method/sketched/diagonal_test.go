package sketched

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// randomProblem has weights and a diagonal whose logarithms have the given spread.
func randomProblem(seed uint64, n, edges int, spread float64) Problem {
	rng, b := rand.New(rand.NewPCG(seed, 1)), sparse.NewBuilder(n, n)
	for range edges {
		i, j, v := rng.IntN(n), rng.IntN(n), rng.NormFloat64()*math.Exp(spread*rng.NormFloat64())
		b.Add(i, j, v)
		b.Add(j, i, v)
	}
	p := Problem{Cost: b.Matrix(), Diagonal: make([]float64, n)}
	for i := range n {
		p.Diagonal[i] = math.Exp(spread * rng.NormFloat64())
	}
	return p
}

func within(eps float64) func(lower, upper float64) bool {
	return func(lower, upper float64) bool { return upper-lower <= eps*(1+math.Abs(lower)+math.Abs(upper)) }
}

// solve checks both certificates from scratch, which by weak duality brackets the optimum.
func solve(ctx context.Context, t *testing.T, p Problem, settings Settings) *Result {
	t.Helper()
	r, err := Solve(ctx, p, settings)
	if err != nil {
		t.Fatal(err)
	}
	n := len(p.Diagonal)
	v, slack := mat.NewDense(n, r.Columns, r.Factor), mat.NewSymDense(n, nil)
	cost, size := 0.0, 1e-300
	for i, b := range p.Diagonal {
		if got := floats.Dot(v.RawRowView(i), v.RawRowView(i)); !(math.Abs(got-b) <= 1e-13*b) {
			t.Fatalf("X[%d,%d] = %g, want %g", i, i, got, b)
		}
		index, value := p.Cost.Row(i)
		for k, j := range index {
			cost += value[k] * floats.Dot(v.RawRowView(i), v.RawRowView(int(j)))
			slack.SetSym(i, int(j), value[k]*math.Sqrt(b*p.Diagonal[j]))
			size += math.Abs(slack.At(i, int(j)))
		}
		slack.SetSym(i, i, slack.At(i, i)-b*r.Multipliers[i]+1e-13*size)
	}
	if bound := floats.Dot(p.Diagonal, r.Multipliers); !(math.Abs(cost-r.Upper) <= 1e-12*size && math.Abs(bound-r.Lower) <= 1e-12*size) {
		t.Fatalf("reported [%g, %g], but the certificates give [%g, %g]", r.Lower, r.Upper, bound, cost)
	}
	if !new(mat.Cholesky).Factorize(slack) {
		t.Fatal("C - Diag y is not semidefinite")
	}
	return r
}

func TestRandomProblemsEndWithBothCertificates(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(90) {
		n, eps := 1+rng.IntN(70), math.Pow(10, -float64(2+2*rng.IntN(3)))
		p := randomProblem(seed, n, rng.IntN(6*n), float64(rng.IntN(3)))
		floats.Scale(math.Pow(10, float64(6*rng.IntN(3)-6)), p.Cost.Value)
		if r := solve(t.Context(), t, p, Settings{Done: within(eps), Seed: seed}); !r.Converged || !r.Proved {
			t.Errorf("seed %d, eps %g: [%g, %g] after %d rounds", seed, eps, r.Lower, r.Upper, r.Rounds)
		}
	}
}

// With C the projection away from a feasible factor's span, that factor is the
// only optimum, and its rank exceeds the first sketch.
func TestSketchWidensForAnOptimumOfHighRank(t *testing.T) {
	const n, rank = 220, 19
	rng, v := rand.New(rand.NewPCG(3, 4)), mat.NewDense(n, rank, nil)
	v.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, v)
	var inverse, projection mat.Dense
	inverse.Mul(v.T(), v)
	if err := inverse.Inverse(&inverse); err != nil {
		t.Fatal(err)
	}
	projection.Product(v, &inverse, v.T())
	b, diagonal := sparse.NewBuilder(n, n), make([]float64, n)
	for i := range n {
		diagonal[i] = floats.Dot(v.RawRowView(i), v.RawRowView(i))
		for j := range n {
			b.Add(i, j, -projection.At(min(i, j), max(i, j)))
		}
	}
	r, want := solve(t.Context(), t, Problem{b.Matrix(), diagonal}, Settings{Done: within(1e-6)}), -floats.Sum(diagonal)
	if !r.Converged || r.Columns < rank || r.Lower > want || r.Upper < want-1e-9 {
		t.Errorf("[%g, %g] for %g, with %d columns", r.Lower, r.Upper, want, r.Columns)
	}
}

func TestEveryWayOfStoppingKeepsTheCertificates(t *testing.T) {
	p, never := randomProblem(5, 80, 300, 0), func(float64, float64) bool { return false }
	if r := solve(t.Context(), t, p, Settings{Done: never}); r.Converged || !within(1e-5)(r.Lower, r.Upper) {
		t.Errorf("stall: [%g, %g]", r.Lower, r.Upper)
	}
	if r := solve(t.Context(), t, p, Settings{Done: never, MaxRounds: 15}); r.Rounds != 15 || !within(0.05)(r.Lower, r.Upper) {
		t.Errorf("round limit: [%g, %g] after %d rounds", r.Lower, r.Upper, r.Rounds)
	}
	if r := solve(t.Context(), t, p, Settings{Done: never, MaxWork: 1e6}); r.Rounds < 5 || r.Rounds > 15 {
		t.Errorf("work limit: %d rounds", r.Rounds)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	progress := func(round int, lower, upper float64) {
		if !(lower <= upper) {
			t.Errorf("round %d reports [%g, %g]", round, lower, upper)
		}
		if round == 7 {
			cancel()
		}
	}
	if r := solve(ctx, t, p, Settings{Done: never, Progress: progress}); r.Rounds != 7 {
		t.Errorf("cancelled: %d rounds", r.Rounds)
	}
	if r := solve(ctx, t, p, Settings{}); r.Rounds != 0 {
		t.Errorf("cancelled beforehand: %d rounds", r.Rounds)
	}
}

func TestWarmStartsSaveExponentials(t *testing.T) {
	p := randomProblem(6, 300, 900, 0)
	old := solve(t.Context(), t, p, Settings{})
	warm := Settings{Start: old.Multipliers, StartFactor: old.Factor}
	if r := solve(t.Context(), t, p, warm); !r.Converged || r.Exponentials > 4 {
		t.Errorf("resuming a finished solve took %d exponentials", r.Exponentials)
	}
	rng := rand.New(rand.NewPCG(7, 8))
	for i := range p.Diagonal {
		p.Diagonal[i] *= 1 + 0.01*rng.NormFloat64()
	}
	cold := solve(t.Context(), t, p, Settings{})
	if r := solve(t.Context(), t, p, warm); !r.Converged || 2*r.Exponentials > cold.Exponentials {
		t.Errorf("%d exponentials from a factor, %d from nothing", r.Exponentials, cold.Exponentials)
	}
	warm.StartFactor = nil
	if r := solve(t.Context(), t, p, warm); !r.Converged || r.Exponentials >= cold.Exponentials {
		t.Errorf("%d exponentials from multipliers, %d from nothing", r.Exponentials, cold.Exponentials)
	}
}

func TestThreadsDoNotChangeTheBits(t *testing.T) {
	p := randomProblem(9, 3000, 3500, 0)
	one, err := Solve(t.Context(), p, Settings{Done: within(1e-2), Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if two, err := Solve(t.Context(), p, Settings{Done: within(1e-2), Threads: 2}); err != nil || !reflect.DeepEqual(one, two) {
		t.Errorf("the results differ (error %v)", err)
	}
}

func TestBadInputIsAnError(t *testing.T) {
	for name, spoil := range map[string]func(*Problem, *Settings){
		"no cost":  func(p *Problem, _ *Settings) { p.Cost = nil },
		"shape":    func(p *Problem, _ *Settings) { p.Diagonal = p.Diagonal[1:] },
		"zero":     func(p *Problem, _ *Settings) { p.Diagonal[2] = 0 },
		"NaN":      func(p *Problem, _ *Settings) { p.Cost.Value[0] = math.NaN() },
		"overflow": func(p *Problem, _ *Settings) { p.Diagonal = slices.Repeat([]float64{1e308}, 5) },
		"start":    func(_ *Problem, s *Settings) { s.Start = []float64{1} },
		"factor":   func(_ *Problem, s *Settings) { s.StartFactor = []float64{1, 2, 3, 4, math.Inf(1)} },
	} {
		p, settings := randomProblem(1, 5, 9, 0), Settings{}
		spoil(&p, &settings)
		if _, err := Solve(t.Context(), p, settings); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
