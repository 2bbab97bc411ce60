package curvature

import (
	"context"
	"math"
	"slices"
)

// factor is a Cholesky factorisation of the system.
type factor interface {
	// update forms and factors the system as it was last set.
	update(ctx context.Context)
	// solve overwrites x with the solution for the right side x.
	solve(x []float64)
	// costs returns the work of update, but for the blocks' own, and of solve.
	costs() (update, solve float64)
}

const (
	// lift is the share of itself that is added to the diagonal, to keep dependent rows apart.
	lift = 1e-14
	// lostPivot is the share of its diagonal entry under which a pivot is rounding.
	lostPivot = 2e-16
	// smallOrder is the order up to which a system is dense whatever its pattern.
	smallOrder = 24
)

// plan chooses, once, the cheapest factorisation that fits in memory, if any does.
func (s *System) plan() {
	if s.planned {
		return
	}
	s.planned = true
	m := float64(len(s.r))
	room := float64(s.memoryLimit) / 8 / 3 // numbers; the rest is the learner's and the blocks'
	denseFits := m*m <= room
	least := math.Inf(1)
	consider := func(f factor) {
		const solves = 2 // for each update
		if update, solve := f.costs(); update+solves*solve < least {
			s.factor, least = f, update+solves*solve
		}
	}
	for _, limit := range s.vectors.shortLimits() {
		pairs, clique := s.cliques(limit)
		nearlyFull := m <= smallOrder || clique > 0.7*m || pairs > 20*m*m
		if clique*clique > room || denseFits && nearlyFull || clique*clique*clique/3+scatterCost*pairs > least {
			continue
		}
		if f := newSparseFactor(s, limit, room); f != nil {
			consider(f)
		}
	}
	if denseFits && denseCost(m) < least {
		consider(newDenseFactor(s))
	}
}

// cliques returns the pairs of rows that the blocks and the columns no longer than
// limit join, with repeats, and the most rows that one of them joins.
func (s *System) cliques(limit int) (pairs, largest float64) {
	add := func(length float64) { pairs, largest = pairs+length*length/2, max(largest, length) }
	for j := range s.vectors.weights {
		if length := s.vectors.length(j); length <= limit {
			add(float64(length))
		}
	}
	for _, b := range s.blocks {
		add(float64(len(b.rows())))
	}
	return pairs, largest
}

// shortLimits returns, ascending, one or two lengths above which a column may be
// better left out of a sparse factor, where it would make a dense clique. One
// weighs the longest clique left against the columns to add back. That overlooks
// the fill between cliques, so the other is where the lengths fall most steeply.
func (v *vectors) shortLimits() []int {
	const shortAnyway, mostLong, steep = 40, 200, 2
	lengths := []int{shortAnyway}
	for j := range v.weights {
		if v.length(j) > shortAnyway {
			lengths = append(lengths, v.length(j))
		}
	}
	slices.SortFunc(lengths, func(a, b int) int { return b - a })
	m := float64(len(v.form.B))
	best, least := 0, math.Inf(1)
	afterFall, fall := lengths[0], float64(steep)
	for long, length := range lengths[:min(len(lengths), mostLong)] {
		r, d := float64(length), float64(long)
		if cost := r*r*r/6 + 2*scatterCost*r*r + scatterCost*m*d*(d/2+10); cost < least {
			best, least = length, cost
		}
		if ratio := float64(lengths[max(long-1, 0)]) / r; ratio >= fall {
			afterFall, fall = length, ratio
		}
	}
	if afterFall < best {
		return []int{afterFall, best}
	}
	return []int{best}
}
