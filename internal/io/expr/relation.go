package expr

import (
	"errors"
	"math"

	"github.com/scsolve/scsolve/model"
)

// Kind says what a text states.
type Kind uint8

// The kinds of statement.
const (
	Bare Kind = iota // an expression with no relation
	Row              // one with limits
	Norm             // the Euclidean norm of Entries is at most Limit
)

// Statement is a parsed expression, row or norm constraint.
type Statement struct {
	Kind Kind

	// A linear scalar is held as it is written.
	Linear
	Min, Max float64

	// Anything else has Entries, row by row. A Row has limits for each, or nil for none.
	Entries      model.Vector
	Lower, Upper []float64
	Limit        model.Expr
}

// Statement parses an expression with no relation, one or two.
func (s *Scope) Statement(text string) (Statement, error) {
	p := parser{lexer: lexer{text: text}, scope: s}
	sides, relations := []value{p.expression()}, ""
	for p.peek() != end {
		if len(sides) == 3 {
			p.unexpected("the end of the row, which has two relations at most")
		}
		relations += p.relation()
		sides = append(sides, p.expression())
	}
	if p.err != nil {
		return Statement{}, p.err
	}
	st := p.combine(sides, relations)
	return st, p.err
}

// alone parses an expression that has no relation.
func (s *Scope) alone(text string) (*parser, value) {
	p := &parser{lexer: lexer{text: text}, scope: s}
	v := p.expression()
	if p.peek() != end {
		p.unexpected("+, - or the end of the expression")
	}
	return p, v
}

// Matrix parses an expression of any shape. A vector is a column.
func (s *Scope) Matrix(text string) (model.Matrix, error) {
	p, v := s.alone(text)
	a := p.arrayOf(v)
	p.afford(0, a.visited())
	return a.Matrix, p.err
}

// Linear parses an affine scalar.
func (s *Scope) Linear(text string) (e Linear, err error) {
	p, v := s.alone(text)
	if v.array == nil || p.err != nil {
		return v.Linear, p.err
	}
	a := p.arrayOf(v)
	if !a.isScalar() {
		p.failAt(0, "expected a scalar, found %v", a)
	}
	if !p.afford(0, a.total) {
		return e, p.err
	}
	// The builder works out its terms as those of a constraint, which is taken back.
	s.problem.InCone("", a.Flatten(), model.NonNeg)
	last := len(s.problem.ConeConstraints) - 1
	c := s.problem.ConeConstraints[last]
	s.problem.ConeConstraints = s.problem.ConeConstraints[:last]
	for _, t := range c.Terms {
		e.Terms = append(e.Terms, t.Term)
	}
	for _, k := range c.Constants {
		e.Constant += k.Value
	}
	return e, errors.Unwrap(s.problem.Err())
}

// relation returns "<", ">" or "=".
func (p *parser) relation() string {
	start := p.at
	switch r := p.peek(); {
	case p.accept('≤'):
		return "<"
	case p.accept('≥'):
		return ">"
	case p.accept('='):
		p.accept('=')
		return "="
	case p.accept('<') || p.accept('>'):
		if !p.accept('=') {
			p.failAt(start, "an inequality cannot be strict; write %c=", r)
		}
		return string(r)
	}
	p.unexpected("+, -, <=, >= or ==")
	return ""
}

func (p *parser) combine(sides []value, relations string) Statement {
	left, right := sides[0], sides[len(sides)-1]
	lesser, greater := left, right
	if relations == ">" || relations == ">>" {
		lesser, greater = right, left
	}
	switch relations {
	case "":
		if left.array == nil {
			return Statement{Kind: Bare, Linear: left.Linear}
		}
		return Statement{Kind: Bare, Entries: p.join(0, p.arrayOf(left)).Flatten()}
	case "<<", ">>":
		if left.hasVariables() || right.hasVariables() {
			p.failAt(0, "the outer sides of a two-sided row must be numbers; state two constraints instead")
		}
		return p.limited(sides[1], &lesser, &greater)
	case "<", ">":
		if lesser.under != nil && (greater.array == nil || greater.array.isScalar()) {
			return Statement{Kind: Norm, Entries: *lesser.under, Limit: p.arrayOf(greater).At(0, 0)}
		}
	case "=":
	default:
		p.failAt(0, "both relations of a two-sided row must be <=, or both >=")
	}
	return p.oneSided(left, right, relations)
}

// oneSided moves the terms to the left. If only the right has any it swaps the
// sides instead, so that 1 <= x has the multiplier of x >= 1.
func (p *parser) oneSided(left, right value, relation string) Statement {
	upper, lower := relation != ">", relation != "<"
	if !left.hasVariables() && right.hasVariables() {
		left, right, upper, lower = right, left, lower, upper
	}
	if left.array == nil && right.array == nil {
		for _, t := range right.Terms {
			t.Coef = -t.Coef
			left.Terms = append(left.Terms, t)
		}
		right.Terms = nil
	} else if right.hasVariables() {
		left, right = p.add(0, p.arrayOf(left), p.scale(right.at, p.arrayOf(right), -1)), number(0)
	}
	switch {
	case !upper:
		return p.limited(left, &right, nil)
	case !lower:
		return p.limited(left, nil, &right)
	}
	return p.limited(left, &right, &right)
}

// limited keeps v between constant limits, of which one may be nil.
func (p *parser) limited(v value, lower, upper *value) Statement {
	st := Statement{Kind: Row, Linear: Linear{Terms: v.Terms}, Min: math.Inf(-1), Max: math.Inf(1)}
	sides := []value{v}
	plain := v.array == nil
	if lower != nil {
		st.Min, plain, sides = lower.Constant-v.Constant, plain && lower.array == nil, append(sides, *lower)
	}
	if upper != nil {
		st.Max, plain, sides = upper.Constant-v.Constant, plain && upper.array == nil, append(sides, *upper)
	}
	if plain {
		return st
	}
	arrays := p.arraysOf(sides)
	shape := p.commonShape(0, arrays)
	spread := func(a *array) *array {
		if a.sameShape(shape) {
			return a
		}
		return p.arrayOf(p.entrywise(0, 1, func(e ...model.Expr) model.Expr { return e[0] }, a, shape))
	}
	st = Statement{Kind: Row, Entries: p.join(0, spread(arrays[0])).Flatten()}
	if lower != nil {
		st.Lower = p.numbersOf(lower.at, spread(arrays[1]))
	}
	if upper != nil {
		st.Upper = p.numbersOf(upper.at, spread(arrays[len(arrays)-1]))
	}
	return st
}
