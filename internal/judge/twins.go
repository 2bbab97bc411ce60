package judge

import (
	"cmp"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// alike is how closely one column must repeat a multiple of another to be its twin.
const alike = 1e-3

// Twins are two free columns of which the first is nearly Ratio times the second, as
// the slope and the intercept of a line through distant points are. Their difference
// is a column in its own right: along it a point can go very far and change little,
// so a residual that is small in each can hide a large gain.
type Twins struct {
	First, Second model.Entry
	Ratio         float64
	unit          float64 // the difference's largest coefficient, in the units of its row; at most 1
}

// Twins returns the problem's twins. A column is in at most two pairs, and they form no cycle.
func (c *Checker) Twins() []Twins {
	if c.twins == nil {
		c.prepare()
		c.twins = c.findTwins()
	}
	return c.twins
}

// Inherit takes over what a checker found out about a problem with the same coefficients.
func (c *Checker) Inherit(from *Checker) { c.twins = from.twins }

// measureTwins judges the reduced cost of each such difference.
func (j *job) measureTwins(s *reducedCost) {
	for _, t := range j.Twins() {
		a, b := &s.blocks[t.First.Variable], &s.blocks[t.Second.Variable]
		residual := math.Abs(a.value[t.First.Index] - t.Ratio*b.value[t.Second.Index])
		size := a.sizes[t.First.Index] + math.Abs(t.Ratio)*b.sizes[t.Second.Index]
		cost := j.units.variables[t.First.Variable][t.First.Index].constant - t.Ratio*j.units.variables[t.Second.Variable][t.Second.Index].constant
		scale := max(t.unit, math.Abs(cost))
		j.columns.note(miss{t.First.Variable, t.First.Index, residual, max(residual-allowance*size, 0) / scale})
	}
}

// findTwins sorts the columns that have no bounds by a fingerprint that no change of
// their units alters, and compares neighbours. Its result is not nil.
func (c *Checker) findTwins() []Twins {
	found, start := []Twins{}, make([]int, len(c.p.Variables))
	var free []model.Entry
	for k := range c.p.Variables {
		v := &c.p.Variables[k]
		start[k] = len(free)
		for i := 0; v.Cone == model.Free && i < v.Size; i++ {
			free = append(free, model.Entry{Variable: k, Index: i})
		}
	}
	if len(free) < 2 {
		return found
	}
	type mark struct{ pattern, centre, size, first, last float64 }
	marks, rows := make([]mark, len(free)), 0
	c.freeTerms(start, func(column, row int, coef float64) {
		hash := uint64(row+1) * 0x9e3779b97f4a7c15
		w, m := float64((hash^hash>>29)*0xbf58476d1ce4e5b9>>44)/(1<<20), &marks[column]
		*m = mark{m.pattern + 1 + w, m.centre + w*coef, m.size + math.Abs(coef), cmp.Or(m.first, coef), coef}
		rows = max(rows, row+1)
	})
	// A column of one entry is no twin, nor is one that is alone with its pattern.
	sharers := make([]uint8, 8*len(free))
	bucket := func(m mark) *uint8 {
		return &sharers[math.Float64bits(m.pattern)*0x9e3779b97f4a7c15>>24%uint64(len(sharers))]
	}
	for _, m := range marks {
		if m.pattern >= 2 {
			*bucket(m) = min(*bucket(m)+1, 2)
		}
	}
	var order []int
	for column, e := range free {
		m := &marks[column]
		if m.pattern < 2 || *bucket(*m) < 2 {
			continue
		}
		if lower, upper := cones.Bounds(&c.p.Variables[e.Variable], e.Index); math.IsInf(lower, 0) && math.IsInf(upper, 0) {
			m.centre /= math.Copysign(m.size, m.first)
			order = append(order, column)
		}
	}
	slices.SortFunc(order, func(a, b int) int {
		if marks[a].pattern != marks[b].pattern {
			return cmp.Compare(marks[a].pattern, marks[b].pattern)
		}
		return cmp.Compare(marks[a].centre, marks[b].centre)
	})
	var columns *sparse.Matrix
	for i := 1; i < len(order); i++ {
		a, b := order[i-1], order[i]
		x, y := marks[a], marks[b]
		if x.pattern != y.pattern || x.centre == y.centre || y.centre-x.centre > alike || math.Abs(x.last/x.first*y.first/y.last-1) > alike {
			continue
		}
		if columns == nil {
			builder := sparse.NewBuilder(len(free), rows)
			c.freeTerms(start, builder.Add)
			columns = builder.Matrix()
		}
		if marks[a].size < marks[b].size {
			a, b = b, a
		}
		if ratio, unit := compareColumns(columns, a, b); unit > 0 {
			found = append(found, Twins{free[a], free[b], ratio, min(unit, 1)})
		}
	}
	return found
}

// freeTerms visits the coefficients of the Free variables, in the units of their rows.
// The entries of a huge matrix share numbers, which can only make a pair look less alike.
func (c *Checker) freeTerms(start []int, visit func(column, row int, coef float64)) {
	const mostRows = 1 << 22
	term := func(t model.Term, row int, unit float64) {
		if c.p.Variables[t.Variable].Cone == model.Free && t.Coef != 0 {
			visit(start[t.Variable]+t.Index, row, t.Coef/unit)
		}
	}
	for i := range c.p.Rows {
		for _, t := range c.p.Rows[i].Terms {
			term(t, i, c.units.rows[i].unit)
		}
	}
	row := len(c.p.Rows)
	for k := range c.constraints {
		constraint, f := &c.constraints[k], c.units.constraints[k]
		for _, t := range constraint.Terms {
			l := f.whole()
			if !cones.Curved(constraint.Cone) {
				l = &f[t.Entry]
			}
			term(t.Term, (row+t.Entry)%mostRows, l.unit)
		}
		row += constraint.Cone.Len(constraint.Size)
	}
}

// compareColumns returns the ratio of two rows of m, and the largest entry of their
// difference. That is 0 unless they are alike, and differ by more than rounding.
func compareColumns(m *sparse.Matrix, first, second int) (ratio, largest float64) {
	i, a := m.Row(first)
	j, b := m.Row(second)
	if !slices.Equal(i, j) {
		return 0, 0
	}
	ratio, part := a[0]/b[0], 0.0
	for e := range a {
		difference := math.Abs(a[e] - ratio*b[e])
		largest, part = max(largest, difference), max(part, difference/math.Abs(a[e]))
	}
	if part > allowance && part < alike {
		return ratio, largest
	}
	return 0, 0
}
