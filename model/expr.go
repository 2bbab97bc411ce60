package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
)

// Expr is a function of a problem's variables: an affine one, plus multiples of
// functions such as [Abs]. Its zero value is the number 0. No method changes it, so
// it may be reused and shared between goroutines.
type Expr struct {
	terms    []summand
	constant float64
	problem  *Problem // whose variables the terms name
	err      error    // the first mistake made on the way to this expression
	store    *termStore
}

// summand is Coef times an entry of a variable or, if there is an atom, times that.
type summand struct {
	Term // an atom has the Variable -1, and its serial number as the Index
	atom *atom
}

// termStore lets e = e.Plus(f) in a loop take linear time. Expressions share one
// array of terms, and only the one that reaches its used end may append in place.
type termStore struct {
	used atomic.Int64
}

// Const returns the expression whose value is always c.
func Const(c float64) Expr { return Expr{constant: c} }

func mistake(format string, args ...any) Expr { return Expr{err: fmt.Errorf(format, args...)} }

// Sum returns the sum of the expressions.
func Sum(es ...Expr) Expr {
	var s accumulator
	for _, e := range es {
		s.add(1, e)
	}
	return s.result()
}

// Plus returns e + f.
func (e Expr) Plus(f Expr) Expr {
	sum := accumulator(e)
	n, grown := len(e.terms), len(e.terms)+len(f.terms)
	if e.store != nil && grown <= cap(e.terms) && e.store.used.CompareAndSwap(int64(n), int64(grown)) {
		sum.add(1, f)
		return Expr(sum)
	}
	sum.terms = append(make([]summand, 0, grown), e.terms...)
	sum.add(1, f)
	next := sum.result()
	const worthSharing = 16 // terms; fewer are as quick to copy
	if n := len(next.terms); n >= worthSharing {
		next.terms, next.store = slices.Grow(next.terms, n)[:n:2*n], new(termStore)
		next.store.used.Store(int64(n))
	} else {
		next.store = nil
	}
	return next
}

// Minus returns e - f.
func (e Expr) Minus(f Expr) Expr { return e.Plus(f.Times(-1)) }

// Times returns c times e.
func (e Expr) Times(c float64) Expr {
	var s accumulator
	s.add(c, e)
	return s.result()
}

// Mul returns e times f. If both have variables the product is quadratic, and is
// convex or not together with the other products that are added to it.
func (e Expr) Mul(f Expr) Expr {
	var s accumulator
	s.addProduct(e, f)
	return s.result()
}

// Constant returns the value of an expression that has no variables and no mistake,
// and otherwise false.
func (e Expr) Constant() (float64, bool) {
	if e = e.merged(); len(e.terms) > 0 || e.err != nil {
		return 0, false
	}
	return e.constant, true
}

// merged returns e with one term for each entry and atom, in their order.
func (e Expr) merged() Expr {
	if e.store == nil {
		return e
	}
	return e.Times(1)
}

// atoms reports whether e has any.
func (e Expr) atoms() bool {
	return slices.ContainsFunc(e.terms, func(t summand) bool { return t.atom != nil })
}

// accumulator is an expression under construction, which owns its terms.
type accumulator Expr

// add adds c times e.
func (s *accumulator) add(c float64, e Expr) {
	s.err = cmp.Or(s.err, e.err)
	s.problem = cmp.Or(s.problem, e.problem)
	if s.err == nil && e.problem != nil && e.problem != s.problem {
		s.err = errors.New("it mixes the variables of two problems")
	}
	if c == 0 {
		return
	}
	if e.constant != 0 {
		s.constant += c * e.constant
	}
	for _, t := range e.terms {
		t.Coef *= c
		s.terms = append(s.terms, t)
	}
}

// addProduct adds e times f.
func (s *accumulator) addProduct(e, f Expr) {
	if len(e.terms) > 0 && len(f.terms) > 0 {
		e, f = e.merged(), f.merged()
	}
	if len(e.terms) > 0 {
		e, f = f, e
	}
	if len(e.terms) > 0 {
		s.add(1, product(f, e))
		return
	}
	s.err = cmp.Or(s.err, e.err)
	s.add(e.constant, f)
}

// result sorts the terms, adds up those of one entry and drops the zeros, so that
// an expression never outgrows the variables however often it is reused.
func (s *accumulator) result() Expr {
	if !slices.IsSortedFunc(s.terms, compareEntries) {
		slices.SortStableFunc(s.terms, compareEntries)
	}
	merged := s.terms[:0]
	for _, t := range s.terms {
		if n := len(merged); n > 0 && compareEntries(merged[n-1], t) == 0 {
			merged[n-1].Coef += t.Coef
		} else {
			merged = append(merged, t)
		}
	}
	s.terms = slices.DeleteFunc(merged, func(t summand) bool { return t.Coef == 0 })
	if cap(s.terms) > 4*len(s.terms)+16 { // let go of what the merged terms took
		s.terms = slices.Clone(s.terms)
	}
	return Expr(*s)
}

func compareEntries(a, b summand) int {
	return cmp.Or(cmp.Compare(a.Variable, b.Variable), cmp.Compare(a.Index, b.Index))
}
