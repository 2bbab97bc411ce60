package judge

import (
	"cmp"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// units holds the lines of a problem.
type units struct {
	rows                   []line
	constraints, variables []frame
	curved                 []bool  // for each variable; nil if none is
	pointSize              float64 // see suggestedSize
}

func frames(n int, shapeOf func(int) shape) []frame {
	total := 0
	for k := range n {
		total += shapeOf(k).lines()
	}
	lines, all := make([]line, total), make([]frame, n)
	for k := range all {
		count := shapeOf(k).lines()
		all[k], lines = lines[:count], lines[count:]
	}
	return all
}

func (c *Checker) variableShape(k int) shape {
	return shape{c.p.Variables[k].Cone, c.p.Variables[k].Size}
}

func (c *Checker) constraintShape(k int) shape {
	return shape{c.constraints[k].Cone, c.constraints[k].Size}
}

// prepare finds the units, once. A column's coefficients are taken in the units of
// their rows, so that those of the rows do not matter to it.
func (c *Checker) prepare() {
	p, u := c.p, &c.units
	if u.rows != nil {
		return
	}
	u.rows = make([]line, len(p.Rows))
	u.variables, u.constraints = frames(len(p.Variables), c.variableShape), frames(len(c.constraints), c.constraintShape)
	for k := range p.Variables {
		if cones.Curved(p.Variables[k].Cone) {
			if u.curved == nil {
				u.curved = make([]bool, len(p.Variables))
			}
			u.curved[k] = true
		}
	}
	c.extraCoefs(func(row int, t model.Term) {
		if row != model.InObjective {
			u.rows[row].note(t.Coef)
		}
	})
	for i := range p.Rows {
		row := &u.rows[i]
		for _, t := range p.Rows[i].Terms {
			row.note(t.Coef)
		}
		row.settle(1)
		for _, t := range p.Rows[i].Terms {
			c.noteColumn(t, row.unit)
		}
	}
	for k := range c.constraints {
		c.prepareConstraint(k)
	}
	c.extraCoefs(func(row int, t model.Term) {
		if row == model.InObjective {
			c.noteColumn(t, 1)
		} else {
			c.noteColumn(t, u.rows[row].unit)
		}
	})
	if p.Objective != nil {
		for _, t := range p.Objective.Terms {
			u.variables[t.Variable].noteConstant(c.variableShape(t.Variable), t.Index, t.Coef)
		}
	}
	for k, f := range u.variables {
		f.settle(c.variableShape(k))
	}
	u.pointSize = c.suggestedSize(c.LargestCoefs())
}

func (c *Checker) noteColumn(t model.Term, unit float64) {
	if u := &c.units; u.curved == nil {
		u.variables[t.Variable][t.Index].note(t.Coef / unit)
	} else {
		u.variables[t.Variable].note(c.variableShape(t.Variable), t.Index, t.Coef/unit)
	}
}

// extraCoefs visits the coefficients of the quadratic terms, and the diagonals of the rows' outer terms.
func (c *Checker) extraCoefs(visit func(row int, t model.Term)) {
	for _, t := range c.p.Quadratic {
		visit(t.Row, model.Term{Variable: t.Left.Variable, Index: t.Left.Index, Coef: t.Coef})
		visit(t.Row, model.Term{Variable: t.Right.Variable, Index: t.Right.Index, Coef: t.Coef})
	}
	for _, t := range c.p.Outer {
		for i := 0; i < len(t.Vector) && t.Row != model.InObjective; i++ {
			visit(t.Row, model.Term{Variable: t.Variable, Index: i * (len(t.Vector) + 1), Coef: t.Coef * t.Vector[i] * t.Vector[i]})
		}
	}
}

// prepareConstraint also ties an axis's unit to the entries that join it to a
// constant one: under 2t >= (0.001 x)², a change of 1 in x moves t by about 1e-6.
func (c *Checker) prepareConstraint(k int) {
	constraint, s, f := &c.constraints[k], c.constraintShape(k), c.units.constraints[k]
	family := cones.Of(s.cone)
	for _, t := range constraint.Terms {
		f.note(s, t.Entry, t.Coef)
	}
	for _, h := range constraint.Constants {
		f.noteConstant(s, h.Entry, h.Value)
	}
	f.settle(s)
	tied := zeroed(&c.spectra.factors, len(f))
	for _, t := range constraint.Terms {
		i, j := family.Place(s.size, t.Entry)
		if i == j {
			c.noteColumn(t.Term, f[i].unit)
			continue
		}
		c.noteColumn(t.Term, f.whole().unit)
		if f[i].largest == 0 {
			i, j = j, i
		}
		if f[i].largest > 0 && f[j].largest == 0 {
			tied[i] = max(tied[i], t.Coef*t.Coef/f[j].unit)
		}
	}
	for i, unit := range tied {
		if unit > 0 {
			f[i].unit = min(f[i].unit, unit)
		}
	}
}

// LargestCoefs returns the largest coefficient of each row, and then of each cone constraint.
func (c *Checker) LargestCoefs() []float64 {
	if c.released {
		return c.mergedCoefs()
	}
	c.prepare()
	largest := make([]float64, 0, len(c.p.Rows)+len(c.constraints))
	for i := range c.units.rows {
		largest = append(largest, c.units.rows[i].largest)
	}
	for _, f := range c.units.constraints {
		largest = append(largest, slices.MaxFunc(f, byLargest).largest)
	}
	return largest
}

func byLargest(a, b line) int { return cmp.Compare(a.largest, b.largest) }

// suggestedSize returns the size of point that the constraints suggest: the largest
// ratio of a limit that excludes zero to its constraint's largest coefficient.
func (c *Checker) suggestedSize(largestCoefs []float64) (size float64) {
	if c.p.Trace.Kind == model.FixedTrace {
		size = c.p.Trace.Value
	}
	for k := range c.p.Variables {
		v := &c.p.Variables[k]
		for i := range max(len(v.Lower), len(v.Upper)) {
			lower, upper := cones.Bounds(v, i)
			size = max(size, lower, -upper)
		}
	}
	for i, largest := range largestCoefs {
		b := 0.0
		if i < len(c.p.Rows) {
			b = max(c.p.Rows[i].Min, -c.p.Rows[i].Max, 0)
		} else {
			for _, h := range c.constraints[i-len(c.p.Rows)].Constants {
				b = max(b, math.Abs(h.Value))
			}
		}
		if largest > 0 {
			size = max(size, b/largest)
		}
	}
	return size
}
