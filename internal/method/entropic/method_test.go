package entropic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/model"
)

var families = []model.Variable{
	{Cone: model.NonNeg, Size: 30}, {Cone: model.SOC, Size: 12}, {Cone: model.RotatedSOC, Size: 9}, {Cone: model.PSD, Size: 7}, {Cone: model.PSD, Size: 45},
	{Cone: model.Hermitian, Size: 6}, {Cone: model.Quaternion, Size: 4}, {Cone: model.Octonion, Size: 3},
}

func eachFamily(t *testing.T, test func(*testing.T, *rand.Rand, model.Variable)) {
	for _, v := range families {
		for seed := range uint64(4) {
			v.Name = "x"
			t.Run(fmt.Sprint(v.Cone, v.Size, seed), func(t *testing.T) { test(t, rand.New(rand.NewPCG(seed, 1)), v) })
		}
	}
}

func TestGibbsStates(t *testing.T) {
	for _, inequalities := range []bool{false, true} {
		eachFamily(t, func(t *testing.T, rng *rand.Rand, v model.Variable) {
			p, x, y := gibbs(t, rng, v, 6, math.Pow(10, 8*rng.Float64()-4), inequalities)
			if a := matches(t, p, 1e-8, x); floats.Distance(a.Y, y, inf) > 1e-6*floats.Norm(y, inf) {
				t.Errorf("the multipliers are %v, want %v", a.Y, y)
			}
		})
	}
}

// The state of trace one with the least free energy is exp(-H/w), over its trace.
func TestThermalStates(t *testing.T) {
	eachFamily(t, func(t *testing.T, rng *rand.Rand, v model.Variable) {
		w, h := math.Pow(10, 1-2*rng.Float64()), randomLinear(rng, 0, v, 1)
		p := &model.Problem{
			Variables: []model.Variable{v}, Trace: model.Trace{Kind: model.FixedTrace, Value: 1},
			Objective: &model.Objective{Sense: model.Max, Terms: h.terms}, Entropy: []model.EntropyTerm{{Weight: -w}},
		}
		floats.Scale(1/w, h.element)
		x := exp(t, v, h.element)
		floats.Scale(1/cones.Algebra(v.Cone, v.Size).Trace(x), x)
		matches(t, p, 1e-8, x)
	})
}

func TestSmallestCones(t *testing.T) {
	for cone := model.NonNeg; cone <= model.Octonion; cone++ {
		v := model.Variable{Name: "x", Cone: cone, Size: 1}
		if cone == model.RotatedSOC {
			v.Size = 2
		}
		p, x, _ := gibbs(t, rand.New(rand.NewPCG(1, 1)), v, 0, 2, false)
		matches(t, p, 1e-8, x)
	}
}

func TestSinkhornScalings(t *testing.T) {
	for _, w := range []float64{1, 0.03, 0.004} {
		p, kernel, a, b := transport(rand.New(rand.NewPCG(2, 1)), 20, 30, w)
		for k, c := range kernel {
			kernel[k] = math.Exp(-c / w)
		}
		scaling := *p
		scaling.Objective, scaling.Entropy = &model.Objective{}, []model.EntropyTerm{{Weight: 1, Reference: append([]float64(nil), kernel...)}}
		plan := sinkhorn(kernel, a, b)
		matches(t, p, 1e-8, plan)
		matches(t, &scaling, 1e-8, plan)
	}
}

// Sinkhorn's iteration needs about 1/w rounds.
func TestColdTransportTakesFewRounds(t *testing.T) {
	p, _, _, _ := transport(rand.New(rand.NewPCG(3, 1)), 60, 60, 1e-5)
	if _, claim, rounds := play(t, p, method.Settings{Eps: 1e-8}); claim != method.Solved || rounds > 150 {
		t.Errorf("claim %d after %d rounds", claim, rounds)
	}
}

func sumTo(total float64, n int) model.Row {
	r := model.Row{Min: total, Max: total}
	for i := range n {
		r.Terms = append(r.Terms, model.Term{Index: i, Coef: 1})
	}
	return r
}

func mostEntropy(n int, rows ...model.Row) *model.Problem {
	return &model.Problem{
		Variables: []model.Variable{{Name: "p", Cone: model.NonNeg, Size: n}}, Rows: rows,
		Objective: &model.Objective{Sense: model.Max}, Entropy: []model.EntropyTerm{{Weight: -1}},
	}
}

func TestBoundsLevelTheRest(t *testing.T) {
	for _, unit := range []float64{1e-9, 1, 1e9} {
		p, want := mostEntropy(6, sumTo(unit, 6)), []float64{0.4, 0.05, 0, 0.15, 0.2, 0.2}
		v := &p.Variables[0]
		v.Lower, v.Upper = []float64{0.4, 0, 0, 0.15, 0.1, 0}, []float64{inf, 0.05, 0, 0.15, 0.9, inf}
		for _, x := range [][]float64{v.Lower, v.Upper, want} {
			floats.Scale(unit, x)
		}
		matches(t, p, 1e-8, want)
	}
}

func TestRowsThatLeaveNoInterior(t *testing.T) {
	matches(t, mostEntropy(4, sumTo(1, 4), sumTo(1, 2), sumTo(1, 4)), 1e-8, []float64{0.5, 0.5, 0, 0})
}

// A variable with no entropy is planted with the reduced cost that complements it.
func TestOtherVariablesBeside(t *testing.T) {
	eachFamily(t, func(t *testing.T, rng *rand.Rand, v model.Variable) {
		p, x, y := gibbs(t, rng, v, 8, 1, false)
		p.Variables = append(p.Variables,
			model.Variable{Name: "free", Size: 2, Lower: []float64{-inf, -3}},
			model.Variable{Name: "ray", Cone: model.SOC, Size: 3},
			model.Variable{Name: "weights", Cone: model.NonNeg, Size: 2})
		want := [][]float64{x, {-1.5, -3}, {1, 0.6, 0.8}, {0, 2}}
		reduced := [][]float64{nil, {0, 0.3}, {0.5, -0.3, -0.4}, {0.7, 0}}
		for k := 1; k < len(want); k++ {
			for i := range p.Rows {
				r := &p.Rows[i]
				terms := randomLinear(rng, k, p.Variables[k], math.Abs(r.Terms[0].Coef)+math.Abs(r.Terms[1].Coef)).terms
				r.Terms, r.Min = append(r.Terms, terms...), r.Min+valueOf(terms, want...)
				r.Max = r.Min
				for _, term := range terms {
					reduced[k][term.Index] += y[i] * term.Coef
				}
			}
			for i, c := range reduced[k] {
				p.Objective.Terms = append(p.Objective.Terms, model.Term{Variable: k, Index: i, Coef: c})
			}
		}
		matches(t, p, 1e-5, want...) // a linear cost fixes a ray of a curved cone only to the root of the gap
	})
}

// Each of these pulls two weights that sum to one from (1/2, 1/2) to (0.8, 0.2).
func TestConeConstraintsAndSquares(t *testing.T) {
	first := model.Term{Coef: 1}
	price := math.Log(4)

	disc := mostEntropy(2, sumTo(1, 2)) // |p - (1, 0)| <= 0.2√2
	disc.ConeConstraints = []model.ConeConstraint{{
		Cone: model.SOC, Size: 3, Terms: []model.EntryTerm{{Entry: 1, Term: first}, {Entry: 2, Term: model.Term{Index: 1, Coef: 1}}},
		Constants: []model.EntryConstant{{Value: 0.2 * math.Sqrt2}, {Entry: 1, Value: -1}},
	}}
	if z := matches(t, disc, 1e-8, []float64{0.8, 0.2}).Z[0].Data; !floats.EqualApprox(z, []float64{price / math.Sqrt2, price / 2, -price / 2}, 1e-7) {
		t.Errorf("the disc's multiplier is %v", z)
	}

	matrix := mostEntropy(2, sumTo(1, 2)) // [p₀ 0.8; 0.8 p₀] is PSD
	matrix.ConeConstraints = []model.ConeConstraint{{
		Cone: model.PSD, Size: 2, Terms: []model.EntryTerm{{Term: first}, {Entry: 3, Term: first}},
		Constants: []model.EntryConstant{{Entry: 1, Value: 0.8}},
	}}
	if z := matches(t, matrix, 1e-8, []float64{0.8, 0.2}).Z[0].Data; !floats.EqualApprox(z, []float64{price / 2, -price / 2, -price / 2, price / 2}, 1e-7) {
		t.Errorf("the matrix's multiplier is %v", z)
	}

	penalty, second := mostEntropy(2, sumTo(1, 2)), model.Entry{Index: 1} // less (ln 4/0.4) p₁²
	penalty.Quadratic = []model.QuadraticTerm{{Row: model.InObjective, Left: second, Right: second, Coef: -price / 0.4}}
	matches(t, penalty, 1e-8, []float64{0.8, 0.2})
}

func TestClashingRowsRunAway(t *testing.T) {
	if _, claim, rounds := play(t, mostEntropy(4, sumTo(1, 4), sumTo(2, 2)), method.Settings{Eps: 1e-6}); claim != method.NoPoint || rounds > 30 {
		t.Errorf("claim %d after %d rounds", claim, rounds)
	}
}

func TestWarmStartSavesRounds(t *testing.T) {
	p, _, _, _ := transport(rand.New(rand.NewPCG(4, 1)), 30, 30, 1e-3)
	a, _, cold := play(t, p, method.Settings{Eps: 1e-8})
	if _, _, warm := play(t, p, method.Settings{Eps: 1e-8, Start: a}); warm > cold/3 {
		t.Errorf("%d rounds from the answer, and %d from nothing", warm, cold)
	}
}
