package judge

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// primal measures the violation of every constraint.
func (j *job) primal() {
	for i := range j.p.Rows {
		r := &j.p.Rows[i]
		lower, upper := cones.Limits(r.Min, r.Max)
		y := 0.0
		if j.Y != nil {
			y = j.Y[i]
		}
		j.row(i, &j.units.rows[i], j.extras.plus(i, j.sum(j.X, r.Terms)), lower, upper, y)
	}
	for k := range j.constraints {
		var z *Value
		if j.Z != nil {
			z = &j.Z[k]
		}
		b := j.evaluate(k, j.X, z != nil && z.Factor != nil, true)
		if cones.Curved(b.cone) {
			j.cone(k, b, z)
			continue
		}
		for i, value := range b.value {
			l, y := &j.units.constraints[k][i], 0.0
			if z != nil {
				y = z.Data[i]
			}
			s := sum{value: value - l.constant, size: b.sizes[i] - math.Abs(l.constant)}
			j.row(len(j.p.Rows)+k, l, s, -l.constant, math.Inf(1), y)
		}
	}
}

// row measures a sum that should lie between two limits, and has the multiplier y.
func (j *job) row(at int, l *line, s sum, lower, upper, y float64) {
	j.priced += math.Abs(y) * s.size
	violation, b := lower-s.value, lower
	switch {
	case math.IsInf(s.value, 0) || math.IsNaN(s.value):
		violation, b = math.NaN(), 0 // after an overflow, even the sign is unknown
	case s.value > upper:
		violation, b = s.value-upper, upper
	case violation <= 0:
		return
	}
	j.primalWorth += math.Abs(y) * violation
	size, scale := s.size+math.Abs(b), min(math.Abs(b), s.anchored)
	if s.anchored > 0 && len(j.p.Rows[at].Terms) > 0 {
		first := j.p.Rows[at].Terms[0]
		scale = j.credit(max(scale, min(l.unit, 1+size)), s.anchored, first.Variable, first.Index)
	}
	if j.p.Trace.Kind != model.FreeTrace {
		b = 0 // the trace gives every term its size
	}
	excess := max(violation-allowance*min(size, j.credible(l)), 0)
	j.violated(at, violation, l.relative(excess, size, b, scale))
}

// credible returns the largest size whose rounding may excuse a line. With no
// objective to hold it back, a point could otherwise grow until it excused anything.
func (j *job) credible(l *line) float64 {
	if j.p.Objective != nil {
		return math.Inf(1)
	}
	return 1e4 * (1 + j.units.pointSize) * max(l.largest, l.unit)
}

func (j *job) violated(at int, amount, relative float64) {
	if amount > j.MaxViolation || math.IsNaN(amount) {
		j.MaxViolation, j.Worst = amount, at
	}
	j.rows.note(miss{at: at, amount: amount, error: relative})
}

// cone measures the value of a curved cone constraint, whose multiplier z may be nil.
func (j *job) cone(k int, b *block, z *Value) {
	f := j.units.constraints[k]
	// A cone's value, unlike its terms, is the same after any shift.
	terms := j.constraints[k].Terms
	scales := j.scales(b, f, func(l *line, unit, value, _ float64) float64 {
		scale := max(unit, min(math.Abs(value), math.Abs(l.constant)), 1e-9*math.Abs(value))
		if len(terms) == 0 {
			return scale
		}
		return j.credit(scale, math.Abs(value), terms[0].Variable, terms[0].Index)
	})
	d := j.depthOf(b, scales, z)
	if z != nil {
		j.primalWorth += d.worth
		j.priced += d.size * z.weighted(b.cone, b.size, scales)
	}
	if d.plain != 0 || d.balanced != 0 {
		excused := allowance * min(d.size, j.credible(f.whole())/slices.Min(scales))
		j.violated(len(j.p.Rows)+k, d.plain, max(d.balanced-excused, 0))
	}
}

// evaluate returns cone constraint k at x, valid until the next call.
func (c *Checker) evaluate(k int, x []Value, sparse, withConstants bool) *block {
	constraint, b := &c.constraints[k], &c.value
	b.reset(c.constraintShape(k), sparse)
	for i := 0; withConstants && i < len(constraint.Constants); i++ {
		b.add(constraint.Constants[i].Entry, constraint.Constants[i].Value)
	}
	for _, t := range constraint.Terms {
		b.add(t.Entry, t.Coef*c.entry(x, t.Variable, t.Index))
	}
	b.complete(1)
	return b
}
