package cones

import (
	"cmp"
	"math"
	"slices"

	"github.com/scsolve/scsolve/model"
)

// Partner returns the entry of a second-order cone constraint whose sum with the
// head, or difference from it, cancels the most terms or else the constants, as in
// (1+t, 1-t, u). It returns 0 if there is none. Such a cone is a rotated one in
// disguise, and can be balanced only as that: see Rotated.
func Partner(c *model.ConeConstraint) int {
	if c.Cone != model.SOC {
		return 0
	}
	var few [8]model.Term
	head, constant := few[:0], 0.0
	for _, t := range c.Terms {
		if t.Entry == 0 {
			head = append(head, t.Term)
		}
	}
	slices.SortFunc(head, byEntry)
	for _, h := range c.Constants {
		if h.Entry == 0 {
			constant += h.Value
		}
	}
	var votes []int
	best := 0
	vote := func(entry, weight int) {
		if votes == nil {
			votes = make([]int, c.Size)
		}
		if votes[entry] += weight; votes[entry] > votes[best] {
			best = entry
		}
	}
	for _, t := range c.Terms {
		if t.Entry == 0 {
			continue
		}
		if i, found := slices.BinarySearchFunc(head, t.Term, byEntry); found && cancels(head[i].Coef, t.Coef) {
			vote(t.Entry, 2)
		}
	}
	for _, h := range c.Constants {
		if h.Entry != 0 && cancels(constant, h.Value) {
			vote(h.Entry, 1)
		}
	}
	return best
}

func byEntry(a, b model.Term) int { return cmp.Or(a.Variable-b.Variable, a.Index-b.Index) }

// cancels reports whether a+b or a-b loses most of its digits.
func cancels(a, b float64) bool { return math.Abs(math.Abs(a)-math.Abs(b)) < 1e-9*math.Abs(a) }

// Rotated restates the second-order cone constraint (h, ..., e, ...), where e is the
// entry partner, as the rotated one (h+e, (h-e)/2, ...). The old entry 1 takes the
// partner's place. Like terms are added up, and the factors are exact.
//
// A multiplier (p, q, ...) of the result is (p+q/2, ..., p-q/2, ...) of c.
func Rotated(c *model.ConeConstraint, partner int) model.ConeConstraint {
	r := model.ConeConstraint{Name: c.Name, Cone: model.RotatedSOC, Size: c.Size, Dual: c.Dual}
	moved := func(entry int) int {
		if entry == 1 {
			return partner
		}
		return entry
	}
	r.Terms = make([]model.EntryTerm, 0, len(c.Terms))
	var few [8]model.EntryTerm
	pair := few[:0]
	for _, t := range c.Terms {
		if t.Entry == 0 || t.Entry == partner {
			pair = append(pair, t)
		} else {
			r.Terms = append(r.Terms, model.EntryTerm{Entry: moved(t.Entry), Term: t.Term})
		}
	}
	slices.SortFunc(pair, func(a, b model.EntryTerm) int { return byEntry(a.Term, b.Term) })
	var sums [2]float64 // of the head, and of the partner
	rotate := func() [2]float64 {
		h, e := sums[0], sums[1]
		sums = [2]float64{}
		return [2]float64{h + e, (h - e) / 2}
	}
	for i, t := range pair {
		sums[min(t.Entry, 1)] += t.Coef
		if i+1 < len(pair) && byEntry(t.Term, pair[i+1].Term) == 0 {
			continue
		}
		for t.Entry, t.Coef = range rotate() {
			if t.Coef != 0 {
				r.Terms = append(r.Terms, t)
			}
		}
	}
	for _, h := range c.Constants {
		if h.Entry == 0 || h.Entry == partner {
			sums[min(h.Entry, 1)] += h.Value
		} else {
			r.Constants = append(r.Constants, model.EntryConstant{Entry: moved(h.Entry), Value: h.Value})
		}
	}
	for entry, value := range rotate() {
		if value != 0 {
			r.Constants = append(r.Constants, model.EntryConstant{Entry: entry, Value: value})
		}
	}
	return r
}
