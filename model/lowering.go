package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// lowering states the expressions of one constraint, or of the objective, in the
// terms of a Problem. It follows the rules of disciplined convex programming: an
// atom gives way to a bound on it only where a looser bound cannot help.
type lowering struct {
	p   *Problem // holds the variables
	out *Problem // takes everything else

	owner    string // the name of the helper rows and cones
	variable int    // the position of the free variable whose entries are the helpers, or -1
	bounds   map[*atom]Expr
	known    map[*atom]signs
	err      error // the first
}

// site is a row, or the objective, while its terms are gathered.
type site struct {
	row      int
	needs    []curvature // what the whole must be: both for affine, and neither if it has no limit
	within   *atom       // the function that a helper row serves, for a message
	bilinear bool        // it has products that are not squares
	sum      accumulator
	products []QuadraticTerm
}

func (l *lowering) fail(format string, args ...any) {
	if l.err == nil {
		l.err = fmt.Errorf(format, args...)
	}
}

// own returns e with merged terms, or 0 after a mistake.
func (l *lowering) own(e Expr) Expr {
	e = l.p.own(e)
	if l.err = cmp.Or(l.err, e.err); l.err != nil {
		return Expr{}
	}
	return e
}

// state returns the affine part of e, and adds its other terms to the problem.
func (l *lowering) state(s *site, e Expr) (terms []Term, constant float64) {
	if e = l.own(e); e.atoms() {
		s.bilinear = slices.ContainsFunc(e.terms, func(t summand) bool { return t.atom != nil && t.atom.name == productName })
		l.add(s, 1, e)
		l.out.Quadratic = append(l.out.Quadratic, s.mergedProducts()...)
		e = l.own(s.sum.result())
	}
	terms = slices.Grow(terms, len(e.terms))
	for _, t := range e.terms {
		terms = append(terms, t.Term)
	}
	return slices.Clip(terms), e.constant
}

func (l *lowering) add(s *site, c float64, e Expr) {
	s.sum.add(c, Expr{constant: e.constant, err: e.err})
	for _, t := range e.terms {
		t.Coef *= c
		switch a := t.atom; {
		case a == nil:
			s.sum.terms = append(s.sum.terms, t)
		case l.err != nil || !l.fits(s, a, t.Coef):
			return
		case a.emit != nil:
			a.emit(l, s, t.Coef)
		default:
			l.add(s, t.Coef, remembered(&l.bounds, a, l, a.bound))
		}
	}
}

// remembered calls f once for each atom, however often an expression reuses it.
func remembered[T any](memory *map[*atom]T, a *atom, l *lowering, f func(*lowering) T) T {
	value, ok := (*memory)[a]
	if !ok {
		if value = f(l); *memory == nil {
			*memory = map[*atom]T{}
		}
		(*memory)[a] = value
	}
	return value
}

// fits reports whether coef times the atom has the curvature that the site needs.
func (l *lowering) fits(s *site, a *atom, coef float64) bool {
	shape, sign := a.shape, ""
	if shape == affine || shape == bilinear {
		return true
	}
	if s.bilinear && a.name == squareName && !a.args[0].atoms() && s.multipliesOut(a.args[0]) {
		return true // it is judged together with the products
	}
	if coef < 0 {
		shape, sign = -shape, "-"
	}
	if !slices.Contains(s.needs, -shape) {
		return true
	}
	var rule string
	switch {
	case s.within != nil:
		rule = fmt.Sprintf("%s needs a %v argument", l.p.describe(s.within), -shape)
	case len(s.needs) == 2:
		rule = "only an affine expression can have both a lower and an upper limit"
	case s.row == InObjective:
		rule = fmt.Sprintf("only a %v expression can be %s", -shape, map[curvature]string{convex: "minimised", concave: "maximised"}[-shape])
	default:
		rule = fmt.Sprintf("only a %v expression can have %s limit", -shape, map[curvature]string{convex: "an upper", concave: "a lower"}[-shape])
	}
	l.fail("it is not convex: %s%s is %v, and %s", sign, l.p.describe(a), shape, rule)
	return false
}

// row adds lower <= e <= upper, and returns the constant that it has moved into the limits.
func (l *lowering) row(name string, within *atom, e Expr, lower, upper float64) float64 {
	s := site{row: len(l.out.Rows), within: within}
	if upper < NoBound {
		s.needs = append(s.needs, convex)
	}
	if lower > -NoBound {
		s.needs = append(s.needs, concave)
	}
	l.out.Rows = append(l.out.Rows, Row{})
	terms, constant := l.state(&s, e)
	l.out.Rows[s.row] = Row{Name: name, Terms: terms, Min: lower - constant, Max: upper - constant}
	return constant
}

// helper returns a new free number.
func (l *lowering) helper() Expr {
	p := l.p
	if l.variable < 0 {
		l.variable = len(p.Variables)
		p.Auxiliary.Variables = append(p.Auxiliary.Variables, l.variable)
		p.Variables = append(p.Variables, Variable{Name: helperName(l.variable)})
	}
	p.Variables[l.variable].Size++
	return p.term(l.variable, p.Variables[l.variable].Size-1, 1)
}

func helperName(position int) string { return "helper#" + strconv.Itoa(position+1) }

func (l *lowering) require(e Expr, lower, upper float64) { l.requireFor(nil, e, lower, upper) }

func (l *lowering) requireFor(a *atom, e Expr, lower, upper float64) {
	l.out.Auxiliary.Rows = append(l.out.Auxiliary.Rows, len(l.out.Rows))
	l.row(l.owner, a, e, lower, upper)
}

// requireBeyond keeps t above the convex argument e of an atom, or below the concave one.
func (l *lowering) requireBeyond(a *atom, t, e Expr, shape curvature) {
	if shape == convex {
		l.requireFor(a, e.Minus(t), math.Inf(-1), 0)
	} else {
		l.requireFor(a, e.Minus(t), 0, math.Inf(1))
	}
}

func (l *lowering) requireCone(c ConeConstraint) {
	c.Name = l.owner
	l.out.Auxiliary.ConeConstraints = append(l.out.Auxiliary.ConeConstraints, len(l.out.ConeConstraints))
	l.out.ConeConstraints = append(l.out.ConeConstraints, c)
}

// equalTo returns a helper that equals the affine e.
func (l *lowering) equalTo(e Expr) Expr {
	t := l.helper()
	l.require(e.Minus(t), 0, 0)
	return t
}

// The next three return an expression without atoms in place of an argument of a.

// beyond lies above a convex e, or below a concave one.
func (l *lowering) beyond(a *atom, e Expr, shape curvature) Expr {
	if e = l.own(e); !e.atoms() {
		return e
	}
	t := l.helper()
	l.requireBeyond(a, t, e, shape)
	return t
}

// affine equals e, which must be affine. If a is nil, e is an entry of a cone constraint.
func (l *lowering) affine(a *atom, e Expr) Expr {
	if e = l.own(e); !e.atoms() {
		return e
	}
	for _, t := range e.terms {
		if t.atom != nil && t.atom.shape != affine {
			user := "a cone constraint"
			if a != nil {
				user = l.p.describe(a)
			}
			l.fail("it may not be convex: %s is not affine, as it must be in %s", l.p.describe(t.atom), user)
			return Expr{}
		}
	}
	return l.equalTo(e)
}

// magnitude is at least as far from 0 as e, which is affine, or else convex and not
// negative, or concave and not positive.
func (l *lowering) magnitude(a *atom, e Expr) Expr {
	if slices.ContainsFunc(e.terms, func(t summand) bool { return t.atom != nil && t.atom.shape != affine }) {
		if s := l.signs(e); s.nonneg {
			return l.beyond(a, e, convex)
		} else if s.nonpos {
			return l.beyond(a, e, concave)
		}
	}
	return l.affine(a, e)
}

// signs says what follows from the signs of e's parts alone.
func (l *lowering) signs(e Expr) signs {
	all := signs{e.constant >= 0, e.constant <= 0}
	for _, t := range e.terms {
		var s signs
		if t.atom == nil {
			s.nonneg = t.Variable < len(l.p.Variables) && l.p.Variables[t.Variable].Cone == NonNeg
		} else if t.atom.sign != nil {
			s = remembered(&l.known, t.atom, l, t.atom.sign)
		}
		if t.Coef < 0 {
			s = signs{s.nonpos, s.nonneg}
		}
		all = signs{all.nonneg && s.nonneg, all.nonpos && s.nonpos}
	}
	return all
}
