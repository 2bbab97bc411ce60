package model

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/linalg/quadratic"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// SumSquares returns the sum of the squares of the entries, which is convex. It
// becomes quadratic terms, in number about those of v.
func SumSquares(v Vector) Expr { return squares("sum_squares", v) }

func squares(name string, v Vector) Expr {
	a := &atom{name: name, shape: convex, sign: neverNegative}
	a.emit = func(l *lowering, s *site, coef float64) {
		for _, e := range a.args {
			e = l.magnitude(a, e)
			if !s.multipliesOut(e) {
				e = l.equalTo(e)
			}
			s.addProduct(coef, e, e)
		}
	}
	return a.apply(v, func(x []float64) Expr { return Const(floats.Dot(x, x)) })
}

// The names of the atoms that [Expr.Mul] makes.
const squareName, productName = "square", "product"

// product returns e times f, which are merged and have terms.
func product(e, f Expr) Expr {
	if e.constant == f.constant && slices.Equal(e.terms, f.terms) && e.problem == f.problem && f.err == nil {
		return squares(squareName, VectorOf(e))
	}
	a := &atom{name: productName, shape: bilinear}
	a.emit = func(l *lowering, s *site, coef float64) {
		s.addProduct(coef, l.affine(a, a.args[0]), l.affine(a, a.args[1]))
	}
	return a.apply(VectorOf(e, f), nil)
}

// QuadForm returns v'Mv, where one of v and m is constant.
//
// With a constant m it is quadratic, and convex if m + m' is positive semidefinite.
// With a constant v it is affine, and for a PSD variable m it is held as an
// [OuterTerm], in the space of v alone.
func QuadForm(v Vector, m Matrix) Expr {
	if err := m.conform("QuadForm", v.Column(), m.rows == v.size && m.cols == v.size); err != nil {
		return Expr{err: err}
	}
	if _, constant := v.Column().asData(); constant && m.psd {
		numbers := make([]float64, v.size)
		for i := range numbers {
			numbers[i], _ = v.entry(i).Constant()
		}
		return outer("quad_form", m, numbers)
	} else if constant {
		return v.Column().T().Mul(m.Mul(v.Column())).At(0, 0)
	}
	data, constant := m.asData()
	if !constant {
		return mistake("quad_form: the vector and the matrix both have variables, so it is not convex")
	}
	a := &atom{name: "quad_form", shape: bilinear}
	a.emit = func(l *lowering, s *site, coef float64) {
		x, helped := make([]Expr, len(a.args)), false
		for i, e := range a.args {
			if x[i] = l.affine(a, e); !s.multipliesOut(x[i]) {
				x[i], helped = l.equalTo(x[i]), true
			}
		}
		if helped { // Validate would name the helpers
			l.checkForm(a, data, s, coef)
		}
		eachNumber(data, func(i, j int, c float64) { s.addProduct(coef*c, x[i], x[j]) })
	}
	return a.apply(v, nil)
}

func (l *lowering) checkForm(a *atom, data *sparse.Matrix, s *site, coef float64) {
	for _, shape := range s.needs {
		var f quadratic.Form[int]
		eachNumber(data, func(i, j int, c float64) { f.Add(i, j, float64(shape)*coef*c) })
		if culprits := f.Nonconvex(); culprits != nil {
			part := atom{}
			for _, i := range culprits {
				part.args = append(part.args, a.args[i])
			}
			l.fail("it is not convex: the term in %s is not %v along %s", l.p.describe(a), shape, l.p.describe(&part))
		}
	}
}

// outer returns v'Xv for a PSD variable X.
func outer(name string, x Matrix, v []float64) Expr {
	corner := x.entry(0, 0)
	a := &atom{name: name, of: x.name, shape: affine, sign: neverNegative}
	a.emit = func(l *lowering, s *site, coef float64) {
		l.out.Outer = append(l.out.Outer, OuterTerm{Row: s.row, Variable: corner.terms[0].Variable, Vector: v, Coef: coef})
	}
	return a.expr(corner.problem)
}

// multipliesOut reports whether a square of the affine e is better multiplied out
// than taken of a helper that equals e. A long e would fill a dense block. In a row,
// the square of a constant would swell the limit and so the tolerance; but beside
// products, whether the whole is convex shows only in the user's variables.
func (s *site) multipliesOut(e Expr) bool {
	const short = 3
	return len(e.terms) <= short && (s.row == InObjective || e.constant == 0 || s.bilinear)
}

// addProduct adds coef times the product of two affine expressions without atoms.
func (s *site) addProduct(coef float64, e, f Expr) {
	for _, t := range e.terms {
		for _, u := range f.terms {
			left, right := t, u
			if compareEntries(t, u) > 0 {
				left, right = u, t
			}
			s.products = append(s.products, QuadraticTerm{
				Row: s.row, Left: Entry{left.Variable, left.Index}, Right: Entry{right.Variable, right.Index}, Coef: coef * t.Coef * u.Coef,
			})
		}
	}
	s.sum.add(coef*f.constant, e)
	s.sum.add(coef*e.constant, Expr{terms: f.terms})
}

// mergedProducts adds up the terms on each pair of entries.
func (s *site) mergedProducts() []QuadraticTerm {
	compare := func(a, b QuadraticTerm) int {
		return cmp.Or(a.Left.Variable-b.Left.Variable, a.Left.Index-b.Left.Index, a.Right.Variable-b.Right.Variable, a.Right.Index-b.Right.Index)
	}
	slices.SortFunc(s.products, compare)
	merged := s.products[:0]
	for _, t := range s.products {
		if n := len(merged); n > 0 && compare(merged[n-1], t) == 0 {
			merged[n-1].Coef += t.Coef
		} else {
			merged = append(merged, t)
		}
	}
	return slices.DeleteFunc(merged, func(t QuadraticTerm) bool { return t.Coef == 0 })
}
