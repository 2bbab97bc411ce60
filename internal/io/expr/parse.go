package expr

import (
	"math"
	"strings"

	"github.com/scsolve/scsolve/model"
)

// MaxDepth limits nested parentheses, and signs or suffixes in a row.
const MaxDepth = 100

// parser descends the grammar. After an error its rules return 0.
type parser struct {
	lexer
	scope *Scope
	depth int
}

// expression is a sum whose numbers are finite.
func (p *parser) expression() value {
	v := p.sum()
	finite := math.Abs(v.Constant) <= math.MaxFloat64
	for _, t := range v.Terms {
		finite = finite && math.Abs(t.Coef) <= math.MaxFloat64
	}
	if !finite {
		p.failAt(v.at, "a number overflows")
	}
	return v
}

func (p *parser) moreSummands() bool { return p.peek() == '+' || p.peek() == '-' }

func (p *parser) sum() value {
	v := p.product()
	if !p.moreSummands() {
		return v
	}
	sum := value{at: v.at}
	var arrays []*array
	for ; ; v = p.product() { // the sign is the factor's
		if v.array != nil {
			arrays = append(arrays, p.arrayOf(v))
		} else {
			sum.Terms, sum.Constant = append(sum.Terms, v.Terms...), sum.Constant+v.Constant
		}
		if !p.moreSummands() {
			break
		}
	}
	if arrays == nil {
		return sum
	}
	if len(sum.Terms) > 0 || sum.Constant != 0 {
		arrays = append(arrays, p.arrayOf(sum))
	}
	v = p.add(sum.at, arrays...)
	v.at = sum.at
	return v
}

// product gathers its numbers first, so that it scales its terms once however many factors it has.
func (p *parser) product() value {
	p.peek()
	first, rest, scale, divisor := p.at, number(1), 1.0, 1.0
	for operator := ""; ; {
		sign := p.signs()
		v := p.factor()
		next := p.operator()
		if operator == "" && next == "" && sign == 1 {
			return v
		}
		switch scale *= sign; {
		case operator == "/" && !v.isNumber():
			p.failAt(v.at, "only a number can divide")
		case operator == "/" && v.Constant == 0:
			p.failAt(v.at, "division by zero")
		case operator == "/":
			divisor *= v.Constant
		case v.isNumber():
			scale *= v.Constant
		case rest.isNumber():
			scale, rest = scale*rest.Constant, v
		case operator == ".*":
			rest = p.multiplyEntries(v.at, p.arrayOf(rest), p.arrayOf(v))
		default:
			rest = p.multiply(v.at, p.arrayOf(rest), p.arrayOf(v))
		}
		if operator = next; next == "" {
			break
		}
	}
	if rest.array != nil {
		return value{array: p.scale(first, p.arrayOf(rest), scale/divisor), at: first}
	}
	for i := range rest.Terms {
		rest.Terms[i].Coef = rest.Terms[i].Coef * scale / divisor
	}
	return value{Linear: Linear{rest.Terms, rest.Constant * scale / divisor}, at: first}
}

func (p *parser) operator() string {
	switch {
	case p.accept('*'):
		return "*"
	case p.accept('/'):
		return "/"
	case p.err == nil && strings.HasPrefix(p.text[p.at:], ".*"):
		p.at += 2
		return ".*"
	}
	return ""
}

func (p *parser) signs() float64 {
	start, sign := p.at, 1.0
	for range MaxDepth {
		if p.accept('-') {
			sign = -sign
		} else if !p.accept('+') {
			return sign
		}
	}
	p.failAt(start, "signs are nested more than %d deep", MaxDepth)
	return sign
}

func (p *parser) factor() value {
	p.peek()
	start := p.at
	v := p.primary()
	for range MaxDepth {
		v.at = start
		switch at := p.at; {
		case p.err != nil:
			return value{}
		case strings.HasPrefix(p.text[at:], "'") && p.accept('\''): // after a space it would open a name
			v = valueOf(p.transpose(start, p.arrayOf(v)))
		case p.accept('['):
			v = p.subscript(v)
		case p.accept('^'):
			v = p.power(v)
		default:
			p.at = at
			return v
		}
	}
	p.failAt(start, "suffixes are nested more than %d deep", MaxDepth)
	return value{}
}

func (p *parser) power(v value) value {
	p.peek()
	start := p.at
	exponent := p.signs()
	if !isDigit(p.peek()) {
		p.failAt(start, "expected a number as the exponent")
	}
	exponent *= p.number()
	if p.peek() == '^' {
		p.failAt(p.at, "a power of a power needs parentheses")
	}
	if v.isNumber() {
		return number(math.Pow(v.Constant, exponent))
	}
	a := p.arrayOf(v)
	if exponent != 2 {
		p.failAt(start, "only a number takes a power other than 2")
	} else if !a.isVector() {
		p.failAt(v.at, "the square of a matrix is written X*X, or X.*X for each entry")
	}
	return p.entrywise(v.at, stating, func(e ...model.Expr) model.Expr { return e[0].Mul(e[0]) }, a)
}

func (p *parser) primary() value {
	start := p.at
	switch r := p.peek(); {
	case isDigit(r) || r == '.':
		return number(p.number())
	case p.accept('('):
		list := p.list(start, ')')
		if len(list) > 1 {
			p.failAt(start, "parentheses hold one expression; a vector is written [a, b]")
		}
		return list[0]
	case p.accept('['):
		return valueOf(p.join(start, p.arraysOf(p.list(start, ']'))...))
	case !startsName(r):
		p.failAt(start, "expected a number, a variable or '('")
		return value{}
	}
	if function := p.function(); function != "" {
		return p.call(start, function)
	}
	v, err := p.scope.lookUp(p.name())
	if err != nil {
		p.failAt(start, "%w", err)
	}
	return v
}

// list reads at least one expression, up to the closing bracket.
func (p *parser) list(start int, closing rune) (values []value) {
	if p.depth++; p.depth > MaxDepth {
		p.failAt(start, "parentheses are nested more than %d deep", MaxDepth)
		return []value{{}}
	}
	for more := true; more; more = p.accept(',') {
		values = append(values, p.expression())
	}
	p.expect(closing)
	p.depth--
	return values
}
