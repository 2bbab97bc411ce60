package standard

import (
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// primal is the orientation in which x holds the program's columns.
type primal struct {
	*program
	builder
	scalar []shifted
	block  []slot  // of each curved variable
	owner  []int32 // the variable of each column past the scalars
	row    []int   // the form's row for each of the program's, or -1
	first  []int   // the form's first row for each curved cone constraint
	boxes  []box
	offset float64
}

// shifted places a scalar column as origin + scale·x, for an entry x of a slot.
type shifted struct {
	slot          slot
	entry         int
	origin, scale float64
}

// box is a row that caps a nonnegative coordinate.
type box struct {
	row  int
	slot slot
}

func newPrimal(g *program, like *Form) (*primal, *Form) {
	p := &primal{program: g, scalar: make([]shifted, g.scalars), block: make([]slot, len(g.Variables))}
	p.begin(g, like)
	for j := range p.scalar {
		if !g.tied[j] {
			p.placeScalar(j)
		}
	}
	for k := range g.Variables {
		if v := &g.Variables[k]; !flat(v.Cone, v.Size) {
			p.block[k] = p.newSlot(v.Cone, v.Size)
			for range v.Cone.Len(v.Size) {
				p.owner = append(p.owner, int32(k))
			}
		}
	}
	slacks := make([]slot, len(g.ConeConstraints))
	for k := range slacks {
		if c := &g.ConeConstraints[k]; !flat(c.Cone, c.Size) {
			slacks[k] = p.newSlot(c.Cone, c.Size)
		}
		for entry, t := range g.ties[k] {
			if t.coef != 0 {
				p.scalar[t.column] = shifted{slacks[k], entry, -t.constant / t.coef, 1 / t.coef}
			}
		}
	}
	cost, curved := g.gradient(func() []float64 {
		origin := make([]float64, len(g.cost))
		for j, s := range p.scalar {
			origin[j] = s.origin
		}
		return origin
	})
	p.offset = -curved
	for j, c := range cost {
		if c != 0 {
			p.offset += p.put(costRow, j, c)
		}
	}
	p.row = make([]int, len(g.dropped))
	for i := range p.row {
		p.row[i] = p.placeRow(i)
	}
	p.first = make([]int, len(g.ConeConstraints))
	for k, s := range slacks {
		if s.exists() {
			p.first[k] = len(p.b)
			p.placeConeConstraint(k, s)
		}
	}
	p.owner = nil
	for _, s := range p.scalar {
		p.digest.add(int(s.slot.cone), int(s.slot.offset), s.scale)
	}
	f := p.finish()
	if like != nil {
		return p, f
	}
	f.P = g.restrict(f.Free+f.Orthant, func(j int) (int, float64) {
		if s := p.scalar[j]; s.slot.exists() {
			return p.at(s.slot), s.scale
		}
		return -1, 0
	})
	return p, f
}

// placeScalar measures a column from the bound nearer to zero.
func (p *primal) placeScalar(j int) {
	lower, upper := p.lower[j], p.upper[j]
	switch {
	case lower == upper:
		p.scalar[j] = shifted{origin: lower}
	case lower < -farBound && upper > farBound:
		// Measured from so far away, a small value would lose its digits.
		s := p.newSlot(model.Free, 1)
		p.scalar[j] = shifted{slot: s, scale: 1}
		for _, limit := range [2]float64{lower, upper} {
			if !math.IsInf(limit, 0) {
				row := p.newRow(limit)
				p.add(row, s, 0, 1)
				p.newSlack(row, math.Copysign(1, limit))
			}
		}
	case math.Abs(lower) <= math.Abs(upper):
		p.scalar[j] = shifted{slot: p.newSlot(model.NonNeg, 1), origin: lower, scale: 1}
		p.cap(p.scalar[j].slot, upper-lower)
	default:
		p.scalar[j] = shifted{slot: p.newSlot(model.NonNeg, 1), origin: upper, scale: -1}
		p.cap(p.scalar[j].slot, upper-lower)
	}
}

// farBound is the magnitude past which a bound does not serve as a column's origin.
const farBound = 1e5

func (p *primal) cap(s slot, width float64) {
	if !math.IsInf(width, 0) {
		row := p.newRow(width)
		p.add(row, s, 0, 1)
		p.newSlack(row, 1)
		p.boxes = append(p.boxes, box{row, s})
	}
}

// put adds coef times column j to a row, and returns the constant that it leaves over.
func (p *primal) put(row, j int, coef float64) float64 {
	if j >= p.scalars {
		k := p.owner[j-p.scalars]
		p.add(row, p.block[k], j-p.column[k], coef)
		return 0
	}
	s := p.scalar[j]
	if s.slot.exists() {
		p.add(row, s.slot, s.entry, s.scale*coef)
	}
	return coef * s.origin
}

func (p *primal) placeRow(i int) int {
	if p.dropped[i] {
		return -1
	}
	lower, upper := p.liveLimits(i)
	rhs, sign := lower, -1.0
	if math.Abs(upper) < math.Abs(lower) {
		rhs, sign = upper, 1
	}
	row := p.newRow(rhs)
	index, value := p.a.Row(i)
	size := 0.0
	for k, j := range index {
		if !p.fixed(int(j)) {
			constant := p.put(row, int(j), value[k])
			p.b[row] -= constant
			size += math.Abs(constant)
		}
	}
	if math.Abs(p.b[row]) <= cancellation*size {
		p.b[row] = 0
	}
	if lower != upper {
		p.cap(p.newSlack(row, sign), upper-lower)
	}
	return row
}

// eachUntied visits the entries of a curved cone constraint that have rows.
func (p *primal) eachUntied(k int, visit func(index int)) {
	eachCoordinate(p.ConeConstraints[k].Cone, p.ConeConstraints[k].Size, func(index int) {
		if !p.isTied(k, index) {
			visit(index)
		}
	})
}

// placeConeConstraint sets each of those entries equal to that of the block s.
func (p *primal) placeConeConstraint(k int, s slot) {
	c := &p.ConeConstraints[k]
	rowOf := make([]int32, c.Cone.Len(c.Size))
	p.eachUntied(k, func(index int) {
		row := p.newRow(0)
		rowOf[index] = int32(row)
		p.addSlack(row, s, index, -1)
	})
	for _, t := range c.Terms {
		if row := int(rowOf[t.Entry]); !p.isTied(k, t.Entry) {
			p.b[row] -= p.put(row, p.col(t.Term), t.Coef)
		}
	}
	for _, h := range c.Constants {
		if !p.isTied(k, h.Entry) {
			p.b[rowOf[h.Entry]] -= h.Value
		}
	}
}

func (p *primal) objectiveOffset() float64 { return p.offset }

func (p *primal) point(x, _ []float64, ray bool) []float64 {
	columns := make([]float64, len(p.cost))
	for j, s := range p.scalar {
		if !ray {
			columns[j] = s.origin
		}
		if s.slot.exists() {
			columns[j] += s.scale * x[p.at(s.slot)+s.entry]
		}
	}
	for k, s := range p.block {
		if s.exists() {
			copy(columns[p.column[k]:], p.of(s, x))
		}
	}
	return columns
}

func (p *primal) multipliers(_, y, cost []float64) (rows []float64, z [][]float64) {
	rows, z = make([]float64, len(p.row)), make([][]float64, len(p.first))
	for i, row := range p.row {
		if row >= 0 {
			rows[i] = y[row]
		}
	}
	for k, row := range p.first {
		if c := &p.ConeConstraints[k]; !flat(c.Cone, c.Size) {
			z[k] = make([]float64, c.Cone.Len(c.Size))
			p.eachUntied(k, func(index int) {
				cones.AddCoef(z[k], c.Cone, c.Size, index, y[row])
				row++
			})
		}
	}
	p.priceTies(rows, z, cost)
	return rows, z
}

func (p *primal) inject(x, y, columns, rows []float64, z [][]float64, reduced func() []float64) {
	for j, s := range p.scalar {
		if s.slot.exists() {
			setEntry(p.of(s.slot, x), s.slot.cone, int(s.slot.size), s.entry, (columns[j]-s.origin)/s.scale)
		}
	}
	for k, s := range p.block {
		if s.exists() {
			copy(p.of(s, x), columns[p.column[k]:])
		}
	}
	for i, row := range p.row {
		if row >= 0 {
			y[row] = rows[i]
		}
	}
	for k, row := range p.first {
		if c := &p.ConeConstraints[k]; !flat(c.Cone, c.Size) {
			p.eachUntied(k, func(index int) {
				y[row] = multiplicity(c.Cone, c.Size, index) * z[k][index]
				row++
			})
		}
	}
	s := reduced()
	for _, b := range p.boxes {
		y[b.row] = min(s[p.at(b.slot)], 0)
	}
}
