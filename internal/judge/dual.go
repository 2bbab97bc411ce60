package judge

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// dual measures the reduced cost, and returns the Lagrangian bound on the minimum.
func (j *job) dual() float64 {
	s := j.price(j.sense, j.Answer, j.isThin)
	soft, traced := j.entropies(s), j.traced(s)
	bound, ceiling := s.constant.value, math.Inf(1)
	for k := 0; j.units.curved != nil && k < len(s.blocks); k++ {
		switch b := &s.blocks[k]; {
		case !cones.Curved(b.cone) || soft.has(k):
		case traced:
			ceiling = min(ceiling, j.ceiling(b, &j.X[k]))
		default:
			j.coneColumns(k, b)
		}
	}
	if traced {
		j.TracePrice = j.traceMultiplier(s, ceiling, soft)
		bound += j.TracePrice * j.p.Trace.Value
	}
	if soft != nil {
		value, _ := soft.at(j.TracePrice)
		bound += value
	}
	j.measureTwins(s)
	columns := scalarColumns{job: j, cost: s, objective: 1 + math.Abs(j.Objective), blur: j.blur()}
	j.scalars(s, j.TracePrice, soft, func(k, i int, cost, limit float64) { bound += columns.measure(k, i, cost, limit) })
	return bound
}

func (j *job) isThin(variable int) bool {
	return j.X[variable].Factor != nil && !j.hasEntropy(variable)
}

func (c *Checker) hasEntropy(variable int) bool {
	return slices.ContainsFunc(c.p.Entropy, func(t model.EntropyTerm) bool { return t.Variable == variable })
}

// coneColumns measures the reduced cost of a variable in a curved cone.
func (j *job) coneColumns(k int, b *block) {
	scales := j.scales(b, j.units.variables[k], func(l *line, unit, _, size float64) float64 {
		return j.credit(max(unit, math.Abs(l.constant), 1e-9*size), size, k, 0)
	})
	d := j.depthOf(b, scales, &j.X[k])
	j.dualWorth += d.worth
	j.columns.note(miss{at: k, amount: d.plain, error: max(d.balanced-allowance*d.size, 0)})
}

// blur returns, by column, the rounding that comes from the multipliers of disguised
// cones, whose second head is the difference of two numbers that may be far larger.
func (j *job) blur() map[model.Entry]float64 {
	if j.partners == nil || j.Z == nil {
		return nil
	}
	blur := make(map[model.Entry]float64)
	for k, partner := range j.partners {
		if partner == 0 {
			continue
		}
		z := j.Z[k].Data
		small := 0
		if z[1] < z[0] {
			small = 1
		}
		for _, t := range j.constraints[k].Terms {
			if t.Entry == small && z[1-small] > 1e3*z[small] {
				blur[model.Entry{Variable: t.Variable, Index: t.Index}] += 4 * roundoff * math.Abs(z[1-small]*t.Coef)
			}
		}
	}
	return blur
}

// scalarColumns measures the reduced costs of Free and NonNeg entries.
type scalarColumns struct {
	*job
	cost      *reducedCost
	objective float64 // its scale
	blur      map[model.Entry]float64
	room      [][]float64 // see findRoom
}

// measure returns a column's share of the bound, given the limit at which its cost
// is least. If that is near, the cost is priced there and adds to the gap. Otherwise
// it is a residual, which is worth its product with the entry's reach.
func (c *scalarColumns) measure(k, i int, cost, limit float64) float64 {
	l, x := &c.units.variables[k][i], c.X[k].Data[i]
	distance := math.Abs(x - limit)
	if distance*l.unit <= 1 {
		return cost * limit
	}
	reach, size, residual := c.reach(k, i), c.cost.blocks[k].sizes[i], math.Abs(cost)
	if distance <= 100*reach {
		return cost * limit
	}
	if c.blur != nil {
		residual = max(residual-c.blur[model.Entry{Variable: k, Index: i}], 0)
	}
	scale := c.credit(max(math.Abs(l.constant), min(l.unit, 1+size)), size, k, i)
	relative := l.relative(max(residual-allowance*size, 0), max(size, math.Abs(cost)), l.constant, scale)
	if math.Abs(cost)*distance <= max(relative*c.objective, residual*reach) && !math.IsInf(limit, 0) {
		return cost * limit
	}
	c.columns.note(miss{k, i, math.Abs(cost), relative})
	c.dualWorth += residual * reach
	// The rest of the entry is a shift, and is charged as the objective charges it.
	return cost * (x - math.Copysign(reach, x))
}

// reach returns how far an entry may be from where it belongs. That is its own
// magnitude, less what is plainly a shift: it is no more than the distance to a bound,
// or for a free entry a hundred times the move that would upset any of its constraints.
func (c *scalarColumns) reach(k, i int) float64 {
	const times = 100
	l, x := &c.units.variables[k][i], c.X[k].Data[i]
	lower, upper := cones.Bounds(&c.p.Variables[k], i)
	reach := math.Abs(x)
	if x > 0 && lower >= 0 || x < 0 && upper <= 0 {
		return min(reach, max(min(x-lower, upper-x), 1/l.unit))
	}
	if reach*l.unit <= times || reach*math.Abs(l.constant) > c.objective/times && reach*math.Abs(l.constant) < times*c.objective || len(c.p.Quadratic) > 0 {
		return reach
	}
	if c.room == nil {
		c.findRoom()
	}
	return min(reach, times*max(c.room[k][i], 1/l.unit))
}

// findRoom sets, for each scalar entry, the largest move that changes one of its
// constraints by as much as that constraint's slack, or its value in a cone.
func (c *scalarColumns) findRoom() {
	c.room = make([][]float64, len(c.p.Variables))
	for k := range c.room {
		if v := &c.p.Variables[k]; !cones.Curved(v.Cone) {
			c.room[k] = make([]float64, v.Size)
		}
	}
	note := func(t model.Term, room float64) {
		if r := c.room[t.Variable]; r != nil && t.Coef != 0 {
			r[t.Index] = max(r[t.Index], room/math.Abs(t.Coef))
		}
	}
	for i := range c.p.Rows {
		r := &c.p.Rows[i]
		s := c.extras.plus(i, c.sum(c.X, r.Terms))
		// A limit far beyond the terms may be a stand-in for none.
		slack := min(math.Abs(s.value-r.Min), math.Abs(s.value-r.Max))
		if slack > s.size {
			slack = 0
		}
		for _, t := range r.Terms {
			note(t, slack+s.anchored)
		}
	}
	for k := range c.constraints {
		b := c.evaluate(k, c.X, c.Z != nil && c.Z[k].Factor != nil, true)
		family := cones.Of(b.cone)
		for _, t := range c.constraints[k].Terms {
			i, j := family.Place(b.size, t.Entry)
			first, _ := b.head(i)
			second, _ := b.head(j)
			note(t.Term, math.Sqrt(math.Abs(first*second)))
		}
	}
}
