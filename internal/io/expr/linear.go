package expr

import (
	"fmt"
	"math"

	"github.com/scsolve/scsolve/model"
)

// Whole, as the index of a term, stands for each entry of a vector or each
// diagonal entry of a matrix.
const Whole = -1

// MaxDepth limits nested parentheses, and signs in a row.
const MaxDepth = 100

// Linear is the sum of Terms and Constant. The terms keep the order of the text.
type Linear struct {
	Terms    []model.Term
	Constant float64
}

// Linear parses an expression that has no relation.
func (s *Scope) Linear(text string) (Linear, error) {
	p := parser{lexer: lexer{text: text}, scope: s}
	e := p.linear()
	if p.peek() != end {
		p.unexpected("+, - or the end of the expression")
	}
	return e, p.err
}

// parser descends the grammar. Each rule appends its terms to terms and returns its constant.
type parser struct {
	lexer
	scope *Scope
	terms []model.Term
	depth int
}

func (p *parser) linear() Linear {
	p.peek()
	start := p.at
	p.terms = nil
	constant := p.sum()
	finite := math.Abs(constant) <= math.MaxFloat64
	for _, t := range p.terms {
		finite = finite && math.Abs(t.Coef) <= math.MaxFloat64
	}
	if !finite {
		p.failAt(start, "a number overflows")
	}
	return Linear{Terms: p.terms, Constant: constant}
}

func (p *parser) sum() float64 {
	constant := p.product()
	for r := p.peek(); r == '+' || r == '-'; r = p.peek() {
		constant += p.product() // the sign is the factor's
	}
	return constant
}

// product gathers its numbers first, so that it scales its terms once however many factors it has.
func (p *parser) product() float64 {
	first := len(p.terms)
	constant, scale, divisor := 1.0, 1.0, 1.0
	for dividing := false; ; {
		p.peek()
		start, before := p.at, len(p.terms)
		sign := p.signs()
		value := p.factor()
		scale *= sign
		switch variable := len(p.terms) > before; {
		case variable && dividing:
			p.failAt(start, "a division by a variable is not linear")
		case variable && before > first:
			p.failAt(start, "a product of variables is not linear")
		case variable:
			constant = value
		case dividing && value == 0:
			p.failAt(start, "division by zero")
		case dividing:
			divisor *= value
		default:
			scale *= value
		}
		if dividing = p.accept('/'); !dividing && !p.accept('*') {
			break
		}
	}
	for i := first; i < len(p.terms); i++ {
		p.terms[i].Coef = p.terms[i].Coef * scale / divisor
	}
	return constant * scale / divisor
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

func (p *parser) factor() float64 {
	r := p.peek()
	start := p.at
	switch {
	case isDigit(r) || r == '.':
		return p.number()
	case p.accept('('):
		if p.depth++; p.depth > MaxDepth {
			p.failAt(start, "parentheses are nested more than %d deep", MaxDepth)
			return 0
		}
		constant := p.sum()
		p.expect(')')
		p.depth--
		return constant
	case !startsName(r):
		p.failAt(start, "expected a number, a variable or '('")
	default:
		if function := p.function(); function != "" {
			p.call(start, function)
		} else {
			p.entry()
		}
	}
	return 0
}

// variable reads a name and returns its position and its variable.
func (p *parser) variable() (int, *model.Variable) {
	p.peek()
	start := p.at
	name := p.name()
	if p.err != nil {
		return 0, nil
	}
	k, err := p.scope.Find(name)
	if err != nil {
		p.failAt(start, "%w", err)
		return 0, nil
	}
	return k, &p.scope.variables[k]
}

func (p *parser) call(start int, function string) {
	if function == "norm" {
		p.failAt(start, "a norm stands alone on the lesser side, as in norm(x[0], x[1]) <= t")
	} else if function != "sum" && function != "tr" && function != "trace" {
		p.failAt(start, "%w (an entry is written x[0])", Unknown("function", function, []string{"sum", "tr", "norm"}))
	}
	k, v := p.variable()
	if v == nil {
		return
	}
	switch matrix := v.Cone.Parts() > 0; {
	case matrix && function == "sum":
		p.failAt(start, "sum takes a vector; tr sums the diagonal of a matrix")
	case !matrix && function != "sum":
		p.failAt(start, "tr takes a matrix; sum adds the entries of a vector")
	}
	p.expect(')')
	p.terms = append(p.terms, model.Term{Variable: k, Index: Whole, Coef: 1})
}

func (p *parser) entry() {
	start := p.at
	k, v := p.variable()
	if v == nil {
		return
	}
	var at [3]int // row, column, part
	count := 0
	if p.accept('[') {
		for more := true; more; more = count < len(at) && p.accept(',') {
			at[count] = p.index()
			count++
		}
		p.expect(']')
	}
	index, sign, err := locate(v, at, count)
	if err != nil {
		p.failAt(start, "%w", err)
	}
	p.terms = append(p.terms, model.Term{Variable: k, Index: index, Coef: sign})
}

// locate returns the position in the layout of the entry with count indices, and
// the sign that an entry below the diagonal of an antisymmetric part takes.
func locate(v *model.Variable, at [3]int, count int) (index int, sign float64, err error) {
	parts, n := v.Cone.Parts(), v.Size
	i, j, part := at[0], at[1], at[2]
	switch {
	case count == 0 && n == 1:
		return 0, 1, nil
	case parts == 0 && count != 1:
		return 0, 0, fmt.Errorf("%q is a vector of size %d and takes one index", Shorten(v.Name), n)
	case parts > 0 && count < 2:
		return 0, 0, fmt.Errorf("%q is a matrix and takes a row and a column, as in [0,1]", Shorten(v.Name))
	case max(i, j) >= n:
		return 0, 0, fmt.Errorf("index %d is out of range: those of %q run from 0 to %d", max(i, j), Shorten(v.Name), n-1)
	case parts == 0:
		return i, 1, nil
	case part >= parts:
		return 0, 0, fmt.Errorf("part %d is out of range: those of %q run from 0 to %d", part, Shorten(v.Name), parts-1)
	case part > 0 && i == j:
		return 0, 0, fmt.Errorf("the diagonal of part %d is always zero", part)
	}
	sign = 1
	if part > 0 && i > j {
		sign = -1
	}
	return (part*n+min(i, j))*n + max(i, j), sign, nil
}
