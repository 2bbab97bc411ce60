package factored

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/scsolve/scsolve/internal/bench/planted"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/model"
)

// outcome is a claim that the judge has upheld, or else Nothing.
type outcome struct {
	claim     method.Claim
	answer    judge.Answer
	objective float64
	rounds    int
	method    *Method
	ending    error
}

func solve(t *testing.T, p *model.Problem, s method.Settings) outcome {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	s.Counts, s.MemoryLimit, s.Threads = &method.Counts{}, 1<<30, max(s.Threads, 1)
	m, err := New(p, s, nil)
	ctx, checker := t.Context(), judge.New(p, 1)
	for err == nil {
		var play method.Play
		if play, err = m.Play(ctx); err != nil {
			break
		}
		if o := (outcome{claim: play.Claim, rounds: s.Counts.Rounds, method: m}); play.Claim != method.Nothing {
			a := m.Answer(ctx)
			upheld := false
			switch o.answer = a; play.Claim {
			case method.NoPoint:
				upheld = checker.Infeasibility(ctx, a.Y, a.Z) == nil
			case method.Ray:
				upheld = checker.Ray(ctx, a.X) == nil
			default:
				if err := errors.Join(checker.Point(a.X), checker.Multipliers(a.Y, a.Z)); err != nil {
					t.Fatal(err)
				}
				measures := checker.Measure(ctx, a, s.Eps)
				if o.objective, upheld = measures.Objective, measures.Error() <= s.Eps; !upheld {
					m.Refused(measures)
				}
			}
			if upheld {
				return o
			}
		}
		if err = m.Respond(ctx); err == nil {
			err = m.Update(ctx)
		}
	}
	if !errors.Is(err, method.ErrStalled) && !errors.Is(err, errSeemsInfeasible) && !errors.Is(err, errSeemsUnbounded) {
		t.Fatal(err)
	}
	return outcome{rounds: s.Counts.Rounds, method: m, ending: err}
}

func (o outcome) expect(t *testing.T, want, tolerance float64) {
	t.Helper()
	if o.claim != method.Solved || !(math.Abs(o.objective-want) <= tolerance*(1+math.Abs(want))) {
		t.Errorf("claim %d and objective %.10g after %d rounds, want %.10g", o.claim, o.objective, o.rounds, want)
	}
}

var mixed = []model.Variable{
	{Name: "X", Cone: model.PSD, Size: 9}, {Name: "H", Cone: model.Hermitian, Size: 4}, {Name: "x", Cone: model.NonNeg, Size: 5},
	{Name: "s", Cone: model.SOC, Size: 4}, {Name: "r", Cone: model.RotatedSOC, Size: 4}, {Name: "Y", Cone: model.PSD, Size: 3},
}

func TestPlantedProblemsOnEveryCone(t *testing.T) {
	for seed := range uint64(5) {
		for _, kind := range []planted.Kind{planted.Optimum, planted.Interior, planted.Infeasible} {
			t.Run(fmt.Sprint(kind, seed), func(t *testing.T) {
				in := planted.New(planted.Spec{Seed: seed, Kind: kind, Trace: model.TraceKind(seed % 3), General: seed%2 == 1, Variables: mixed, Rows: 14})
				o := solve(t, in.Problem, method.Settings{Eps: 1e-6, Seed: seed})
				switch {
				case kind == planted.Optimum:
					o.expect(t, in.Objective, 1e-5)
				case kind == planted.Interior && o.claim != method.Solved, kind == planted.Infeasible && o.claim != method.NoPoint:
					t.Errorf("claim %d after %d rounds", o.claim, o.rounds)
				}
			})
		}
	}
}

func entry(n, i, j int, coef float64) model.Term {
	return model.Term{Index: min(i, j)*n + max(i, j), Coef: coef}
}

func equality(b float64, terms ...model.Term) model.Row {
	return model.Row{Terms: terms, Min: b, Max: b}
}

func onMatrix(cone model.Cone, n int, sense model.Sense) *model.Problem {
	return &model.Problem{Variables: []model.Variable{{Name: "X", Cone: cone, Size: n}}, Objective: &model.Objective{Sense: sense}}
}

func named(p *model.Problem) *model.Problem {
	for i := range p.Rows {
		p.Rows[i].Name = fmt.Sprint("r", i)
	}
	return p
}

// Lovász's number of an odd cycle is n cos(π/n) / (1 + cos(π/n)).
func TestMatrixOfOnesIsNeverFormed(t *testing.T) {
	const n = 31
	p, ones := onMatrix(model.PSD, n, model.Max), make([]float64, n)
	p.Trace = model.Trace{Kind: model.FixedTrace, Value: 1}
	for i := range n {
		ones[i], p.Rows = 1, append(p.Rows, equality(0, entry(n, i, (i+1)%n, 1)))
	}
	p.Outer = []model.OuterTerm{{Row: model.InObjective, Vector: ones, Coef: 1}}
	solve(t, named(p), method.Settings{Eps: 1e-8}).expect(t, n*math.Cos(math.Pi/n)/(1+math.Cos(math.Pi/n)), 1e-7)
}

// ring maximises the agreement of unit complex numbers around a ring whose links
// turn by the given angle in all. They share that turn equally.
func ring(n int, turn float64) (*model.Problem, float64) {
	p := onMatrix(model.Hermitian, n, model.Max)
	for i := range n {
		p.Rows = append(p.Rows, equality(1, entry(n, i, i, 1)))
		p.Objective.Terms = append(p.Objective.Terms, entry(n, i, (i+1)%n, 1))
	}
	last := &p.Objective.Terms[n-1]
	last.Coef = math.Cos(turn)
	p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: n*n + last.Index, Coef: math.Sin(turn)})
	return named(p), float64(n) * math.Cos(turn/float64(n))
}

func TestLargeHermitianMatrixComesBackAsAFactor(t *testing.T) {
	p, want := ring(520, 2.5)
	o := solve(t, p, method.Settings{Eps: 1e-7})
	if o.expect(t, want, 1e-6); o.claim == method.Solved && o.answer.X[0].Factor == nil {
		t.Error("the matrix was formed")
	}
}

// balances has a planted answer xx' on a graph whose node i is linked to those that links names.
func balances(n int, seed uint64, links func(rng *rand.Rand, i int) []int) (*model.Problem, float64) {
	rng, p := rand.New(rand.NewPCG(seed, 1)), onMatrix(model.PSD, n, model.Min)
	x, optimum := make([]float64, n), 0.0
	for i := range x {
		x[i] = (1 + rng.Float64()/4) * float64(1-2*rng.IntN(2))
	}
	for i := range n {
		y, row := 1+rng.NormFloat64(), equality(x[i]*x[i], entry(n, i, i, 1))
		for _, j := range links(rng, i) {
			if flow := rng.Float64() / 8; j != i {
				row.Terms, row.Min = append(row.Terms, entry(n, i, j, flow)), row.Min+flow*x[i]*x[j]
				p.Objective.Terms = append(p.Objective.Terms, entry(n, i, i, x[j]*x[j]), entry(n, j, j, x[i]*x[i]), entry(n, i, j, -2*x[i]*x[j]))
			}
		}
		for _, t := range row.Terms {
			p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: t.Index, Coef: y * t.Coef})
		}
		row.Max, optimum = row.Min, optimum+y*row.Min
		p.Rows = append(p.Rows, row)
	}
	return named(p), optimum
}

func scattered(n int, seed uint64) (*model.Problem, float64) {
	return balances(n, seed, func(rng *rand.Rand, i int) []int { return []int{(i + 1) % n, rng.IntN(n), rng.IntN(n)} })
}

func TestLongGraphTakesFewerRoundsThanItsDiameter(t *testing.T) {
	const n = 2000
	p, want := balances(n, 1, func(_ *rand.Rand, i int) []int { return []int{max(i-1, 0), max(i-2, 0)} })
	o := solve(t, p, method.Settings{Eps: 1e-8})
	if o.expect(t, want, 1e-7); o.rounds > n/2 {
		t.Errorf("%d rounds", o.rounds)
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	p, want := scattered(4000, 2)
	one, three := solve(t, p, method.Settings{Eps: 1e-3}), solve(t, p, method.Settings{Eps: 1e-3, Threads: 3})
	if one.expect(t, want, 3e-3); !reflect.DeepEqual(one.answer, three.answer) {
		t.Error("the answers differ")
	}
}

func TestWarmStartSavesRounds(t *testing.T) {
	for _, n := range []int{150, 600} {
		p, want := scattered(n, 3)
		cold := solve(t, p, method.Settings{Eps: 1e-6})
		again := solve(t, p, method.Settings{Eps: 1e-5, Start: cold.answer})
		if again.expect(t, want, 1e-4); again.rounds > 3 {
			t.Errorf("order %d: %d rounds from the answer itself", n, again.rounds)
		}
		near := solve(t, planted.Perturb(p, 1, 1e-4), method.Settings{Eps: 1e-5, Start: cold.answer})
		if near.claim != method.Solved || 2*near.rounds > cold.rounds {
			t.Errorf("order %d: %d rounds from near by, and %d from nothing", n, near.rounds, cold.rounds)
		}
	}
}

// Only the identity has ones on the diagonal and zeros elsewhere.
func TestRankGrowsAsFarAsNeeded(t *testing.T) {
	const n = 14
	p := onMatrix(model.PSD, n, model.Min)
	for i := range n {
		p.Rows, p.Objective.Terms = append(p.Rows, equality(1, entry(n, i, i, 1))), append(p.Objective.Terms, entry(n, i, i, 1))
		for j := range i {
			p.Rows = append(p.Rows, equality(0, entry(n, i, j, 1)))
		}
	}
	solve(t, named(p), method.Settings{Eps: 1e-8}).expect(t, n, 1e-7)
}

func TestRankShrinks(t *testing.T) {
	p, want := scattered(600, 4)
	start := judge.Answer{X: []judge.Value{{Factor: randomBlock(rand.New(rand.NewPCG(1, 1)), 600, 16).Data}}}
	o := solve(t, p, method.Settings{Eps: 1e-9, Start: start})
	if o.expect(t, want, 1e-8); o.method.v.Cols != 4 {
		t.Errorf("%d columns for an answer of rank one", o.method.v.Cols)
	}
}

// pathBound minimises t such that tI - A is semidefinite, for the path's adjacency matrix A.
func pathBound(n int, sense model.Sense) *model.Problem {
	c := model.ConeConstraint{Name: "bound", Cone: model.PSD, Size: n}
	for i := range n {
		if c.Terms = append(c.Terms, model.EntryTerm{Entry: i * (n + 1), Term: model.Term{Coef: 1}}); i > 0 {
			c.Constants = append(c.Constants, model.EntryConstant{Entry: (i-1)*n + i, Value: -1})
		}
	}
	p := onMatrix(model.Free, 1, sense)
	p.Objective.Terms, p.ConeConstraints = []model.Term{{Coef: 1}}, []model.ConeConstraint{c}
	return p
}

func TestMatrixInequalityIsReadThroughItsDual(t *testing.T) {
	const n = 40
	s := method.Settings{Eps: 1e-8}
	solve(t, pathBound(n, model.Min), s).expect(t, 2*math.Cos(math.Pi/(n+1)), 1e-7)
	if o := solve(t, pathBound(n, model.Max), s); o.claim != method.Ray {
		t.Errorf("unbounded: claim %d", o.claim)
	}
	p := pathBound(n, model.Min)
	p.Rows = []model.Row{{Name: "cap", Terms: []model.Term{{Coef: 1}}, Min: math.Inf(-1), Max: 1}}
	if o := solve(t, p, s); o.claim != method.NoPoint {
		t.Errorf("infeasible: claim %d", o.claim)
	}
	p.Objective, p.Rows[0].Max = nil, 2.5
	if o := solve(t, p, s); o.claim != method.Solved {
		t.Errorf("feasible: claim %d", o.claim)
	}
}

func TestUnboundedMatrixEndsTheRun(t *testing.T) {
	const n = 12
	p := onMatrix(model.PSD, n, model.Max)
	p.Objective.Terms = []model.Term{entry(n, 0, 1, 1), entry(n, 3, 4, 1)}
	p.Rows = []model.Row{equality(1, entry(n, 3, 3, 1), entry(n, 4, 4, 1)), equality(1, entry(n, 0, 0, 1), entry(n, 1, 1, -1))}
	if o := solve(t, named(p), method.Settings{Eps: 1e-6}); o.claim != method.Ray && !errors.Is(o.ending, errSeemsUnbounded) {
		t.Errorf("claim %d after %d rounds: %v", o.claim, o.rounds, o.ending)
	}
}

func TestAccuracyOutOfReachEndsByItself(t *testing.T) {
	p, _ := scattered(30, 5)
	if o := solve(t, p, method.Settings{Eps: 1e-30}); o.rounds > 10*patience {
		t.Errorf("%d rounds", o.rounds)
	}
}
