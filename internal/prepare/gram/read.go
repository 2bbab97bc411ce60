package gram

import (
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// costRow is the row of an entry that belongs to the cost.
const costRow = -1

// entry is coef times X[i][j] in a row, with i <= j.
type entry struct {
	row, i, j int32
	coef      float64
}

// draft is a form before its slacks are taken out and its rows are put in order.
type draft struct {
	order        int
	entries      []entry
	outers       []outer
	lower, upper []float64
	constant     float64
}

type outer struct {
	row, first int
	vector     []float64
	coef       float64
}

// Takes reports whether the problem has a Gram form.
func Takes(p *model.Problem) bool {
	for k := range p.Variables {
		if p.Variables[k].Cone > model.Hermitian {
			return false
		}
	}
	for k := range p.ConeConstraints {
		if p.ConeConstraints[k].Cone > model.Hermitian {
			return false
		}
	}
	return len(p.Quadratic) == 0 && len(p.Entropy) == 0
}

// throughDual reports whether the problem's matrices are all inequalities.
func throughDual(p *model.Problem) bool {
	for k := range p.Variables {
		if p.Variables[k].Cone >= model.PSD {
			return false
		}
	}
	for k := range p.ConeConstraints {
		if p.ConeConstraints[k].Cone == model.PSD {
			return true
		}
	}
	return false
}

func (d *draft) addRow(lower, upper float64) int {
	d.lower, d.upper = append(d.lower, lower), append(d.upper, upper)
	return len(d.lower) - 1
}

// add adds coef times an entry of a piece to a row.
func (d *draft) add(row int, p *piece, index int, coef float64) {
	if coef == 0 {
		return
	}
	base := p.entry(index, func(i, j int, weight float64) {
		d.entries = append(d.entries, entry{int32(row), int32(min(i, j)), int32(max(i, j)), coef * weight})
	})
	d.addConstant(row, coef*base)
}

func (d *draft) addConstant(row int, v float64) {
	if row == costRow {
		d.constant += v
		return
	}
	d.lower[row] -= v
	d.upper[row] -= v
}

// addPiece makes room for a member of a cone. bounds gives the limits of its
// scalars, if it has any; a scalar with two gets a row for the upper.
func (d *draft) addPiece(cone model.Cone, size int, bounds func(i int) (lower, upper float64)) piece {
	p := piece{cone: cone, size: size, first: d.order}
	if cone > model.NonNeg {
		d.order += p.rows()
		return p
	}
	p.scalars = make([]scalar, size)
	for i := range p.scalars {
		lower, upper := bounds(i)
		s := scalar{at: int32(d.order), up: lower < upper, base: lower}
		switch {
		case math.IsInf(lower, -1) && math.IsInf(upper, 1):
			s.base, s.down = 0, true
			d.order++
		case math.IsInf(lower, -1):
			s.base, s.up, s.down = upper, false, true
		case s.up && !math.IsInf(upper, 1):
			d.entries = append(d.entries, entry{int32(d.addRow(math.Inf(-1), upper-lower)), s.at, s.at, 1})
		}
		if p.scalars[i] = s; s.up || s.down {
			d.order++
		}
	}
	return p
}

func nonNegative(int) (lower, upper float64) { return 0, math.Inf(1) }

// primal reads a problem as it stands. Its rows come first.
type primal struct {
	variables []piece
	// Each cone constraint has a row for each free entry, from its start on, and a
	// slack unless it is an orthant.
	start  []int
	slacks []piece
}

// freeEntry returns the position of an entry among those of the upper triangle.
func freeEntry(c *model.ConeConstraint, entry int) int {
	if c.Cone != model.PSD {
		return entry
	}
	i, j := entry/c.Size, entry%c.Size
	return max(i, j)*(max(i, j)+1)/2 + min(i, j)
}

func (r *primal) read(d *draft, p *model.Problem, sense float64) {
	for i := range p.Rows {
		d.addRow(cones.Limits(p.Rows[i].Min, p.Rows[i].Max))
	}
	for k := range p.Variables {
		v := &p.Variables[k]
		r.variables = append(r.variables, d.addPiece(v.Cone, v.Size, func(i int) (float64, float64) { return cones.Bounds(v, i) }))
	}
	add := func(row int, t model.Term, scale float64) {
		d.add(row, &r.variables[t.Variable], t.Index, scale*t.Coef)
	}
	if p.Objective != nil {
		for _, t := range p.Objective.Terms {
			add(costRow, t, sense)
		}
	}
	for i := range p.Rows {
		for _, t := range p.Rows[i].Terms {
			add(i, t, 1)
		}
	}
	for _, t := range p.Outer {
		o := outer{t.Row, r.variables[t.Variable].first, t.Vector, t.Coef}
		if t.Row == model.InObjective {
			o.row, o.coef = costRow, sense*t.Coef
		}
		d.outers = append(d.outers, o)
	}
	traceRow(p, func(lower, upper float64) func(model.Term) {
		row := d.addRow(lower, upper)
		return func(t model.Term) { add(row, t, 1) }
	})
	for k := range p.ConeConstraints {
		c := &p.ConeConstraints[k]
		start := r.addSlack(d, c)
		for _, t := range c.Terms {
			add(start+freeEntry(c, t.Entry), t.Term, 1)
		}
		for _, h := range c.Constants {
			d.addConstant(start+freeEntry(c, h.Entry), h.Value)
		}
	}
}

// traceRow states the problem's limit on the trace, if it has one, in a row that begin opens.
func traceRow(p *model.Problem, begin func(lower, upper float64) func(model.Term)) {
	if p.Trace.Kind == model.FreeTrace {
		return
	}
	lower := p.Trace.Value
	if p.Trace.Kind == model.CappedTrace {
		lower = math.Inf(-1)
	}
	add := begin(lower, p.Trace.Value)
	for k, v := range p.Variables {
		cones.TraceTerms(v.Cone, v.Size, func(index int, coef float64) { add(model.Term{Variable: k, Index: index, Coef: coef}) })
	}
}

// addSlack opens the rows of a cone constraint, and returns the first.
func (r *primal) addSlack(d *draft, c *model.ConeConstraint) int {
	start := len(d.lower)
	slack, upper := piece{}, math.Inf(1)
	if c.Cone != model.NonNeg {
		slack, upper = d.addPiece(c.Cone, c.Size, nil), 0
	}
	r.start, r.slacks = append(r.start, start), append(r.slacks, slack)
	entries := c.Cone.Len(c.Size)
	for range freeEntry(c, entries-1) + 1 {
		d.addRow(0, upper)
	}
	for entry := 0; entry < entries && c.Cone != model.NonNeg; entry++ {
		if other, _ := cones.Mirror(c.Cone, c.Size, entry); other >= entry {
			d.add(start+freeEntry(c, entry), &slack, entry, -1)
		}
	}
	return start
}

// dual reads a problem through its dual, which has a row for each scalar of x:
// the multipliers, each times its constraint, must add up to the cost.
type dual struct {
	start       []int    // of each variable among the rows
	rows        []scalar // the multipliers of the problem's rows
	constraints []piece  // and of its cone constraints
}

// addLimits makes room for the multiplier of lower <= a'x <= upper, and prices it.
func (d *draft) addLimits(lower, upper float64) piece {
	s := scalar{at: int32(d.order), up: !math.IsInf(lower, -1), down: !math.IsInf(upper, 1)}
	price := func(cost float64) {
		d.entries = append(d.entries, entry{costRow, int32(d.order), int32(d.order), cost})
		d.order++
	}
	if s.up {
		price(-lower)
	}
	if s.down {
		price(upper)
	}
	return piece{cone: model.Free, size: 1, scalars: []scalar{s}}
}

func (r *dual) read(d *draft, p *model.Problem, sense float64) {
	for k := range p.Variables {
		r.start = append(r.start, len(d.lower))
		for range p.Variables[k].Size {
			d.addRow(0, 0)
		}
	}
	add := func(t model.Term, by *piece, index int, weight float64) {
		d.add(r.start[t.Variable]+t.Index, by, index, weight*t.Coef)
	}
	if p.Objective != nil {
		for _, t := range p.Objective.Terms {
			d.addConstant(r.start[t.Variable]+t.Index, -sense*t.Coef)
		}
	}
	for k := range p.ConeConstraints {
		c := &p.ConeConstraints[k]
		z := d.addPiece(c.Cone, c.Size, nonNegative)
		r.constraints = append(r.constraints, z)
		for _, t := range c.Terms {
			add(t.Term, &z, t.Entry, copies(c, t.Entry))
		}
		for _, h := range c.Constants {
			d.add(costRow, &z, h.Entry, copies(c, h.Entry)*h.Value)
		}
	}
	for i := range p.Rows {
		y := d.addLimits(cones.Limits(p.Rows[i].Min, p.Rows[i].Max))
		r.rows = append(r.rows, y.scalars[0])
		for _, t := range p.Rows[i].Terms {
			add(t, &y, 0, 1)
		}
	}
	traceRow(p, func(lower, upper float64) func(model.Term) {
		y := d.addLimits(lower, upper)
		return func(t model.Term) { add(t, &y, 0, 1) }
	})
	for k := range p.Variables {
		r.readCone(d, &p.Variables[k], r.start[k])
	}
}

// readCone adds the multipliers of a variable's own cone or bounds.
func (*dual) readCone(d *draft, v *model.Variable, start int) {
	if v.Cone > model.NonNeg {
		z := d.addPiece(v.Cone, v.Size, nil)
		for i := range v.Size {
			d.add(start+i, &z, i, 1)
		}
		return
	}
	for i := range v.Size {
		if lower, upper := cones.Bounds(v, i); !math.IsInf(lower, -1) || !math.IsInf(upper, 1) {
			y := d.addLimits(lower, upper)
			d.add(start+i, &y, 0, 1)
		}
	}
}

// copies returns how often an entry of a cone constraint occurs in its value.
func copies(c *model.ConeConstraint, entry int) float64 {
	if other, _ := cones.Mirror(c.Cone, c.Size, entry); other != entry {
		return 2
	}
	return 1
}
