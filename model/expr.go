package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
)

// Expr is an affine function of a problem's variables. Its zero value is the
// number 0. No method changes it, so it may be reused and shared between goroutines.
type Expr struct {
	terms    []Term
	constant float64
	problem  *Problem // whose variables the terms name
	err      error    // the first mistake made on the way to this expression
	store    *termStore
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
	sum.terms = append(make([]Term, 0, grown), e.terms...)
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

// addProduct adds e times f, one of which must be a constant.
func (s *accumulator) addProduct(e, f Expr) {
	if len(e.terms) > 0 {
		e, f = f, e
	}
	s.err = cmp.Or(s.err, e.err)
	if s.err == nil && len(e.terms) > 0 {
		s.err = errors.New("a product of two expressions that both have variables is not affine")
	}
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
	s.terms = slices.DeleteFunc(merged, func(t Term) bool { return t.Coef == 0 })
	return Expr(*s)
}

func compareEntries(a, b Term) int {
	return cmp.Or(cmp.Compare(a.Variable, b.Variable), cmp.Compare(a.Index, b.Index))
}
