package judge

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// A proof must put a vector in a cone, or make it zero. Where it does so only to
// rounding, it excludes just the points below some size. That size must be reach
// times the one that the data suggest. Curved cones need a long reach, because
// there a problem with no proof at all has near-proofs good to the square root of
// the rounding.
const (
	curvedReach     = 1e9
	polyhedralReach = 1e3
)

// leastMargin keeps a proof clear of the range in which its products underflow to zero.
const leastMargin = 1e-150

// Contradiction returns limits of the problem that cannot hold together, in
// words, or "". Such a problem is infeasible with no need of multipliers.
func Contradiction(p *model.Problem) string {
	for i := range p.Rows {
		if lower, upper := cones.Limits(p.Rows[i].Min, p.Rows[i].Max); lower > upper {
			return fmt.Sprintf("the min of %q is above its max", Constraint(p, i))
		}
	}
	least, most := 0.0, 0.0
	for k := range p.Variables {
		v := &p.Variables[k]
		if v.Cone > model.NonNeg || v.Cone == model.NonNeg && v.Upper == nil {
			most = math.Inf(1)
		}
		for i := range max(len(v.Lower), len(v.Upper)) {
			lower, upper := cones.Bounds(v, i)
			if lower > upper {
				return fmt.Sprintf("the lower bound of entry %d of %q is above its upper bound", i, v.Name)
			}
			if v.Cone == model.NonNeg {
				least, most = least+lower, most+upper
			}
		}
	}
	t := p.Trace
	if t.Kind != model.FreeTrace && least > t.Value*(1+memberRounding) ||
		t.Kind == model.FixedTrace && most < t.Value*(1-memberRounding) {
		return fmt.Sprintf("the variables' bounds keep the trace between %g and %g", least, most)
	}
	return ""
}

// Infeasibility returns nil if the multipliers prove that there is no feasible point.
// Quadratic rows are linearised at the point at, or at zero if there is none.
func (c *Checker) Infeasibility(ctx context.Context, y []float64, z []Value, at ...Value) error {
	if Contradiction(c.p) != "" {
		return nil
	}
	if err := c.multipliers(y, z, rounding); err != nil {
		return err
	}
	var margin, terms float64
	s := c.newReducedCost(&c.cost, nil)
	size := c.newReducedCost(&c.scratch, nil) // the magnitudes summed into s
	c.price(y, z,
		func(t model.Term, v float64) { s.add(t, v); size.add(t, math.Abs(v)) },
		func(v float64) { margin += v; terms += math.Abs(v) })

	var doubt, tau float64
	var err error
	traced := c.p.Trace.Kind != model.FreeTrace
	ceiling, noise := math.Inf(1), 0.0
	for k := range c.p.Variables {
		v := &c.p.Variables[k]
		if traced && v.Cone != model.Free {
			noise = max(noise, norm(size.of(k)))
		}
		switch {
		case v.Cone <= model.NonNeg:
		case traced:
			for _, value := range c.eigenvalues(ctx, v.Cone, v.Size, s.of(k)) {
				ceiling = min(ceiling, value/cones.Weight(v.Cone))
			}
		default:
			d, ok := c.inside(ctx, v.Cone, v.Size, s.of(k), size.of(k))
			if !ok {
				return fmt.Errorf("the weighted sum of the constraints can grow without limit along %q", v.Name)
			}
			doubt = max(doubt, d)
		}
	}
	if traced {
		tau = s.traceMultiplier(ceiling)
		margin += tau * c.p.Trace.Value
		terms += noise * c.p.Trace.Value
	}
	s.scalars(tau, func(k, i int, cost, bound float64) {
		magnitude := size.of(k)[i]
		switch {
		case !math.IsInf(bound, 0):
			margin += cost * bound
			terms += (magnitude + math.Abs(cost)) * math.Abs(bound)
		case math.Abs(cost) <= rounding*magnitude:
			doubt = max(doubt, math.Abs(cost)+unit*magnitude)
		default:
			err = fmt.Errorf("the weighted sum of the constraints can grow without limit along entry %d of %q", i, c.p.Variables[k].Name)
		}
	})
	if err != nil {
		return err
	}
	for k := range z {
		constraint := &c.p.ConeConstraints[k]
		doubt = max(doubt, c.outside(ctx, constraint.Cone, constraint.Size, z[k])*c.LargestCoefs()[len(c.p.Rows)+k])
	}
	return c.enough(margin, terms, doubt*c.pointScale())
}

// enough compares a proof's margin with the rounding of its terms and with its doubt.
func (c *Checker) enough(margin, terms, doubt float64) error {
	needed := rounding*terms + c.reach()*doubt + leastMargin
	switch {
	case margin > needed && !math.IsInf(margin, 0):
		return nil
	case margin > 0:
		return fmt.Errorf("the proof's margin, %.3g, is within its rounding error, %.3g", margin, needed)
	default:
		return fmt.Errorf("the proof's margin is %.3g, and must be positive", margin)
	}
}

func (c *Checker) reach() float64 {
	for k := range c.p.Variables {
		if c.p.Variables[k].Cone > model.NonNeg {
			return curvedReach
		}
	}
	for k := range c.p.ConeConstraints {
		if c.p.ConeConstraints[k].Cone > model.NonNeg {
			return curvedReach
		}
	}
	return polyhedralReach
}

// pointScale returns the size of point that the constraints suggest: the largest
// ratio of a limit that excludes zero to its largest coefficient.
func (c *Checker) pointScale() (scale float64) {
	if c.p.Trace.Kind == model.FixedTrace {
		scale = c.p.Trace.Value
	}
	for k := range c.p.Variables {
		v := &c.p.Variables[k]
		for i := range max(len(v.Lower), len(v.Upper)) {
			lower, upper := cones.Bounds(v, i)
			scale = max(scale, lower, -upper)
		}
	}
	for i, largest := range c.LargestCoefs() {
		b := 0.0
		if i < len(c.p.Rows) {
			b = max(c.p.Rows[i].Min, -c.p.Rows[i].Max, 0)
		} else {
			for _, h := range c.p.ConeConstraints[i-len(c.p.Rows)].Constants {
				b = max(b, math.Abs(h.Value))
			}
		}
		if largest > 0 {
			scale = max(scale, b/largest)
		}
	}
	return scale
}

// Ray returns nil if every feasible point stays feasible along the ray, and the objective improves.
func (c *Checker) Ray(ctx context.Context, ray []Value) error {
	if c.p.Objective == nil {
		return errors.New("the problem has no objective")
	}
	if err := c.recedes(ray); err != nil {
		return err
	}
	largest := c.LargestCoefs()
	doubt := 0.0 // in units of the ray
	for k := range ray {
		doubt = max(doubt, c.outside(ctx, c.p.Variables[k].Cone, c.p.Variables[k].Size, ray[k]))
	}
	for i := range c.p.Rows {
		r := &c.p.Rows[i]
		value, magnitude := c.sumAndMagnitude(ray, r.Terms)
		if math.IsInf(magnitude, 0) {
			return fmt.Errorf("the ray overflows in %q", Constraint(c.p, i))
		}
		if value == 0 || math.IsInf(limit(r, -value), 0) {
			continue
		}
		if math.Abs(value) > rounding*magnitude || math.IsNaN(value) {
			return fmt.Errorf("the ray leaves %q at the rate %.3g", Constraint(c.p, i), math.Abs(value))
		}
		doubt = max(doubt, (math.Abs(value)+unit*magnitude)/largest[i])
	}
	for k := range c.p.ConeConstraints {
		constraint := &c.p.ConeConstraints[k]
		n := constraint.Cone.Len(constraint.Size)
		value, magnitude := zeroed(&c.cost, n), zeroed(&c.scratch, n)
		for _, t := range constraint.Terms {
			v := c.term(ray, t.Term)
			addEntry(value, constraint, t.Entry, v)
			addEntry(magnitude, constraint, t.Entry, math.Abs(v))
		}
		d, ok := c.inside(ctx, constraint.Cone, constraint.Size, value, magnitude)
		if !ok {
			return fmt.Errorf("the ray leaves %q", Constraint(c.p, len(c.p.Rows)+k))
		}
		if d > 0 {
			doubt = max(doubt, d/largest[len(c.p.Rows)+k])
		}
	}
	value, magnitude := c.sumAndMagnitude(ray, c.p.Objective.Terms)
	cost := 0.0
	for _, t := range c.p.Objective.Terms {
		cost = max(cost, math.Abs(t.Coef))
	}
	return c.enough(-c.sense*value, magnitude, doubt*cost)
}

// recedes reports a ray that leaves a variable's cone or bounds, or the trace.
func (c *Checker) recedes(ray []Value) error {
	for k := range c.p.Variables {
		v := &c.p.Variables[k]
		if ray[k].Factor != nil {
			return fmt.Errorf("the ray's %q is a factor", v.Name)
		}
		if err := c.member(v.Cone, v.Size, ray[k], rounding); err != nil {
			return fmt.Errorf("the ray's %q %w", v.Name, err)
		}
		if c.p.Trace.Kind != model.FreeTrace && v.Cone != model.Free && maxAbs(ray[k].Data) != 0 {
			return fmt.Errorf("the ray's %q raises the trace, which is %v", v.Name, c.p.Trace)
		}
		if v.Cone > model.NonNeg {
			continue
		}
		for i, d := range ray[k].Data {
			if lower, upper := cones.Bounds(v, i); d < 0 && !math.IsInf(lower, 0) || d > 0 && !math.IsInf(upper, 0) {
				return fmt.Errorf("the ray leaves the bounds of entry %d of %q", i, v.Name)
			}
		}
	}
	return nil
}

func (c *Checker) sumAndMagnitude(x []Value, terms []model.Term) (sum, magnitude float64) {
	for _, t := range terms {
		v := c.term(x, t)
		sum, magnitude = sum+v, magnitude+math.Abs(v)
	}
	return sum, magnitude
}
