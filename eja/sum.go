package eja

import (
	"fmt"
	"strings"
)

// Sum returns the direct sum of the cones. An element is the summands'
// elements one after another; ranks, traces and inner products add. A summand
// that is itself a sum counts as its own summands. Neighbours that are equal
// are stored once, and equal second-order cones are decomposed as a batch.
func Sum(cones ...Cone) Cone {
	s := &sum{}
	for i, cone := range cones {
		switch c := cone.(type) {
		case nil:
			return invalid{name: "Sum", reason: fmt.Sprintf("summand %d is nil", i)}
		case invalid:
			return c
		case summand:
			s.add(run{c, 1})
		default:
			for _, r := range c.runs() {
				s.add(r)
			}
		}
	}
	return s
}

type sum struct {
	list      []run
	dim, rank int
}

func (s *sum) add(r run) {
	s.dim += r.count * r.cone.Dim()
	s.rank += r.count * r.cone.Rank()
	if last := len(s.list) - 1; last >= 0 && s.list[last].cone == r.cone {
		s.list[last].count += r.count
		return
	}
	s.list = append(s.list, r)
}

// each calls visit with every summand and the range of its entries.
func (s *sum) each(visit func(c summand, lo, hi int)) {
	lo := 0
	for _, r := range s.list {
		dim := r.cone.Dim()
		for range r.count {
			visit(r.cone, lo, lo+dim)
			lo += dim
		}
	}
}

func (s *sum) Dim() int    { return s.dim }
func (s *sum) Rank() int   { return s.rank }
func (s *sum) runs() []run { return s.list }

func (s *sum) Identity(dst []float64) {
	s.each(func(c summand, lo, hi int) { c.Identity(dst[lo:hi]) })
}

func (s *sum) Product(dst, x, y []float64) {
	s.each(func(c summand, lo, hi int) { c.Product(dst[lo:hi], x[lo:hi], y[lo:hi]) })
}

func (s *sum) Trace(x []float64) float64 {
	trace := 0.0
	s.each(func(c summand, lo, hi int) { trace += c.Trace(x[lo:hi]) })
	return trace
}

func (s *sum) Inner(x, y []float64) float64 {
	inner := 0.0
	s.each(func(c summand, lo, hi int) { inner += c.Inner(x[lo:hi], y[lo:hi]) })
	return inner
}

func (s *sum) String() string {
	names := make([]string, len(s.list))
	for i, r := range s.list {
		names[i] = r.cone.String()
		if r.count > 1 {
			names[i] = fmt.Sprintf("%d×%s", r.count, names[i])
		}
	}
	return "Sum(" + strings.Join(names, ", ") + ")"
}
