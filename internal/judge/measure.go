package judge

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// Measures are the errors of an answer. Without an objective only Primal,
// MaxViolation and Worst are set, and Objective and Bound are NaN.
type Measures struct {
	Objective, Bound float64 // p and d, in the problem's own sense
	MaxViolation     float64
	Worst            int // the constraint with that violation (see Constraint), or -1

	// Primal is |violations| / (1 + |b|) or, if it is more, the square of a row's
	// violation over 1 + the magnitudes of its own terms, so that a large limit on
	// one row cannot excuse another. Without an objective it is the largest
	// violation, each divided by min(1, its constraint's largest coefficient).
	Primal float64
	Dual   float64 // |dual residual| / (1 + |c|)

	// These are relative to 1 + |p| + |d|.
	Gap          float64 // |p - d|
	PrimalEffect float64 // what the violations are worth at the multipliers' prices
	DualEffect   float64 // what the dual residual is worth at the point

	TracePrice float64 // the trace's multiplier
	Estimated  bool    // an eigenvalue is a Lanczos estimate
}

// Error returns the least eps that the answer meets, which is +Inf if a measure is NaN.
func (m Measures) Error() float64 {
	worst := max(m.Primal, m.Dual, m.Gap, m.PrimalEffect, m.DualEffect)
	if math.IsNaN(worst) {
		return math.Inf(1)
	}
	return worst
}

// Miss says in words, with the problem's own names, what the answer misses most.
func (m Measures) Miss(p *model.Problem) string {
	if m.Worst >= 0 && max(m.Primal, m.PrimalEffect) == m.Error() {
		return fmt.Sprintf("%q is violated by %.3g", Constraint(p, m.Worst), m.MaxViolation)
	}
	return fmt.Sprintf("the gap or the dual residual is %.3g", m.Error())
}

// Measure returns the errors of an answer that passes Point and Multipliers.
// eps only sets how closely the eigenvalues of sparse matrices are found.
func (c *Checker) Measure(ctx context.Context, a Answer, eps float64) Measures {
	j := &job{Checker: c, ctx: ctx, Answer: a, slack: eps / 20}
	m := Measures{Objective: math.NaN(), Bound: math.NaN(), Worst: -1}
	o := c.p.Objective
	if o == nil {
		j.violations(func(i int, v violation) {
			m.note(i, v.largest)
			if v.largest != 0 {
				m.Primal = max(m.Primal, v.largest/min(1, c.LargestCoefs()[i]))
			}
		})
		m.Estimated = j.estimated
		return m
	}
	m.Objective = c.sum(a.X, o.Terms) + o.Constant
	j.slack *= 1 + math.Abs(m.Objective)
	var total violation
	j.violations(func(i int, v violation) {
		m.note(i, v.largest)
		total.square += v.square
		total.data += v.data
		total.worth += v.worth
		total.own = max(total.own, v.own)
	})
	d := j.dual()
	m.Bound, m.TracePrice = c.sense*d.value+o.Constant, d.tau
	scale := 1 + math.Abs(m.Objective) + math.Abs(m.Bound)
	m.Primal = max(math.Sqrt(total.square)/(1+math.Sqrt(total.data)), total.own*total.own)
	m.Dual = math.Sqrt(d.square) / (1 + d.costNorm)
	m.Gap = math.Abs(m.Objective-m.Bound) / scale
	m.PrimalEffect = math.Abs(total.worth) / scale
	m.DualEffect = math.Abs(d.worth) / scale
	m.Estimated = j.estimated
	return m
}

func (m *Measures) note(i int, violation float64) {
	if violation > m.MaxViolation || math.IsNaN(violation) {
		m.MaxViolation, m.Worst = violation, i
	}
}

// violation describes one constraint at the point.
type violation struct {
	largest, square float64
	data            float64 // its share of |b|²
	worth           float64 // the residual times the multiplier
	own             float64 // a row's violation, relative to its own terms and limit
}

func (j *job) violations(report func(constraint int, v violation)) {
	for i := range j.p.Rows {
		r := &j.p.Rows[i]
		lower, upper := cones.Limits(r.Min, r.Max)
		value, magnitude := j.sumAndMagnitude(j.X, r.Terms)
		if math.IsInf(value, 0) {
			value = math.NaN() // after an overflow, even the sign is unknown
		}
		residual, b := max(lower-value, 0), lower
		if value-upper > residual {
			residual, b = upper-value, upper
		} else if residual == 0 {
			// A limit that is far away says nothing of the problem's scale.
			b = min(math.Abs(value), math.Abs(lower), math.Abs(upper))
			if math.IsInf(lower, 0) && math.IsInf(upper, 0) {
				b = 0
			}
		}
		v := violation{largest: math.Abs(residual), square: residual * residual, data: b * b}
		v.own = v.largest / (1 + magnitude + math.Abs(b))
		if j.Y != nil {
			v.worth = j.Y[i] * residual
		}
		report(i, v)
	}
	for k := range j.p.ConeConstraints {
		report(len(j.p.Rows)+k, j.coneViolation(k))
	}
}

func (j *job) coneViolation(k int) violation {
	c := &j.p.ConeConstraints[k]
	var z Value
	if j.Z != nil {
		z = j.Z[k]
	}
	var v violation
	var short shortfall
	if z.Factor != nil {
		b := sparse.NewBuilder(c.Size, c.Size)
		for _, h := range c.Constants {
			addSymmetric(b, c.Size, h.Entry, h.Value)
		}
		constant := b.Matrix().Value
		v.data = dense.Dot(constant, constant)
		for _, t := range c.Terms {
			addSymmetric(b, c.Size, t.Entry, j.term(j.X, t.Term))
		}
		short = j.sparseShortfall(b.Matrix(), z.Factor)
	} else {
		value := zeroed(&j.scratch, c.Cone.Len(c.Size))
		for _, h := range c.Constants {
			addEntry(value, c, h.Entry, h.Value)
		}
		v.data = dense.Dot(value, value)
		if c.Cone == model.NonNeg {
			return j.orthantViolation(c, value, z.Data)
		}
		for _, t := range c.Terms {
			addEntry(value, c, t.Entry, j.term(j.X, t.Term))
		}
		short = j.shortfallOf(c.Cone, c.Size, value, false)
	}
	v.largest, v.square = max(-short.least, 0), short.square
	if j.Z != nil && v.largest != 0 {
		v.worth = j.worthOutside(c.Cone, c.Size, j.scratch, z, v.largest)
	}
	return v
}

// orthantViolation treats each entry as a row, given the constants.
func (j *job) orthantViolation(c *model.ConeConstraint, constants, z []float64) (v violation) {
	linear := zeroed(&j.factor, c.Size)
	for _, t := range c.Terms {
		linear[t.Entry] += j.term(j.X, t.Term)
	}
	for i, h := range constants {
		residual := max(-h-linear[i], 0)
		if residual == 0 {
			h = min(math.Abs(h), math.Abs(linear[i]))
		}
		v.largest = max(v.largest, residual)
		v.square += residual * residual
		v.data += h * h
		if z != nil {
			v.worth += z[i] * residual
		}
	}
	return v
}

// worthOutside returns the product of partner with the part of x that lies
// outside the cone, whose largest eigenvalue is depth. For a factor, where x is
// not at hand, it returns the upper bound depth times the trace.
func (j *job) worthOutside(cone model.Cone, size int, x []float64, partner Value, depth float64) float64 {
	if partner.Factor != nil {
		return depth * dense.Dot(partner.Factor, partner.Factor)
	}
	trace := 0.0
	cones.TraceTerms(cone, size, func(index int, coef float64) { trace += coef * partner.Data[index] })
	if bound := depth * trace / cones.Weight(cone); bound <= j.slack {
		return bound
	}
	spectrum := j.spectrumOf(cone, size)
	if spectrum.DecomposeContext(j.ctx, x) != nil {
		return math.NaN()
	}
	negative := slices.Clone(spectrum.Values())
	for i, v := range negative {
		negative[i] = max(-v, 0)
	}
	part := zeroed(&j.factor, len(x))
	spectrum.Compose(part, negative)
	return dense.Dot(part, partner.Data)
}

// addEntry adds v to an entry of a cone constraint's value, and to its mirror image.
func addEntry(dst []float64, c *model.ConeConstraint, entry int, v float64) {
	dst[entry] += v
	if other, _ := cones.Mirror(c.Cone, c.Size, entry); other != entry {
		dst[other] += v
	}
}

// LargestCoefs returns the largest coefficient of each constraint, as its author
// would write it: terms on one entry added, and matrix entries halved off the diagonal.
func (c *Checker) LargestCoefs() []float64 {
	if c.largest != nil {
		return c.largest
	}
	var terms []model.EntryTerm
	for i := range c.p.Rows {
		terms = terms[:0]
		for _, t := range c.p.Rows[i].Terms {
			terms = append(terms, model.EntryTerm{Term: t})
		}
		c.largest = append(c.largest, c.largestCoef(terms))
	}
	for k := range c.p.ConeConstraints {
		terms = append(terms[:0], c.p.ConeConstraints[k].Terms...)
		c.largest = append(c.largest, c.largestCoef(terms))
	}
	return c.largest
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
