package standard

import (
	"math"

	"github.com/scsolve/scsolve/model"
)

// dual is the orientation in which x holds the program's multipliers. Each column
// that is not fixed gives a row, which says that its reduced cost is zero.
type dual struct {
	*program
	builder
	rowOf  []int32   // the form's row for each column, or -1
	sides  [][2]slot // the multipliers of each row's min and max; an equality has one, free
	block  []slot    // the multiplier of each curved cone constraint
	offset float64
}

func newDual(g *program, like *Form) (*dual, *Form) {
	d := &dual{program: g, rowOf: make([]int32, len(g.cost))}
	d.begin(g, like)
	for j := range d.rowOf {
		d.rowOf[j] = -1
	}
	cost, curved := g.gradient(func() []float64 {
		fixed := make([]float64, len(g.cost))
		for j, v := range g.lower {
			if g.fixed(j) {
				fixed[j] = v
			}
		}
		return fixed
	})
	d.offset = curved
	for j := range g.scalars {
		if g.fixed(j) {
			d.offset -= cost[j] * g.lower[j]
			continue
		}
		row := d.newRow(cost[j])
		d.rowOf[j] = int32(row)
		d.digest.add(row, j, 0)
		if !math.IsInf(g.lower[j], 0) {
			d.add(costRow, d.newSlack(row, 1), 0, -g.lower[j])
		}
		if !math.IsInf(g.upper[j], 0) {
			d.add(costRow, d.newSlack(row, -1), 0, g.upper[j])
		}
	}
	for k := range g.Variables {
		if v := &g.Variables[k]; !flat(v.Cone, v.Size) {
			s := d.newSlot(v.Cone, v.Size)
			eachCoordinate(v.Cone, v.Size, func(index int) {
				row := d.newRow(cost[g.column[k]+index])
				d.rowOf[g.column[k]+index] = int32(row)
				d.addSlack(row, s, index, multiplicity(v.Cone, v.Size, index))
			})
		}
	}
	d.sides = make([][2]slot, len(g.dropped))
	for i, dropped := range g.dropped {
		if !dropped {
			d.placeRow(i)
		}
	}
	d.block = make([]slot, len(g.ConeConstraints))
	for k := range g.ConeConstraints {
		if c := &g.ConeConstraints[k]; !flat(c.Cone, c.Size) {
			d.block[k] = d.placeConeConstraint(c)
		}
	}
	f := d.finish()
	if like == nil {
		f.Q = g.restrict(len(f.B), func(j int) (int, float64) { return int(d.rowOf[j]), 1 })
	}
	return d, f
}

func (d *dual) placeRow(i int) {
	side := func(cone model.Cone, sign, limit float64) slot {
		if math.IsInf(limit, 0) {
			return slot{}
		}
		s := d.newSlot(cone, 1)
		d.add(costRow, s, 0, -sign*limit)
		index, value := d.a.Row(i)
		for k, j := range index {
			if row := d.rowOf[j]; row >= 0 {
				d.add(int(row), s, 0, sign*value[k])
			}
		}
		return s
	}
	if lower, upper := d.liveLimits(i); lower == upper {
		d.sides[i][0] = side(model.Free, 1, lower)
	} else {
		d.sides[i] = [2]slot{side(model.NonNeg, 1, lower), side(model.NonNeg, -1, upper)}
	}
}

func (d *dual) placeConeConstraint(c *model.ConeConstraint) slot {
	s := d.newSlot(c.Cone, c.Size)
	for _, t := range c.Terms {
		j, coef := d.col(t.Term), multiplicity(c.Cone, c.Size, t.Entry)*t.Coef
		if d.fixed(j) {
			d.add(costRow, s, t.Entry, coef*d.lower[j])
		} else {
			d.add(int(d.rowOf[j]), s, t.Entry, coef)
		}
	}
	for _, h := range c.Constants {
		d.add(costRow, s, h.Entry, multiplicity(c.Cone, c.Size, h.Entry)*h.Value)
	}
	return s
}

func (d *dual) objectiveOffset() float64 { return d.offset }

func (d *dual) point(_, y []float64, ray bool) []float64 {
	columns := make([]float64, len(d.cost))
	for j, row := range d.rowOf[:d.scalars] {
		if row >= 0 {
			columns[j] = 0 - y[row]
		} else if !ray {
			columns[j] = d.lower[j]
		}
	}
	for k := range d.Variables {
		if v, start := &d.Variables[k], d.column[k]; !flat(v.Cone, v.Size) {
			eachCoordinate(v.Cone, v.Size, func(index int) {
				setEntry(columns[start:], v.Cone, v.Size, index, 0-y[d.rowOf[start+index]])
			})
		}
	}
	return columns
}

func (d *dual) multipliers(x, _, _ []float64) (rows []float64, z [][]float64) {
	rows, z = make([]float64, len(d.sides)), make([][]float64, len(d.block))
	for i, sides := range d.sides {
		for side, s := range sides {
			if s.exists() {
				rows[i] += float64(1-2*side) * x[d.at(s)]
			}
		}
	}
	for k, s := range d.block {
		if s.exists() {
			z[k] = d.of(s, x)
		}
	}
	return rows, z
}

func (d *dual) inject(x, y, columns, rows []float64, z [][]float64, _ func() []float64) {
	for j, row := range d.rowOf {
		if row >= 0 {
			y[row] = -columns[j]
		}
	}
	for i, sides := range d.sides {
		for side, s := range sides {
			if v := float64(1-2*side) * rows[i]; s.exists() && (v > 0 || s.cone == model.Free) {
				x[d.at(s)] = v
			}
		}
	}
	for k, s := range d.block {
		if s.exists() {
			copy(d.of(s, x), z[k])
		}
	}
}
