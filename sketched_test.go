package scsolve_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
)

// ringOptimum is the value of the max-cut relaxation of a ring of n vertices.
func ringOptimum(n int) float64 {
	return float64(n) * (1 + math.Cos(float64(n%2)*math.Pi/float64(n))) / 2
}

// ringVariable states that relaxation on a matrix whose diagonal is 2, by rows of differing scales.
func ringVariable(n int) *model.Problem {
	p := &model.Problem{
		Variables: []model.Variable{{Name: "X", Cone: model.PSD, Size: n}},
		Objective: &model.Objective{Sense: model.Max, Constant: float64(n) / 2},
	}
	for i := range n {
		j, scale := (i+1)%n, float64(i%4)-1.5
		p.Rows = append(p.Rows, model.Row{Terms: []model.Term{{Index: i*n + i, Coef: scale}}, Min: 2 * scale, Max: 2 * scale})
		p.Objective.Terms = append(p.Objective.Terms, model.Term{Index: min(i, j)*n + max(i, j), Coef: -0.25})
	}
	return p
}

// ringInequality states its dual as SDPA does: min Σ y with diag y - Laplacian/4 semidefinite.
func ringInequality(n int) *model.Problem {
	c, o := model.ConeConstraint{Name: "X", Cone: model.PSD, Size: n}, &model.Objective{}
	for i := range n {
		j, y := (i+1)%n, model.Term{Index: i, Coef: 1}
		o.Terms, c.Terms = append(o.Terms, y), append(c.Terms, model.EntryTerm{Entry: i*n + i, Term: y})
		c.Constants = append(c.Constants,
			model.EntryConstant{Entry: i*n + i, Value: -0.5}, model.EntryConstant{Entry: min(i, j)*n + max(i, j), Value: 0.25})
	}
	return &model.Problem{Variables: []model.Variable{{Name: "y", Size: n}}, ConeConstraints: []model.ConeConstraint{c}, Objective: o}
}

// ringCapped is ringVariable with the diagonal only capped.
func ringCapped(n int) *model.Problem {
	p := ringVariable(n)
	for i := range p.Rows {
		if row := &p.Rows[i]; row.Terms[0].Coef > 0 {
			row.Min = math.Inf(-1)
		} else {
			row.Max = math.Inf(1)
		}
	}
	return p
}

// ringWithSlacks is ringInequality with y >= 0 in further rows of the block, in reverse order.
func ringWithSlacks(n int) *model.Problem {
	p := ringInequality(n)
	c := &p.ConeConstraints[0]
	c.Size = 2 * n
	for k := range c.Constants {
		c.Constants[k].Entry += c.Constants[k].Entry / n * n
	}
	for i := range n {
		c.Terms[i].Entry += i * n
		c.Terms = append(c.Terms, model.EntryTerm{Entry: (2*n - 1 - i) * (2*n + 1), Term: model.Term{Index: i, Coef: 3}})
	}
	slices.Reverse(c.Terms)
	return p
}

func TestACapThatCostsIsNotTakenForFixed(t *testing.T) {
	// A charge of 1 on the diagonal outweighs all that the edges can gain, so X = 0.
	const n = 71
	variable, inequality := ringCapped(n), ringWithSlacks(n)
	for i := range n {
		variable.Objective.Terms = append(variable.Objective.Terms, model.Term{Index: i*n + i, Coef: -1})
		inequality.ConeConstraints[0].Constants[2*i].Value++
	}
	wantOptimum(t, solveTo(t, scsolve.Optimal, variable, scsolve.Settings{}), variable.Objective.Constant)
	wantOptimum(t, solveTo(t, scsolve.Optimal, inequality, scsolve.Settings{}), 0)
}

func TestSketchInEveryForm(t *testing.T) {
	for name, ring := range map[string]func(int) *model.Problem{
		"variable": ringVariable, "inequality": ringInequality, "capped": ringCapped, "slacks": ringWithSlacks,
	} {
		for _, n := range []int{71, 601} {
			t.Run(fmt.Sprint(name, n), func(t *testing.T) {
				p, s := ring(n), scsolve.Settings{Eps: 1e-3}
				cold := solveTo(t, scsolve.Optimal, p, s)
				wantOptimum(t, cold, ringOptimum(n))
				x := cold.Value("X")
				if (x.Factor != nil) != (n > 500) || !(x.Entry(0, 1) < -0.9*x.Entry(0, 0)) {
					t.Errorf("X has %d numbers as a factor, and begins %g, %g", len(x.Factor), x.Entry(0, 0), x.Entry(0, 1))
				}
				s.WarmStart = cold
				if warm := solveTo(t, scsolve.Optimal, p, s); warm.Rounds > cold.Rounds {
					t.Errorf("%d rounds from the answer, and %d from nothing", warm.Rounds, cold.Rounds)
				}
				cold.Objective, cold.Bound = math.NaN(), math.NaN()
				for _, numbers := range [][]float64{x.Data, x.Factor} {
					for i := range numbers {
						numbers[i] *= 1.1
					}
				}
				if scsolve.Verify(p, cold) == nil {
					t.Error("a scaled X passes")
				}
			})
		}
	}
}
