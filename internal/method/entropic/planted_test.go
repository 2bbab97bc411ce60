package entropic

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/model"
)

var inf = math.Inf(1)

// play runs the method to its first claim.
func play(t testing.TB, p *model.Problem, s method.Settings) (judge.Answer, method.Claim, int) {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	s.Threads, s.MemoryLimit, s.Counts = 1, 1<<33, &method.Counts{}
	m, err := New(p, s)
	for err == nil {
		var now method.Play
		if now, err = m.Play(t.Context()); now.Claim != method.Nothing {
			return m.Answer(t.Context()), now.Claim, s.Counts.Rounds
		}
		t.Logf("round %d, η %.2g: %+v", s.Counts.Rounds, m.eta, now)
		if err == nil {
			err = m.Respond(t.Context())
		}
		if err == nil {
			err = m.Update(t.Context())
		}
	}
	t.Fatal(err)
	return judge.Answer{}, method.Nothing, 0
}

// matches checks that the solution is want, to tolerance times each variable's size.
func matches(t testing.TB, p *model.Problem, tolerance float64, want ...[]float64) judge.Answer {
	t.Helper()
	a, claim, _ := play(t, p, method.Settings{Eps: min(tolerance/100, 1e-9)})
	if claim != method.Solved {
		t.Fatalf("the claim is %d", claim)
	}
	for k, x := range want {
		if miss := floats.Distance(a.X[k].Data, x, inf); !(miss <= tolerance*floats.Norm(x, inf)) {
			t.Errorf("variable %d, of size %g, is off by %g", k, floats.Norm(x, inf), miss)
		}
	}
	return a
}

// linear is a linear function of one variable, as terms and as the element d for which it is tr(d∘x).
type linear struct {
	terms   []model.Term
	element []float64
}

func randomLinear(rng *rand.Rand, k int, v model.Variable, scale float64) linear {
	l := linear{element: make([]float64, v.Cone.Len(v.Size))}
	for i := range l.element {
		if other, sign := cones.Mirror(v.Cone, v.Size, i); other > i || other == i && sign > 0 {
			coef := scale * rng.NormFloat64()
			l.terms = append(l.terms, model.Term{Variable: k, Index: i, Coef: coef})
			cones.AddCoef(l.element, v.Cone, v.Size, i, coef/cones.Weight(v.Cone))
		}
	}
	return l
}

func valueOf(terms []model.Term, x ...[]float64) (sum float64) {
	for _, t := range terms {
		sum += t.Coef * x[t.Variable][t.Index]
	}
	return sum
}

func exp(t testing.TB, v model.Variable, z []float64) []float64 {
	t.Helper()
	x := make([]float64, len(z))
	if err := eja.Exp(cones.Algebra(v.Cone, v.Size), x, z); err != nil {
		t.Fatal(err)
	}
	return x
}

// gibbs returns a problem whose solution is the state exp(ln r + (A'y - c)/w - e),
// for random data and y. With inequalities, its rows are of every kind.
func gibbs(t testing.TB, rng *rand.Rand, v model.Variable, rows int, w float64, inequalities bool) (p *model.Problem, x, y []float64) {
	scale := 1 / math.Sqrt(float64(v.Size))
	cost, reference := randomLinear(rng, 0, v, w*scale), randomLinear(rng, 0, v, scale).element
	p = &model.Problem{
		Variables: []model.Variable{v}, Objective: &model.Objective{Terms: cost.terms},
		Entropy: []model.EntropyTerm{{Weight: w, Reference: exp(t, v, reference)}},
	}
	z := make([]float64, len(reference))
	cones.Algebra(v.Cone, v.Size).Identity(z)
	floats.SubTo(z, reference, z)
	floats.AddScaled(z, -1/w, cost.element)
	for i := range rows {
		unit := math.Pow(10, 4*rng.Float64()-2)
		a := randomLinear(rng, 0, v, scale*unit)
		if y = append(y, w*rng.NormFloat64()/unit/math.Sqrt(float64(rows))); inequalities && i%3 == 0 {
			y[i] = 0
		}
		floats.AddScaled(z, y[i]/w, a.element)
		p.Rows = append(p.Rows, model.Row{Terms: a.terms})
	}
	x = exp(t, v, z)
	for i := range p.Rows {
		r := &p.Rows[i]
		r.Min = valueOf(r.Terms, x)
		r.Max = r.Min
		room := [...]float64{inf, math.Abs(r.Min), 1e9}[rng.IntN(3)]
		if inequalities && y[i] >= 0 {
			r.Max += room
		}
		if inequalities && y[i] <= 0 {
			r.Min -= min(room, math.Abs(r.Min)/2)
		}
	}
	return p, x, y
}

// transport returns the problem min <C, P> + w Σ P ln P with marginals a and b, for
// random points of the unit square.
func transport(rng *rand.Rand, m, n int, w float64) (p *model.Problem, cost, a, b []float64) {
	p = &model.Problem{
		Variables: []model.Variable{{Name: "plan", Cone: model.NonNeg, Size: m * n}},
		Objective: &model.Objective{}, Entropy: []model.EntropyTerm{{Weight: w}}, Rows: make([]model.Row, m+n),
	}
	mass, places := make([]float64, m+n), make([][2]float64, m+n)
	for i := range mass {
		mass[i], places[i] = rng.ExpFloat64(), [2]float64{rng.Float64(), rng.Float64()}
	}
	a, b = mass[:m], mass[m:]
	floats.Scale(1/floats.Sum(a), a)
	floats.Scale(1/floats.Sum(b), b)
	for k := range m * n {
		i, j := k/n, m+k%n
		across, along := places[i][0]-places[j][0], places[i][1]-places[j][1]
		cost = append(cost, across*across+along*along)
		p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: k, Coef: cost[k]})
		for _, r := range [2]int{i, j} {
			p.Rows[r] = model.Row{Terms: append(p.Rows[r].Terms, model.Term{Index: k, Coef: 1}), Min: mass[r], Max: mass[r]}
		}
	}
	return p, cost, a, b
}

// sinkhorn scales the rows and columns of plan in turn, until its sums are a and b.
func sinkhorn(plan, a, b []float64) []float64 {
	n := len(b)
	for miss := 1.0; miss > 1e-14; {
		sums := make([]float64, n)
		for i := range a {
			row := plan[i*n : (i+1)*n]
			floats.Scale(a[i]/floats.Sum(row), row)
			floats.Add(sums, row)
		}
		for k := range plan {
			plan[k] *= b[k%n] / sums[k%n]
		}
		miss = floats.Distance(sums, b, inf)
	}
	return plan
}
