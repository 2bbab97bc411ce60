package model

import (
	"math"
	"slices"
)

// NormAtMost adds the cone constraint |v| <= limit, in the Euclidean norm.
func (p *Problem) NormAtMost(name string, v Vector, limit Expr) {
	p.constrainCone(name, func(l *lowering) ConeConstraint {
		a := &atom{name: "norm", of: v.name, args: v.Entries()}
		for i, e := range a.args {
			a.args[i] = l.own(e)
		}
		return l.normCone(a, l.beyond(nil, limit, concave))
	})
}

// InCone adds the cone constraint that the affine v lies in a NonNeg, SOC or RotatedSOC cone.
func (p *Problem) InCone(name string, v Vector, cone Cone) {
	p.constrainCone(name, func(l *lowering) ConeConstraint {
		if l.err = v.err; cone == Free || cone.Parts() > 0 || !cone.known() {
			l.fail("a vector lies in nonneg, soc or rsoc, not in %v", cone)
		}
		return l.vectorCone(nil, v, cone)
	})
}

// LMI adds the linear matrix inequality that m, which must be symmetric, is positive semidefinite.
func (p *Problem) LMI(name string, m Matrix) {
	p.constrainCone(name, func(l *lowering) ConeConstraint {
		l.err = m.checkSquare()
		return l.matrixCone(nil, m)
	})
}

func (p *Problem) constrainCone(name string, build func(*lowering) ConeConstraint) {
	p.constrain("cone constraint", len(p.ConeConstraints)-len(p.Auxiliary.ConeConstraints), name, func(l *lowering) {
		c := build(l)
		c.Name = name
		p.ConeConstraints = append(p.ConeConstraints, c)
	})
}

// vectorCone and matrixCone state a constraint for the atom a, or for the user if that is nil.
func (l *lowering) vectorCone(a *atom, v Vector, cone Cone) ConeConstraint {
	c := ConeConstraint{Cone: cone, Size: v.size}
	for i := 0; i < v.size && l.err == nil; i++ {
		c.setEntry(i, l.affine(a, v.entry(i)))
	}
	return c
}

// asymmetry is the part of its largest entry by which a matrix may differ from its
// transpose. A product such as A'PA is symmetric only to rounding.
const asymmetry = 1e-12

func (l *lowering) matrixCone(a *atom, m Matrix) ConeConstraint {
	c := ConeConstraint{Cone: PSD, Size: m.rows}
	for i := 0; i < m.rows && l.err == nil; i++ {
		for j := i; j < m.cols; j++ {
			c.setEntry(i*c.Size+j, l.affine(a, m.entry(i, j)))
		}
	}
	coef, constant := 0.0, 0.0
	for _, t := range c.Terms {
		if t.Variable != l.variable { // a helper's coefficient says nothing of the data's size
			coef = max(coef, math.Abs(t.Coef))
		}
	}
	for _, k := range c.Constants {
		constant = max(constant, math.Abs(k.Value))
	}
	differs := func(t summand) bool { return !finite(t.Coef) || math.Abs(t.Coef) > asymmetry*coef }
	for i := 0; i < m.rows && l.err == nil; i++ {
		for j := range i {
			d := l.own(m.entry(i, j).Minus(m.entry(j, i)))
			if math.Abs(d.constant) > asymmetry*constant || slices.ContainsFunc(d.terms, differs) {
				of := ""
				if a != nil {
					of = " of " + l.p.describe(a)
				}
				l.fail("the matrix%s is not symmetric: entries (%d,%d) and (%d,%d) differ", of, j, i, i, j)
				break
			}
		}
	}
	return c
}

// setEntry takes an e without atoms.
func (c *ConeConstraint) setEntry(entry int, e Expr) {
	for _, t := range e.terms {
		c.Terms = append(c.Terms, EntryTerm{Entry: entry, Term: t.Term})
	}
	if e.constant != 0 {
		c.Constants = append(c.Constants, EntryConstant{Entry: entry, Value: e.constant})
	}
}
