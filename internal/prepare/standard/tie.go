package standard

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
)

// tie says that an entry of a curved cone constraint is coef times one free
// column, plus a constant. The primal orientation then keeps the entry in place of
// the column, and needs no row for it. Modelling tools often state every cone so.
type tie struct {
	column         int
	coef, constant float64 // coef is zero for an entry that is not tied
}

// findTies ties each free column to the first entry that has no other live term.
func (g *program) findTies() {
	g.ties, g.tied = make([][]tie, len(g.ConeConstraints)), make([]bool, g.scalars)
	var entries []tie
	var live []int
	for k := range g.ConeConstraints {
		c := &g.ConeConstraints[k]
		if flat(c.Cone, c.Size) {
			continue
		}
		n := c.Cone.Len(c.Size)
		if c.Cone.Parts() > 0 && 4*min(g.scalars, len(c.Terms)) < n/2 {
			continue // too few of a matrix's entries could be tied to matter
		}
		entries, live = append(entries[:0], make([]tie, n)...), append(live[:0], make([]int, n)...)
		for _, t := range c.Terms {
			if j, e := g.col(t.Term), &entries[t.Entry]; g.fixed(j) {
				e.constant += t.Coef * g.lower[j]
			} else {
				e.column, e.coef = j, t.Coef
				live[t.Entry]++
			}
		}
		for _, h := range c.Constants {
			entries[h.Entry].constant += h.Value
		}
		found := false
		for i, e := range entries {
			if live[i] == 1 && g.canTie(e) {
				g.tied[e.column], found = true, true
			} else {
				entries[i] = tie{}
			}
		}
		if found {
			g.ties[k] = slices.Clone(entries)
		}
	}
}

// canTie refuses a constant that would cost the column its digits, and a
// coefficient far from one, which only a row of its own lets scaling undo.
func (g *program) canTie(e tie) bool {
	const spread = 1e3
	j, size := e.column, math.Abs(e.coef)
	return j < g.scalars && !g.tied[j] && g.squared(j) == 0 && math.IsInf(g.lower[j], 0) && math.IsInf(g.upper[j], 0) &&
		size >= 1/spread && size <= spread && math.Abs(e.constant) <= farBound*size
}

func (g *program) isTied(constraint, entry int) bool {
	return g.ties[constraint] != nil && g.ties[constraint][entry].coef != 0
}

// priceTies gives each tied entry the multiplier that makes its column's reduced
// cost zero. z holds those of the other entries, and zero for these.
func (g *program) priceTies(rows []float64, z [][]float64, cost []float64) {
	if !slices.Contains(g.tied, true) {
		return
	}
	reduced := g.reducedCost(rows, z, cost)
	for k, ties := range g.ties {
		for entry, t := range ties {
			if t.coef != 0 {
				c := &g.ConeConstraints[k]
				cones.AddCoef(z[k], c.Cone, c.Size, entry, reduced[t.column]/t.coef)
			}
		}
	}
}
