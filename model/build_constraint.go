package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// own returns e with merged terms that p may keep, or with the reason that it cannot.
func (p *Problem) own(e Expr) Expr {
	if e.err == nil && e.problem != nil && e.problem != p {
		e.err = errors.New("it uses the variables of another problem")
	}
	if e.err == nil && !finite(e.constant) {
		e.err = fmt.Errorf("a constant is %v", e.constant)
	}
	e = e.Times(1)
	e.terms = slices.Clip(e.terms)
	return e
}

// AtLeast adds the row e >= limit. The name of any constraint may be empty.
func (p *Problem) AtLeast(name string, e Expr, limit float64) { p.Between(name, e, limit, math.Inf(1)) }

// AtMost adds the row e <= limit.
func (p *Problem) AtMost(name string, e Expr, limit float64) { p.Between(name, e, math.Inf(-1), limit) }

// Equal adds the row e = value.
func (p *Problem) Equal(name string, e Expr, value float64) { p.Between(name, e, value, value) }

// Between adds the row lower <= e <= upper.
func (p *Problem) Between(name string, e Expr, lower, upper float64) {
	e = p.own(e)
	p.remember("row", len(p.Rows), name, e.err)
	p.Rows = append(p.Rows, Row{Name: name, Terms: e.terms, Min: lower - e.constant, Max: upper - e.constant})
}

// BetweenEach adds the row lower[i] <= v[i] <= upper[i], called name[i], for each
// entry of v. A nil slice sets no limit, and the same slice twice states equalities.
func (p *Problem) BetweenEach(name string, v Vector, lower, upper []float64) {
	err := v.err
	for _, limits := range [2][]float64{lower, upper} {
		if err == nil && limits != nil && len(limits) != v.size {
			err = fmt.Errorf("%d limits for %s", len(limits), v.describe())
		}
	}
	if err != nil {
		p.remember("row", len(p.Rows), name, err)
		return
	}
	for i := range v.size {
		rowName, lo, hi := "", math.Inf(-1), math.Inf(1)
		if name != "" {
			rowName = fmt.Sprintf("%s[%d]", name, i)
		}
		if lower != nil {
			lo = lower[i]
		}
		if upper != nil {
			hi = upper[i]
		}
		p.Between(rowName, v.entry(i), lo, hi)
	}
}

// NormAtMost adds the cone constraint |v| <= limit, in the Euclidean norm.
func (p *Problem) NormAtMost(name string, v Vector, limit Expr) {
	p.InCone(name, Concat(VectorOf(limit), v), SOC)
}

// InCone adds the cone constraint that v lies in a NonNeg, SOC or RotatedSOC cone.
func (p *Problem) InCone(name string, v Vector, cone Cone) {
	c, err := ConeConstraint{Name: name, Cone: cone, Size: v.size}, v.err
	if err == nil && (cone < NonNeg || cone > RotatedSOC) {
		err = fmt.Errorf("a vector lies in nonneg, soc or rsoc, not in %v", cone)
	}
	for i := 0; i < v.size && err == nil; i++ {
		err = c.setEntry(i, p.own(v.entry(i)))
	}
	p.addConeConstraint(c, err)
}

// LMI adds the linear matrix inequality that m, which must be symmetric, is positive semidefinite.
func (p *Problem) LMI(name string, m Matrix) {
	c := ConeConstraint{Name: name, Cone: PSD, Size: m.rows}
	err := m.checkSquare()
	for i := 0; i < m.rows && err == nil; i++ {
		for j := i; j < m.cols && err == nil; j++ {
			err = c.setEntry(i*c.Size+j, p.own(m.entry(i, j)))
		}
	}
	if err == nil {
		err = p.checkSymmetric(m, &c)
	}
	p.addConeConstraint(c, err)
}

// asymmetry is the part of its largest entry by which a matrix may differ from its
// transpose. A product such as A'PA is symmetric only to rounding.
const asymmetry = 1e-12

// checkSymmetric compares the triangles of m, of which c holds the upper one.
func (p *Problem) checkSymmetric(m Matrix, c *ConeConstraint) error {
	coef, constant := 0.0, 0.0
	for _, t := range c.Terms {
		coef = max(coef, math.Abs(t.Coef))
	}
	for _, k := range c.Constants {
		constant = max(constant, math.Abs(k.Value))
	}
	differs := func(t Term) bool { return !finite(t.Coef) || math.Abs(t.Coef) > asymmetry*coef }
	for i := range m.rows {
		for j := range i {
			d := p.own(m.entry(i, j).Minus(m.entry(j, i)))
			if d.err != nil {
				return d.err
			}
			if math.Abs(d.constant) > asymmetry*constant || slices.ContainsFunc(d.terms, differs) {
				return fmt.Errorf("the matrix is not symmetric: entries (%d,%d) and (%d,%d) differ", j, i, i, j)
			}
		}
	}
	return nil
}

func (c *ConeConstraint) setEntry(entry int, e Expr) error {
	for _, t := range e.terms {
		c.Terms = append(c.Terms, EntryTerm{Entry: entry, Term: t})
	}
	if e.constant != 0 {
		c.Constants = append(c.Constants, EntryConstant{Entry: entry, Value: e.constant})
	}
	return e.err
}

func (p *Problem) addConeConstraint(c ConeConstraint, err error) {
	p.remember("cone constraint", len(p.ConeConstraints), c.Name, err)
	p.ConeConstraints = append(p.ConeConstraints, c)
}

// Minimize makes e the objective to minimise, in place of any other.
func (p *Problem) Minimize(e Expr) { p.setObjective(Min, e) }

// Maximize makes e the objective to maximise, in place of any other.
func (p *Problem) Maximize(e Expr) { p.setObjective(Max, e) }

func (p *Problem) setObjective(sense Sense, e Expr) {
	e = p.own(e)
	if e.err != nil && p.err == nil {
		p.err = fmt.Errorf("objective: %w", e.err)
	}
	p.Objective = &Objective{Sense: sense, Terms: e.terms, Constant: e.constant}
}
