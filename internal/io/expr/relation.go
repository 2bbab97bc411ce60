package expr

import (
	"math"

	"github.com/scsolve/scsolve/model"
)

// Kind says what a text states.
type Kind uint8

// The kinds of statement.
const (
	Bare Kind = iota // Linear, with no relation
	Row              // Min <= Terms <= Max
	Norm             // norm(Arguments) <= Linear
)

// Statement is a parsed expression, row or norm constraint.
type Statement struct {
	Kind Kind
	Linear
	Min, Max  float64
	Arguments []Argument
}

// Argument is one entry under a norm or, if Spread, all of the vector that its only term names.
type Argument struct {
	Linear
	Spread bool
}

// side is a linear expression or, if it has arguments, a norm.
type side struct {
	Linear
	arguments []Argument
}

// Statement parses an expression with no relation, one or two.
func (s *Scope) Statement(text string) (Statement, error) {
	p := parser{lexer: lexer{text: text}, scope: s}
	sides, relations := []side{p.side()}, ""
	for p.peek() != end {
		if len(sides) == 3 {
			p.unexpected("the end of the row, which has two relations at most")
		}
		relations += p.relation()
		sides = append(sides, p.side())
	}
	if p.err != nil {
		return Statement{}, p.err
	}
	st := p.combine(sides, relations)
	return st, p.err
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

func (p *parser) side() side {
	start := p.at
	if p.function() != "norm" {
		p.at = start
		return side{Linear: p.linear()}
	}
	var s side
	for more := true; more; more = p.accept(',') {
		s.arguments = append(s.arguments, p.argument())
	}
	p.expect(')')
	if r := p.peek(); r == '+' || r == '-' || r == '*' || r == '/' {
		p.failAt(p.at, "a norm stands alone on its side; move the rest to the other")
	}
	return s
}

func (p *parser) argument() Argument {
	if start := p.at; startsName(p.peek()) {
		k, known := p.scope.positions[p.name()]
		if r := p.peek(); known && (r == ',' || r == ')') && p.scope.variables[k].Cone.Parts() == 0 {
			return Argument{Linear: Linear{Terms: []model.Term{{Variable: k, Index: Whole, Coef: 1}}}, Spread: true}
		}
		p.at = start
	}
	return Argument{Linear: p.linear()}
}

func (p *parser) combine(sides []side, relations string) Statement {
	left, right := sides[0], sides[len(sides)-1]
	switch {
	case relations == "<" && left.arguments != nil && right.arguments == nil:
		return Statement{Kind: Norm, Linear: right.Linear, Arguments: left.arguments}
	case relations == ">" && left.arguments == nil && right.arguments != nil:
		return Statement{Kind: Norm, Linear: left.Linear, Arguments: right.arguments}
	}
	for _, s := range sides {
		if s.arguments != nil {
			p.failAt(0, "a norm takes one upper limit, as in norm(x[0], x[1]) <= t; anything else is not convex")
		}
	}
	switch len(sides) {
	case 1:
		return Statement{Kind: Bare, Linear: left.Linear}
	case 2:
		return oneSided(left.Linear, right.Linear, relations)
	}
	if relations == ">>" {
		left, right = right, left
	} else if relations != "<<" {
		p.failAt(0, "both relations of a two-sided row must be <=, or both >=")
	}
	if len(left.Terms)+len(right.Terms) > 0 {
		p.failAt(0, "the outer sides of a two-sided row must be numbers; state two constraints instead")
	}
	middle := sides[1]
	return Statement{
		Kind: Row, Linear: Linear{Terms: middle.Terms},
		Min: left.Constant - middle.Constant, Max: right.Constant - middle.Constant,
	}
}

// oneSided moves the terms to the left. If only the right has any it swaps the
// sides instead, so that 1 <= x has the multiplier of x >= 1.
func oneSided(left, right Linear, relation string) Statement {
	upper, lower := relation != ">", relation != "<"
	if len(left.Terms) == 0 && len(right.Terms) > 0 {
		left, right, upper, lower = right, left, lower, upper
	}
	st := Statement{Kind: Row, Linear: Linear{Terms: left.Terms}, Min: math.Inf(-1), Max: math.Inf(1)}
	for _, t := range right.Terms {
		t.Coef = -t.Coef
		st.Terms = append(st.Terms, t)
	}
	if lower {
		st.Min = right.Constant - left.Constant
	}
	if upper {
		st.Max = right.Constant - left.Constant
	}
	return st
}
