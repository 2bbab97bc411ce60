package standard

import (
	"math"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// A step of presolve drops one row. Presolve never concludes that a problem is
// infeasible: a row that contradicts the others stays, for the oracle to prove it.
type step struct {
	kind  stepKind
	row   int
	into  int     // the column (bound) or the row (merged) that took the row's limits
	ratio float64 // the row is ratio times that column or row; for forced, the multiplier's sign
	// lower and upper say which limits of into are now the row's.
	lower, upper bool
	entries      []int // forced: the positions in the row of the columns that it fixed
}

type stepKind uint8

const (
	bound  stepKind = iota // a singleton row became bounds
	merged                 // a row was a multiple of another
	forced                 // a row could be met only with each column at a bound
)

// presolvePasses limits the sweeps over the rows; later ones find little.
const presolvePasses = 12

func (g *program) presolve() {
	curved := g.curvedColumns()
	for pass, changed := 0, true; changed && pass < presolvePasses; pass++ {
		changed = g.fixDominated(curved)
		for i := range g.dropped {
			if !g.dropped[i] && g.reduceRow(i) {
				g.dropped[i], changed = true, true
			}
		}
	}
	g.mergeDuplicates()
}

// curvedColumns marks those in a curved cone constraint, or squared in the objective.
func (g *program) curvedColumns() []bool {
	curved := make([]bool, g.scalars)
	for j := range curved {
		curved[j] = g.squared(j) > 0
	}
	for k := range g.ConeConstraints {
		if c := &g.ConeConstraints[k]; !flat(c.Cone, c.Size) {
			for _, t := range c.Terms {
				if j := g.col(t.Term); j < g.scalars {
					curved[j] = true
				}
			}
		}
	}
	return curved
}

// fixDominated fixes each column at a bound that both its cost and all its rows favour.
func (g *program) fixDominated(curved []bool) (changed bool) {
	heldUp, heldDown := append([]bool(nil), curved...), append([]bool(nil), curved...)
	for i, dropped := range g.dropped {
		if dropped {
			continue
		}
		hasMin, hasMax := !math.IsInf(g.min[i], 0), !math.IsInf(g.max[i], 0)
		index, value := g.a.Row(i)
		for k, j := range index {
			if int(j) < g.scalars {
				heldUp[j] = heldUp[j] || value[k] > 0 && hasMin || value[k] < 0 && hasMax
				heldDown[j] = heldDown[j] || value[k] > 0 && hasMax || value[k] < 0 && hasMin
			}
		}
	}
	for j := range g.scalars {
		c, lower, upper := g.cost[j], g.lower[j], g.upper[j]
		switch {
		case lower == upper:
			continue
		case c == 0 && !heldUp[j] && !heldDown[j]:
			g.lower[j] = min(max(0, lower), upper)
			g.upper[j] = g.lower[j]
		case c >= 0 && !heldUp[j] && !math.IsInf(lower, 0) && (c > 0 || lower >= 0):
			g.upper[j] = lower
		case c <= 0 && !heldDown[j] && !math.IsInf(upper, 0) && (c < 0 || upper <= 0):
			g.lower[j] = upper
		default:
			continue
		}
		changed = true
	}
	return changed
}

// reduceRow reports whether the row can go: it is implied by the bounds, forces
// its columns, or has become a bound.
func (g *program) reduceRow(i int) bool {
	lower, upper := g.liveLimits(i)
	index, value := g.a.Row(i)
	live, last := 0, 0
	least, most := 0.0, 0.0 // the row's range over the bounds
	for k, j := range index {
		switch {
		case int(j) >= g.scalars:
			return math.IsInf(lower, 0) && math.IsInf(upper, 0)
		case g.fixed(int(j)):
			continue
		}
		live, last = live+1, k
		a, b := value[k]*g.lower[j], value[k]*g.upper[j]
		least, most = least+min(a, b), most+max(a, b)
	}
	if gap := max(least-upper, lower-most); gap > 0 && gap <= g.noise(value) {
		lower, upper = min(lower, most), max(upper, least)
	}
	switch {
	case lower <= least && most <= upper:
		return true
	case live == 1:
		j := int(index[last])
		return g.tighten(step{kind: bound, row: i, into: j, ratio: value[last]}, lower, upper, &g.lower[j], &g.upper[j])
	case live > 1 && least == upper:
		g.force(i, -1)
		return true
	case live > 1 && most == lower:
		g.force(i, 1)
		return true
	}
	return false
}

// noise returns the most by which a row with these coefficients may miss its limits
// through rounding in the data.
func (g *program) noise(coefs []float64) float64 {
	if g.grain == 0 {
		g.grain = judge.Grain(g.Problem)
	}
	if len(coefs) == 0 {
		return g.grain
	}
	return g.grain * min(dense.MaxAbs(coefs), 1)
}

// tighten moves the limits of s.row onto those of s.into, unless they would cross.
func (g *program) tighten(s step, lower, upper float64, intoLower, intoUpper *float64) bool {
	lower, upper = lower/s.ratio, upper/s.ratio
	if s.ratio < 0 {
		lower, upper = upper, lower
	}
	s.lower, s.upper = lower > *intoLower, upper < *intoUpper
	lower, upper = max(lower, *intoLower), min(upper, *intoUpper)
	if math.IsInf(lower, 1) || math.IsInf(upper, -1) || lower-upper > cancellation*math.Abs(lower) {
		return false
	}
	if lower > upper && s.lower {
		lower = upper
	}
	*intoLower, *intoUpper = lower, max(lower, upper)
	g.steps = append(g.steps, s)
	return true
}

// force fixes the row's columns where they make it greatest (sign 1) or least (-1).
func (g *program) force(i int, sign float64) {
	s := step{kind: forced, row: i, ratio: sign}
	index, value := g.a.Row(i)
	for k, j := range index {
		if g.fixed(int(j)) {
			continue
		}
		s.entries = append(s.entries, k)
		if value[k]*sign > 0 {
			g.lower[j] = g.upper[j]
		} else {
			g.upper[j] = g.lower[j]
		}
	}
	g.steps = append(g.steps, s)
}

// mergeDuplicates folds each row that is a multiple of an earlier one into it.
func (g *program) mergeDuplicates() {
	if g.multiples == nil {
		g.findMultiples()
	}
	for _, s := range g.multiples {
		if !g.dropped[s.row] && !g.dropped[s.into] {
			g.dropped[s.row] = g.tighten(s, g.min[s.row], g.max[s.row], &g.min[s.into], &g.max[s.into])
		}
	}
}

func (g *program) findMultiples() {
	g.multiples = []step{}
	first := make(map[uint64]int, len(g.dropped))
	for i, dropped := range g.dropped {
		index, value := g.a.Row(i)
		if dropped || len(index) == 0 {
			continue
		}
		var hash uint64
		for k, j := range index {
			hash = (hash ^ uint64(j)<<32 ^ uint64(math.Float32bits(float32(value[k]/value[0])))) * 0x9e3779b97f4a7c15
			hash ^= hash >> 29
		}
		into, seen := first[hash]
		if !seen {
			first[hash] = i
		} else if ratio, ok := multiple(g.a, i, into); ok {
			g.multiples = append(g.multiples, step{kind: merged, row: i, into: into, ratio: ratio})
		}
	}
}

func multiple(a *sparse.Matrix, i, of int) (ratio float64, ok bool) {
	index, value := a.Row(i)
	ofIndex, ofValue := a.Row(of)
	if len(index) != len(ofIndex) {
		return 0, false
	}
	ratio = value[0] / ofValue[0]
	for k, j := range index {
		if j != ofIndex[k] || math.Abs(value[k]-ratio*ofValue[k]) > 4e-16*math.Abs(value[k]) {
			return 0, false
		}
	}
	return ratio, ratio != 0 && !math.IsInf(ratio, 0)
}

// postsolve gives the dropped rows their multipliers. s is the reduced cost under y.
func (g *program) postsolve(y, s []float64) {
	for n := len(g.steps) - 1; n >= 0; n-- {
		switch t := g.steps[n]; t.kind {
		case merged:
			if v := y[t.into]; v > 0 && t.lower || v < 0 && t.upper {
				y[t.row], y[t.into] = v/t.ratio, 0
			}
		case bound:
			if v := s[t.into]; v > 0 && t.lower || v < 0 && t.upper {
				y[t.row] = v / t.ratio
				g.priceRow(s, t.row, y[t.row])
			}
		case forced:
			index, value := g.a.Row(t.row)
			size := 0.0
			for _, k := range t.entries {
				size = max(size, t.ratio*s[index[k]]/value[k])
			}
			y[t.row] = t.ratio * size
			g.priceRow(s, t.row, y[t.row])
		}
	}
}
