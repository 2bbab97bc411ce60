package curvature

import (
	"context"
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
	limit := s.vectors.longestShort()
	pairs, clique := 0.0, 0.0
	for j := range s.vectors.weights {
		if length := float64(s.vectors.length(j)); length <= float64(limit) {
			pairs, clique = pairs+length*length/2, max(clique, length)
		}
	}
	for _, b := range s.blocks {
		length := float64(len(b.rows()))
		pairs, clique = pairs+length*length/2, max(clique, length)
	}
	if clique*clique > room {
		return
	}
	denseFits := m*m <= room
	if denseFits && (m <= smallOrder || clique > 0.7*m || pairs > 20*m*m) {
		s.factor = newDenseFactor(s)
		return
	}
	sparse := newSparseFactor(s, limit, room)
	if sparse != nil {
		s.factor = sparse
		if update, _ := sparse.costs(); !denseFits || update < denseCost(m) {
			return
		}
	}
	if denseFits {
		whole := newDenseFactor(s)
		if update, _ := whole.costs(); sparse == nil || update < first(sparse.costs()) {
			s.factor = whole
		}
	}
}

func first(a, _ float64) float64 { return a }

// longestShort returns the length above which a column is better left out of a
// sparse factor, where it would make a dense clique, and added back afterwards.
func (v *vectors) longestShort() int {
	const shortAnyway, mostLong = 40, 200
	var lengths []int
	for j := range v.weights {
		if v.length(j) > shortAnyway {
			lengths = append(lengths, v.length(j))
		}
	}
	lengths = append(lengths, shortAnyway)
	slices.SortFunc(lengths, func(a, b int) int { return b - a })
	m := float64(len(v.form.B))
	best, least := 0, 0.0
	for long, length := range lengths[:min(len(lengths), mostLong)] {
		r, d := float64(length), float64(long)
		if cost := r*r*r/6 + 2*scatterCost*r*r + scatterCost*m*d*(d+20); long == 0 || cost < least {
			best, least = length, cost
		}
	}
	return best
}
