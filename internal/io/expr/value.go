package expr

import (
	"fmt"

	"github.com/scsolve/scsolve/model"
)

// Whole, as the index of a term, stands for each entry of a vector or each
// diagonal entry of a matrix.
const Whole = -1

// Linear is the sum of Terms and Constant. The terms keep the order of the text.
type Linear struct {
	Terms    []model.Term
	Constant float64
}

// value is what a part of an expression stands for: an array if it has one, and else Linear.
type value struct {
	Linear
	array *array

	at    int           // where it starts in the text
	name  *variable     // if it is the bare name of a variable
	under *model.Vector // if it is a Euclidean norm and nothing else
}

func number(c float64) value { return value{Linear: Linear{Constant: c}} }

func (v value) isNumber() bool { return v.array == nil && len(v.Terms) == 0 }

func (v value) hasVariables() bool { return len(v.Terms) > 0 || v.array != nil && v.array.variable }

// array is a matrix of expressions. A vector is a column, and a scalar is 1 by 1.
type array struct {
	model.Matrix
	variable bool // it has variables
	sparse   bool // it is data, whose zeros take no time

	// Upper bounds on what it takes to state the array: its terms, those of one
	// entry, and the nonzero entries of one row or column.
	total, each, line float64
}

func (a *array) cells() float64 {
	rows, cols := a.Dims()
	return float64(rows) * float64(cols)
}

// visited is the work of going through all the entries.
func (a *array) visited() float64 { return max(a.total, a.cells()) }

func (a *array) isScalar() bool { return a.cells() == 1 }

func (a *array) isVector() bool {
	rows, cols := a.Dims()
	return rows == 1 || cols == 1
}

func (a *array) sameShape(b *array) bool {
	rows, _ := a.Dims()
	others, _ := b.Dims()
	return rows == others && a.cells() == b.cells()
}

func (a *array) String() string {
	switch rows, cols := a.Dims(); {
	case a.isScalar():
		return "a scalar"
	case cols == 1:
		return fmt.Sprintf("a vector of size %d", rows)
	default:
		return fmt.Sprintf("a %d-by-%d matrix", rows, cols)
	}
}

// dense returns the array of a matrix, none of whose entries is known to be zero.
func dense(m model.Matrix, variable bool, total, each float64) *array {
	rows, cols := m.Dims()
	a := &array{Matrix: m, variable: variable, each: 1, line: float64(max(rows, cols))}
	if a.total = a.cells(); variable {
		a.total, a.each = max(total, a.total), min(each, total)
	}
	return a
}

func scalar(e model.Expr, variable bool, total float64) *array {
	return dense(model.VectorOf(e).Column(), variable, total, total)
}

// valueOf turns an array that is one number into that number.
func valueOf(a *array) value {
	if a.isScalar() && !a.variable {
		if c, ok := a.At(0, 0).Constant(); ok {
			return number(c)
		}
	}
	return value{array: a}
}

// afford charges that many terms, and reports whether parsing goes on.
func (p *parser) afford(at int, terms float64) bool {
	if p.err == nil {
		if err := p.scope.charge(terms); err != nil {
			p.failAt(at, "%w", err)
		}
	}
	return p.err == nil
}

// arrayOf returns any value as an array, or 0 after an error.
func (p *parser) arrayOf(v value) *array {
	if v.name != nil && len(v.name.parts) > 1 && v.name.Size > 1 {
		p.failAt(v.at, "%q has %d parts; choose one, as in [:,:,0]", Shorten(v.name.Name), len(v.name.parts))
	}
	count := 1.0
	for _, t := range v.Terms {
		if count++; t.Index == Whole {
			count += float64(p.scope.variables[t.Variable].Size)
		}
	}
	if !p.afford(v.at, count) {
		return scalar(model.Expr{}, false, 1)
	}
	if v.array != nil {
		return v.array
	}
	sum := []model.Expr{model.Const(v.Constant)}
	for _, t := range v.Terms {
		sum = append(sum, p.scope.variables[t.Variable].entry(t.Index).Times(t.Coef))
	}
	return scalar(model.Sum(sum...), len(v.Terms) > 0, count)
}

func (p *parser) arraysOf(values []value) []*array {
	arrays := make([]*array, len(values))
	for i, v := range values {
		arrays[i] = p.arrayOf(v)
	}
	return arrays
}

// numbersOf returns the entries of a constant array, row by row.
func (p *parser) numbersOf(at int, a *array) []float64 {
	if !p.afford(at, a.visited()) {
		return nil
	}
	v := a.Flatten()
	numbers := make([]float64, v.Len())
	for i := range numbers {
		var ok bool
		if numbers[i], ok = v.At(i).Constant(); !ok {
			p.failAt(at, "expected numbers, with no variables")
			return nil
		}
	}
	return numbers
}
