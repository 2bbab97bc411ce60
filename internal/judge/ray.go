package judge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// Ray returns nil if every feasible point stays feasible along the ray, and the objective improves.
func (c *Checker) Ray(ctx context.Context, ray []Value) error {
	if c.p.Objective == nil {
		return errors.New("the problem has no objective")
	}
	if err := c.recedes(ray); err != nil {
		return err
	}
	a := c.newAudit(ctx)
	units, extras := c.rayUnits(), c.extras(ray, false)
	for k := range ray {
		if !a.member(c.variableShape(k), ray[k], c.columnWeight(k, 0)) {
			return fmt.Errorf("the ray's %q is outside its cone", c.p.Variables[k].Name)
		}
	}
	if err := a.straight(ray); err != nil {
		return err
	}
	for i := range c.p.Rows {
		r := &c.p.Rows[i]
		s := extras.plus(i, c.sum(ray, r.Terms))
		if math.IsInf(s.size, 0) {
			return fmt.Errorf("the ray overflows in %q", Constraint(c.p, i))
		}
		if s.value == 0 || math.IsInf(limit(r, -s.value), 0) {
			continue
		}
		if math.Abs(s.value) > a.tolerance*s.size || math.IsNaN(s.value) {
			return fmt.Errorf("the ray leaves %q at the rate %.3g", Constraint(c.p, i), math.Abs(s.value))
		}
		a.doubt(math.Abs(s.value), s.size, 1/units[i])
	}
	for k := range c.constraints {
		if at := len(c.p.Rows) + k; !a.inside(c.evaluate(k, ray, false, false), 1/units[at]) {
			return fmt.Errorf("the ray leaves %q", Constraint(c.p, at))
		}
	}
	a.margin = extras.plus(model.InObjective, c.sum(ray, c.p.Objective.Terms))
	a.margin.value *= -c.sense
	cost := 0.0 // the largest of the variables that move
	for _, t := range c.p.Objective.Terms {
		if x := ray[t.Variable].Data; c.released || x[t.Index] != 0 || cones.Curved(c.p.Variables[t.Variable].Cone) {
			cost = max(cost, math.Abs(t.Coef)/c.columnWeight(t.Variable, t.Index))
		}
	}
	return a.enough(cost)
}

// rayUnits returns the unit of each constraint. With columnWeight it turns a ray's
// errors and the costs into figures that the problem's units hardly change.
func (c *Checker) rayUnits() []float64 {
	units := c.LargestCoefs()
	if c.released {
		return units
	}
	for i := range c.units.rows {
		units[i] = c.units.rows[i].unit
	}
	for k, f := range c.units.constraints {
		if cones.Curved(c.constraints[k].Cone) {
			units[len(c.p.Rows)+k] = f.whole().unit
		}
	}
	return units
}

// columnWeight returns the largest coefficient of an entry, or of its curved cone, in the units of the rows.
func (c *Checker) columnWeight(variable, index int) float64 {
	f := c.units.variables[variable]
	switch {
	case c.released:
		return 1
	case cones.Curved(c.p.Variables[variable].Cone):
		return cmp.Or(f.whole().largest, 1)
	}
	return cmp.Or(f[index].largest, math.Inf(1))
}

// bend is one entry of the gradient of the quadratic part of a row, or of the objective.
type bend struct {
	row int
	model.Entry
}

// straight reports a quadratic function that is not linear along the ray. For a
// convex x'Px that is so unless P times the ray is zero.
func (a *audit) straight(ray []Value) error {
	if len(a.p.Quadratic) == 0 {
		return nil
	}
	gradient := make(map[bend]sum)
	for _, t := range a.p.Quadratic {
		for _, pair := range [2][2]model.Entry{{t.Left, t.Right}, {t.Right, t.Left}} {
			s, v := gradient[bend{t.Row, pair[0]}], t.Coef*ray[pair[1].Variable].Data[pair[1].Index]
			gradient[bend{t.Row, pair[0]}] = sum{value: s.value + v, size: s.size + math.Abs(v)}
		}
	}
	for _, t := range a.p.Quadratic {
		for _, e := range [2]model.Entry{t.Left, t.Right} {
			s := gradient[bend{t.Row, e}]
			if math.Abs(s.value) <= a.tolerance*s.size && !math.IsInf(s.size, 0) {
				a.doubt(math.Abs(s.value), s.size, 0)
			} else if t.Row == model.InObjective {
				return fmt.Errorf("the objective curves along the ray, in %q", column(a.p, e.Variable, e.Index))
			} else if r := &a.p.Rows[t.Row]; r.Min > -model.NoBound || r.Max < model.NoBound {
				return fmt.Errorf("%q curves along the ray, in %q", Constraint(a.p, t.Row), column(a.p, e.Variable, e.Index))
			}
		}
	}
	return nil
}

// recedes reports a ray that leaves a variable's cone or bounds, or the trace.
func (c *Checker) recedes(ray []Value) error {
	for k := range c.p.Variables {
		v := &c.p.Variables[k]
		if ray[k].Factor != nil {
			return fmt.Errorf("the ray's %q is a factor", v.Name)
		}
		if err := c.member(c.variableShape(k), ray[k], rounding); err != nil {
			return fmt.Errorf("the ray's %q %w", v.Name, err)
		}
		if c.p.Trace.Kind != model.FreeTrace && v.Cone != model.Free && maxAbs(ray[k].Data) != 0 {
			return fmt.Errorf("the ray's %q raises the trace, which is %v", v.Name, c.p.Trace)
		}
		if c.hasEntropy(k) && maxAbs(ray[k].Data) != 0 {
			return fmt.Errorf("the ray moves %q, whose entropy outgrows any gain", v.Name)
		}
		if cones.Curved(v.Cone) {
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
