package model

import (
	"math"
	"strconv"
	"strings"
	"sync/atomic"
)

// curvature is the shape of a function. Negation swaps convex and concave.
type curvature int8

const (
	concave  curvature = -1
	affine   curvature = 0
	convex   curvature = 1
	bilinear curvature = 2 // whatever the sum of all such terms in a row turns out to be
)

func (c curvature) String() string {
	return [...]string{"concave", "affine", "convex", "quadratic"}[c+1]
}

// atom is a function, such as a norm, of some expressions. It changes no problem
// until a constraint or an objective uses it.
type atom struct {
	name  string // as a problem file spells it
	of    string // the argument's name, if it is a whole variable
	args  []Expr
	shape curvature

	// sign says whether the value is known to be at least 0, or at most 0. It may be nil.
	sign func(*lowering) signs

	// One of these states the function. A bound is an expression in helper variables
	// that can equal the function, and otherwise lies above a convex one and below a
	// concave one. An emit adds coef times the function to a row or the objective.
	bound func(*lowering) Expr
	emit  func(l *lowering, s *site, coef float64)
}

type signs struct{ nonneg, nonpos bool }

func neverNegative(*lowering) signs { return signs{nonneg: true} }

// serial orders the atoms of a sum by their age, so that a model always gives the same problem.
var serial atomic.Int64

// apply gives the atom its arguments, and returns its expression. If they are all
// numbers, that is the function's value.
func (a *atom) apply(v Vector, value func(x []float64) Expr) Expr {
	a.of, a.args = v.name, v.Entries()
	var all accumulator
	constant := true
	for i, e := range a.args {
		a.args[i] = e.merged()
		all.add(0, e)
		constant = constant && len(a.args[i].terms) == 0
	}
	if all.err != nil {
		return Expr{err: all.err}
	}
	if !constant {
		return a.expr(all.problem)
	}
	x := make([]float64, len(a.args))
	for i, e := range a.args {
		if x[i] = e.constant; !finite(x[i]) {
			return mistake("%s: a constant is %v", a.name, x[i])
		}
	}
	return value(x)
}

func (a *atom) expr(p *Problem) Expr {
	return Expr{problem: p, terms: []summand{{Term{Variable: -1, Index: int(serial.Add(1)), Coef: 1}, a}}}
}

// A description shows this many terms of a sum, or arguments of a function, in about so many bytes.
const describedItems, describedBytes = 3, 120

// describe writes the atom about as a problem file would.
func (p *Problem) describe(a *atom) string {
	var b strings.Builder
	p.writeAtom(&b, a)
	return b.String()
}

func (p *Problem) writeAtom(b *strings.Builder, a *atom) {
	b.WriteString(a.name + "(" + a.of)
	for i := 0; i < len(a.args) && a.of == ""; i++ {
		if i > 0 {
			b.WriteString(", ")
		}
		if i == describedItems || b.Len() > describedBytes {
			b.WriteString("...")
			break
		}
		p.writeExpr(b, a.args[i])
	}
	b.WriteString(")")
}

func (p *Problem) writeExpr(b *strings.Builder, e Expr) {
	number := func(c float64, first bool) string {
		switch {
		case first && c < 0:
			b.WriteString("-")
		case c < 0:
			b.WriteString(" - ")
		case !first:
			b.WriteString(" + ")
		}
		return strconv.FormatFloat(math.Abs(c), 'g', 4, 64)
	}
	for i, t := range e.terms {
		if i == describedItems || i > 0 && b.Len() > describedBytes {
			b.WriteString(" + ...")
			return
		}
		if size := number(t.Coef, i == 0); size != "1" {
			b.WriteString(size + "*")
		}
		if t.atom != nil {
			p.writeAtom(b, t.atom)
		} else if p.validateTerm(Term{Variable: t.Variable, Index: t.Index}) == nil {
			b.WriteString(p.entryName(Entry{t.Variable, t.Index}))
		}
	}
	if e.constant != 0 || len(e.terms) == 0 {
		b.WriteString(number(e.constant, len(e.terms) == 0))
	}
}
