package parser

import (
	"cmp"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// lpSum is an expression being read. Its terms are in the reader.
type lpSum struct {
	row       int // or model.InObjective
	constant  float64
	items     int // terms, constants and brackets
	variables bool
}

func (r *lpReader) readObjective() error {
	if r.token.continues() && r.token.is("multi") && r.next.kind == '-' {
		return r.errorf("several objectives (multi-objectives) are not supported")
	}
	if r.token.kind == lpLabel {
		r.advance()
	}
	sum := lpSum{row: model.InObjective}
	if err := r.readSum(&sum); err != nil {
		return err
	}
	terms, err := r.takeTerms(&sum)
	r.problem.Objective = &model.Objective{Terms: terms, Constant: sum.constant}
	if r.section == lpMaximize {
		r.problem.Objective.Sense = model.Max
	}
	return err
}

// readConstraint reads "sum relation number", "number relation sum", or both at
// once, which is a range.
func (r *lpReader) readConstraint() error {
	var name string
	if r.token.kind == lpLabel {
		name = string(r.token.text)
		r.advance()
	}
	sum, in := lpSum{row: len(r.problem.Rows)}, interval{math.Inf(-1), math.Inf(1)}
	if err := r.readSum(&sum); err != nil {
		return err
	}
	if !r.token.kind.isRelation() {
		return r.expected("+, -, <=, >= or =")
	}
	var err error
	if sum.variables || sum.items == 0 {
		err = r.readLimit(&in, lpEnd)
	} else {
		err = r.readAfterNumber(&sum, &in)
	}
	switch {
	case err != nil:
		return err
	case r.token.kind == lpArrow:
		return r.errorf("indicator constraints (->) are not supported")
	case r.token.continues() && r.token.kind != lpLabel && !r.atKeyword():
		return r.expected("a new line after the right-hand side, which is one number")
	}
	terms, err := r.takeTerms(&sum)
	if err != nil {
		return err
	}
	row := model.Row{Name: name, Terms: terms, Min: in.lo, Max: in.hi}
	if hasMin(in.lo) {
		row.Min -= sum.constant
	}
	if hasMax(in.hi) {
		row.Max -= sum.constant
	}
	if math.IsInf(row.Min, 1) || math.IsInf(row.Max, -1) {
		return r.errorf("the constants of a row add up to more than the largest number")
	}
	r.problem.Rows = push(r.problem.Rows, row)
	return r.store(recordBytes)
}

// readAfterNumber goes on from the first relation of a constraint whose sum so far
// is a number. That is a limit, unless the row is empty, as 0 >= -1 is.
func (r *lpReader) readAfterNumber(sum *lpSum, in *interval) error {
	relation, line := r.token.kind, r.token.line
	r.advance()
	sign, signed := r.sign()
	if (r.token.isNumber() || r.token.isInfinity()) && !r.next.continues() && !r.next.kind.isRelation() {
		v, err := r.limit(sign)
		if err != nil {
			return err
		}
		return r.restrict(in, relation, v, line)
	}
	if err := r.restrict(in, relation.reversed(), sum.constant, line); err != nil {
		return err
	}
	*sum = lpSum{row: sum.row}
	if err := r.readItems(sum, sign, signed); err != nil {
		return err
	}
	switch {
	case sum.items == 0:
		return r.expected("a number or a variable")
	case r.token.kind.isRelation():
		return r.readLimit(in, relation)
	}
	return nil
}

// readSum reads a sum, which may be empty.
func (r *lpReader) readSum(sum *lpSum) error {
	sign, signed := r.sign()
	return r.readItems(sum, sign, signed)
}

// readItems reads a sum whose first sign has been read.
func (r *lpReader) readItems(sum *lpSum, sign float64, signed bool) error {
	if !signed && r.token.kind != '[' && !r.atWord() {
		return nil
	}
	for signed = true; signed; sign, signed = r.sign() {
		read := r.readTerm
		if r.token.kind == '[' {
			read = r.readBrackets
		}
		if err := read(sum, sign); err != nil {
			return err
		}
		sum.items++
	}
	return nil
}

// atWord reports a word that belongs to the sum, at a place where the sum could end.
func (r *lpReader) atWord() bool {
	if r.token.kind != lpWord {
		return false
	}
	if _, words := r.keyword(); words < 2 && r.token.continues() && r.next.kind != lpLabel {
		return true
	}
	return !r.atKeyword()
}

// readTerm reads a constant, or a variable with an optional coefficient.
func (r *lpReader) readTerm(sum *lpSum, sign float64) error {
	if _, known := r.columnIndex[string(r.token.text)]; !known && r.token.isInfinity() && sum.items == 0 && r.next.kind.isRelation() {
		sum.constant = sign * math.Inf(1) // the open end of a range
		r.advance()
		return nil
	}
	coef, column, err := r.readFactor()
	switch {
	case err != nil:
		return err
	case column == noVariable:
		sum.constant += sign * coef
		if math.IsInf(sum.constant, 0) {
			return r.errorf("the constants of a row add up to more than the largest number")
		}
		return nil
	case r.token.kind == '*' || r.token.kind == '^':
		return r.errorf("a product of variables stands in square brackets, as in [ 2 x ^ 2 + x * y ]")
	}
	sum.variables = true
	r.terms = push(r.terms, model.Term{Variable: column, Coef: sign * coef})
	return r.store(recordBytes)
}

// readFactor reads a number, a variable, or both. After a number any word is a
// name, for HiGHS writes the variable called 7 as in "+3.2 7".
func (r *lpReader) readFactor() (coef float64, column int, err error) {
	if r.token.kind != lpWord {
		return 0, 0, r.expected("a number or a variable")
	}
	coef = 1
	name := r.token.text
	if n := numberLength(name); n > 0 {
		if coef, err = textio.ParseFloat(name[:n]); err != nil {
			return 0, 0, r.errorf("%w", err)
		}
		if name = name[n:]; len(name) == 0 {
			if r.advance(); r.token.kind == '*' && r.next.kind == lpWord && !r.next.isNumber() {
				r.advance()
			} else if !r.atWord() {
				return coef, noVariable, nil
			}
			name = r.token.text
		} else if name[0] == ',' || name[0] == '.' || name[0] == '/' {
			return 0, 0, r.errorf("%v is not a number", &r.token)
		}
	}
	column, err = r.column(name, r.token.line)
	r.advance()
	return coef, column, err
}

// readBrackets reads "[ products ]", and the "/ 2" that follows it in an objective.
func (r *lpReader) readBrackets(sum *lpSum, factor float64) error {
	start := len(r.products)
	for r.advance(); r.token.kind != ']'; {
		sign, signed := r.sign()
		if !signed && len(r.products) > start {
			return r.expected("+, - or ]")
		}
		if err := r.readProduct(sum.row, sign); err != nil {
			return err
		}
	}
	if r.advance(); r.token.kind == '/' {
		r.advance()
		if v, _ := textio.ParseFloat(r.token.text); !r.token.isNumber() || v != 2 {
			return r.expected("2 after ] /")
		}
		factor /= 2
		r.advance()
	} else if sum.row == model.InObjective && len(r.products) > start {
		r.warnf(r.token.line, "the objective's square brackets lack the usual / 2, and are not halved")
	}
	for k := start; k < len(r.products); k++ {
		r.products[k].value *= factor
	}
	sum.variables = true
	return nil
}

// readProduct reads "x ^ 2" or "x * y", with an optional coefficient.
func (r *lpReader) readProduct(row int, sign float64) error {
	coef, left, err := r.readFactor()
	if err != nil {
		return err
	}
	operator, right := r.token.kind, left
	if left == noVariable || operator != '^' && operator != '*' {
		return r.expected("a square or a product of two variables in square brackets")
	}
	r.advance()
	switch {
	case operator == '^' && !r.token.is("2"):
		return r.expected("the power 2")
	case r.token.kind != lpWord:
		return r.expected("a variable")
	case operator == '*':
		if right, err = r.column(r.token.text, r.token.line); err != nil {
			return err
		}
	}
	r.advance()
	r.products.add(sign*coef, row, min(left, right), max(left, right))
	return r.store(recordBytes)
}

// takeTerms returns the linear terms read so far, in the order of the columns and
// with one for each.
func (r *lpReader) takeTerms(sum *lpSum) ([]model.Term, error) {
	slices.SortStableFunc(r.terms, func(a, b model.Term) int { return cmp.Compare(a.Variable, b.Variable) })
	terms := carve(&r.termSlab, len(r.terms), math.MaxInt)
	for _, t := range r.terms {
		if n := len(terms) - 1; n < 0 || terms[n].Variable != t.Variable {
			terms = append(terms, t)
		} else if terms[n].Coef += t.Coef; math.IsInf(terms[n].Coef, 0) {
			return nil, r.errorf("the coefficients of %q add up to more than the largest number", r.columns[t.Variable].name)
		}
	}
	if r.terms = r.terms[:0]; math.IsInf(sum.constant, 0) {
		return nil, r.errorf("a constant is infinite")
	}
	return slices.DeleteFunc(terms, func(t model.Term) bool { return t.Coef == 0 }), nil
}
