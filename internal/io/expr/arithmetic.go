package expr

import (
	"slices"

	"github.com/scsolve/scsolve/model"
)

// commonShape returns an operand whose shape all have, but for scalars.
func (p *parser) commonShape(at int, operands []*array) *array {
	shape := operands[0]
	for _, a := range operands {
		if shape.isScalar() {
			shape = a
		} else if !a.isScalar() && !a.sameShape(shape) {
			p.failAt(at, "%v does not match %v", shape, a)
		}
	}
	return shape
}

// entrywise applies f to the operands' entries at each position, where a scalar stands
// at all of them. The result takes at most growth times as many terms as they do.
func (p *parser) entrywise(at int, growth float64, f func(...model.Expr) model.Expr, operands ...*array) value {
	shape := p.commonShape(at, operands)
	variable, total, each := false, 0.0, 0.0
	for _, a := range operands {
		variable, total, each = variable || a.variable, total+growth*a.visited()*shape.cells()/a.cells(), each+growth*a.each
	}
	if !p.afford(at, total) {
		return value{}
	}
	rows, cols := shape.Dims()
	entries, arguments := make([]model.Expr, rows*cols), make([]model.Expr, len(operands))
	for k := range entries {
		for l, a := range operands {
			if !a.isScalar() {
				arguments[l] = a.At(k/cols, k%cols)
			} else if k == 0 {
				arguments[l] = a.At(0, 0)
			}
		}
		entries[k] = f(arguments...)
	}
	return valueOf(dense(model.VectorOf(entries...).Reshape(rows, cols), variable, total, each))
}

func (p *parser) add(at int, operands ...*array) value {
	sum := *operands[0]
	if slices.ContainsFunc(operands, func(a *array) bool { return !a.sparse || !a.sameShape(&sum) }) {
		return p.entrywise(at, 1, model.Sum, operands...)
	}
	for _, a := range operands[1:] {
		if sum.total, sum.line = sum.total+a.total, sum.line+a.line; !p.afford(at, sum.total) {
			return value{}
		}
		sum.Matrix = sum.Plus(a.Matrix)
	}
	return valueOf(&sum)
}

func (p *parser) scale(at int, a *array, c float64) *array {
	if c == 1 || !p.afford(at, a.total) {
		return a
	}
	scaled := *a
	scaled.Matrix = a.Times(c)
	return &scaled
}

func (p *parser) multiplyEntries(at int, a, b *array) value {
	growth := 1.0
	if a.variable && b.variable {
		growth = min(a.each, b.each)
	}
	return p.entrywise(at, growth, func(e ...model.Expr) model.Expr { return e[0].Mul(e[1]) }, a, b)
}

// multiply returns the matrix product, or the multiple if either is a scalar.
func (p *parser) multiply(at int, a, b *array) value {
	rows, inner := a.Dims()
	others, cols := b.Dims()
	switch {
	case a.isScalar() || b.isScalar():
		return p.multiplyEntries(at, a, b)
	case inner != others && a.sameShape(b):
		p.failAt(at, "%v cannot multiply another; write dot(a, b) or a'*b, or a.*b for each entry", a)
	case inner != others:
		p.failAt(at, "%v cannot multiply %v", a, b)
	}
	m, n := float64(rows), float64(cols)
	total := min(a.total*min(n, b.line)*b.each, b.total*min(m, a.line)*a.each)
	if a.sparse && b.sparse {
		if !p.afford(at, total+m+n) {
			return value{}
		}
		return valueOf(&array{Matrix: a.Mul(b.Matrix), sparse: true, total: min(total, m*n) + m + n, each: 1, line: min(a.line*b.line, max(m, n))})
	}
	if !p.afford(at, total+m*n+a.total+b.total) {
		return value{}
	}
	each := min(a.line, b.line, float64(inner)) * a.each * b.each
	return valueOf(dense(a.Mul(b.Matrix), a.variable || b.variable, total+m*n, each))
}

func (p *parser) transpose(at int, a *array) *array {
	if a.sparse && !p.afford(at, a.total) {
		return a
	}
	t := *a
	t.Matrix = a.T()
	return &t
}

// join returns the entries of all the arrays, each row by row, as one vector.
func (p *parser) join(at int, arrays ...*array) *array {
	vectors := make([]model.Vector, len(arrays))
	variable, total, each := false, 0.0, 0.0
	for i, a := range arrays {
		vectors[i], variable, total, each = a.Flatten(), variable || a.variable, total+a.visited(), max(each, a.each)
	}
	if !p.afford(at, total) {
		return scalar(model.Expr{}, false, 1)
	}
	if len(vectors) > 1 {
		vectors[0] = model.Concat(vectors...)
	}
	return dense(vectors[0].Column(), variable, total, each)
}

// dot returns the sum of the entrywise products.
func (p *parser) dot(at int, a, b *array) value {
	if !a.sameShape(b) && (!a.isVector() || !b.isVector() || a.cells() != b.cells()) {
		p.failAt(at, "%v does not match %v", a, b)
	}
	if b.sparse {
		a, b = b, a
	}
	if !a.sparse || !b.variable || a.isVector() {
		return p.multiply(at, p.transpose(at, p.join(at, a)), p.join(at, b))
	}
	total := a.total * b.each
	if !p.afford(at, total) {
		return value{}
	}
	return valueOf(scalar(a.T().Mul(b.Matrix).Trace(), true, total))
}
