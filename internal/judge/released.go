package judge

import (
	"cmp"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// NewReleased returns a checker with the rule of the first release, for the solutions
// that were saved under it. It weighs the norm of all violations against that of all limits.
func NewReleased(p *model.Problem, threads int) *Checker {
	c := newChecker(p, threads)
	c.released = true
	return c
}

// norms sums the violations of one side.
type norms struct {
	square, data float64 // of the violations, and of the limits or costs
	worth        float64
}

func (n *norms) add(violation, data, price float64) {
	n.square += violation * violation
	n.data += data * data
	n.worth += price * violation
}

func (n *norms) relative() float64 { return math.Sqrt(n.square) / (1 + math.Sqrt(n.data)) }

func (j *job) asReleased() Measures {
	var primal norms
	own, largest := 0.0, j.mergedCoefs()
	violated := func(at int, amount float64) {
		if j.violated(at, amount, 0); j.p.Objective == nil && amount != 0 {
			j.Primal = max(j.Primal, amount/min(1, largest[at]))
		}
	}
	for i := range j.p.Rows {
		s := j.sum(j.X, j.p.Rows[i].Terms)
		residual, b := releasedRow(&j.p.Rows[i], s.value)
		y := 0.0
		if j.Y != nil {
			y = j.Y[i]
		}
		primal.add(residual, b, y)
		violated(i, math.Abs(residual))
		own = max(own, math.Abs(residual)/(1+s.size+math.Abs(b)))
	}
	for k := range j.constraints {
		violated(len(j.p.Rows)+k, j.releasedConstraint(k, &primal))
	}
	if j.p.Objective == nil {
		return j.Measures
	}
	var dual norms
	j.Bound = j.sense*j.releasedBound(&dual) + j.p.Objective.Constant
	scale := 1 + math.Abs(j.Objective) + math.Abs(j.Bound)
	j.Primal, j.Dual = max(primal.relative(), own*own), dual.relative()
	j.Gap = math.Abs(j.Objective-j.Bound) / scale
	j.PrimalEffect, j.DualEffect = math.Abs(primal.worth)/scale, math.Abs(dual.worth)/scale
	return j.Measures
}

// releasedRow returns a row's residual, and the limit that counts towards the scale.
func releasedRow(r *model.Row, value float64) (residual, b float64) {
	lower, upper := cones.Limits(r.Min, r.Max)
	switch {
	case math.IsInf(value, 0) || math.IsNaN(value):
		return math.NaN(), 0
	case value > upper:
		return upper - value, upper
	case value < lower:
		return lower - value, lower
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return 0, 0
	}
	return 0, min(math.Abs(value), math.Abs(lower), math.Abs(upper))
}

func (j *job) releasedConstraint(k int, n *norms) (violation float64) {
	var z *Value
	if j.Z != nil {
		z = &j.Z[k]
	}
	var constants block
	constants.reset(j.constraintShape(k), z != nil && z.Factor != nil)
	for _, h := range j.constraints[k].Constants {
		constants.add(h.Entry, h.Value)
	}
	constants.complete(1)
	b := j.evaluate(k, j.X, constants.thin != nil, true)
	if cones.Curved(b.cone) {
		n.data += constants.square()
		return j.releasedCone(b, z, n)
	}
	for i, h := range constants.value {
		residual, price := max(-b.value[i], 0), 0.0
		if residual == 0 {
			h = min(math.Abs(h), math.Abs(b.value[i]-h))
		}
		if z != nil {
			price = z.Data[i]
		}
		n.add(residual, h, price)
		violation = max(violation, residual)
	}
	return violation
}

func (b *block) square() float64 {
	if b.thin != nil {
		return dense.Dot(b.thin.matrix.Value, b.thin.matrix.Value)
	}
	return dense.Dot(b.value, b.value)
}

func (j *job) releasedCone(b *block, partner *Value, n *norms) (depth float64) {
	if b.thin != nil {
		depth = max(-j.thinLeast(b.thin, j.thinTolerance(partner)), 0)
		n.square += float64(b.size) * depth * depth
		n.worth += depth * dense.Dot(partner.Factor, partner.Factor)
		return depth
	}
	if j.definite(b.shape, b.value, 0) {
		return 0
	}
	for _, v := range j.eigenvalues(j.ctx, b.shape, b.value) {
		depth = max(depth, -v)
		n.add(min(v, 0), 0, 0)
	}
	if partner != nil && depth > 0 {
		ones := slices.Repeat([]float64{1}, cones.Of(b.cone).Axes(b.size))
		n.worth += j.worthOutside(b.shape, b.value, ones, partner.Data)
	}
	return depth
}

func (j *job) releasedBound(n *norms) float64 {
	for _, b := range j.price(j.sense, Answer{}, j.isThin).blocks {
		n.data += b.square()
	}
	s := j.price(j.sense, j.Answer, j.isThin)
	bound, ceiling, traced := s.constant.value, math.Inf(1), j.traced(s)
	for k := range s.blocks {
		if b := &s.blocks[k]; cones.Curved(b.cone) && traced {
			ceiling = min(ceiling, j.ceiling(b, &j.X[k]))
		} else if cones.Curved(b.cone) {
			j.releasedCone(b, &j.X[k], n)
		}
	}
	if traced {
		j.TracePrice = j.traceMultiplier(s, ceiling, nil)
		bound += j.TracePrice * j.p.Trace.Value
	}
	near := far * j.pointSize()
	j.scalars(s, j.TracePrice, nil, func(k, i int, cost, limit float64) {
		if math.Abs(limit) <= near {
			bound += cost * limit
		} else {
			n.add(cost, 0, -j.X[k].Data[i])
		}
	})
	return bound
}

// releasedNeed returns the margin that a proof needed beyond the rounding of its
// terms, given the largest doubt in it and the size of point, or of cost, that it meets.
func (c *Checker) releasedNeed(doubt, size float64) float64 {
	if c.hasCurve() {
		return 1e9 * doubt * size
	}
	return 1e3 * doubt * size
}

// mergedCoefs returns the largest coefficient of each constraint, as its author
// would write it: terms on one entry added, and matrix entries halved off the diagonal.
func (c *Checker) mergedCoefs() (largest []float64) {
	var terms []model.EntryTerm
	for i := range c.p.Rows {
		terms = terms[:0]
		for _, t := range c.p.Rows[i].Terms {
			terms = append(terms, model.EntryTerm{Term: t})
		}
		largest = append(largest, c.largestCoef(terms))
	}
	for k := range c.p.ConeConstraints {
		terms = append(terms[:0], c.p.ConeConstraints[k].Terms...)
		largest = append(largest, c.largestCoef(terms))
	}
	return largest
}

func (c *Checker) largestCoef(terms []model.EntryTerm) (largest float64) {
	order := func(a, b model.EntryTerm) int {
		return cmp.Or(a.Entry-b.Entry, a.Variable-b.Variable, a.Index-b.Index)
	}
	slices.SortFunc(terms, order)
	sum := 0.0
	for i, t := range terms {
		sum += t.Coef
		if i+1 < len(terms) && order(t, terms[i+1]) == 0 {
			continue
		}
		v := &c.p.Variables[t.Variable]
		if other, _ := cones.Mirror(v.Cone, v.Size, t.Index); other != t.Index {
			sum /= 2
		}
		largest, sum = max(largest, math.Abs(sum)), 0
	}
	return largest
}
