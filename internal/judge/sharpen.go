package judge

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// Proof returns a proof of infeasibility that Infeasibility accepts: a itself, or a
// with its noise removed. Its X is kept only if there are quadratic rows to linearise.
func (c *Checker) Proof(ctx context.Context, a Answer) (_ Answer, ok bool) {
	if !c.hasQuadraticRow() {
		a.X = nil
	}
	holds := func() bool { return c.Infeasibility(ctx, a.Y, a.Z, a.X...) == nil }
	if holds() {
		return a, true
	}
	z := c.restated(a.Z)
	d := c.proofDraft(Answer{X: a.X, Y: a.Y, Z: z})
	ok = d != nil && d.sharpen(ctx, func(parts []Value) bool {
		a.Y, a.Z = parts[0].Data, c.unrestated(parts[1:])
		return holds()
	})
	return a, ok
}

// ImprovingRay returns a ray that Ray accepts: the given one, or that with its noise removed.
func (c *Checker) ImprovingRay(ctx context.Context, ray []Value) (_ []Value, ok bool) {
	if c.Ray(ctx, ray) == nil {
		return ray, true
	}
	d := c.rayDraft(ray)
	ok = d != nil && d.sharpen(ctx, func(parts []Value) bool {
		ray = parts
		return c.Ray(ctx, ray) == nil
	})
	return ray, ok
}

// unrestated undoes restated, in place.
func (c *Checker) unrestated(z []Value) []Value {
	for k, partner := range c.partners {
		if r := z[k].Data; partner != 0 {
			p, q := r[0], r[1]
			r[1] = r[partner]
			r[0], r[partner] = p+q/2, p-q/2
		}
	}
	return z
}

func isFactor(v Value) bool { return v.Factor != nil }

// proofDraft maps the multipliers to the reduced cost. It returns nil if they are not all held whole.
func (c *Checker) proofDraft(a Answer) *draft {
	p, d := c.p, &draft{}
	if len(p.Outer) > 0 || len(a.Y) != len(p.Rows) || len(a.Z) != len(c.constraints) || slices.ContainsFunc(a.Z, isFactor) {
		return nil
	}
	d.addPart(shape{model.Free, len(a.Y)}, a.Y)
	for k := range a.Z {
		d.addPart(c.constraintShape(k), a.Z[k].Data)
	}
	for k := range p.Variables {
		v := &p.Variables[k]
		if c.isLarge(k) {
			return nil
		}
		if signs := d.addImage(c.variableShape(k)); p.Trace.Kind != model.FreeTrace && v.Cone != model.Free {
			d.images[k].cone = model.Free
			clear(signs)
		} else if !cones.Curved(v.Cone) {
			for i := range signs {
				lower, upper := cones.Bounds(v, i)
				signs[i] = sign{notBelow: math.IsInf(upper, 0), notAbove: math.IsInf(lower, 0)}
			}
		}
	}
	add := d.begin()
	for i := range p.Rows {
		for _, t := range p.Rows[i].Terms {
			add(t.Variable, t.Index, 0, i, -t.Coef)
		}
	}
	for k := range c.constraints {
		for _, t := range c.constraints[k].Terms {
			if other, _ := cones.Mirror(c.constraints[k].Cone, c.constraints[k].Size, t.Entry); other != t.Entry {
				t.Coef *= 2
			}
			add(t.Variable, t.Index, 1+k, t.Entry, -t.Coef)
		}
	}
	for _, t := range p.Quadratic {
		if t.Row != model.InObjective && a.X != nil {
			add(t.Left.Variable, t.Left.Index, 0, t.Row, -t.Coef*c.entry(a.X, t.Right.Variable, t.Right.Index))
			add(t.Right.Variable, t.Right.Index, 0, t.Row, -t.Coef*c.entry(a.X, t.Left.Variable, t.Left.Index))
		}
	}
	return d
}

// rayDraft maps a ray to the constraints' rates of change, and to the gradients of the quadratic terms.
func (c *Checker) rayDraft(ray []Value) *draft {
	p, d := c.p, &draft{}
	if len(p.Outer) > 0 || p.Objective == nil || slices.ContainsFunc(ray, isFactor) {
		return nil
	}
	for k := range ray {
		v := &p.Variables[k]
		x := d.addPart(c.variableShape(k), ray[k].Data)
		if p.Trace.Kind != model.FreeTrace && v.Cone != model.Free || c.hasEntropy(k) {
			clear(x)
		}
		for i := 0; i < len(x) && !cones.Curved(v.Cone); i++ {
			if lower, upper := cones.Bounds(v, i); x[i] < 0 && !math.IsInf(lower, 0) || x[i] > 0 && !math.IsInf(upper, 0) {
				x[i] = 0
			}
		}
	}
	signs := d.addImage(shape{model.Free, len(p.Rows)})
	for i := range signs {
		signs[i] = sign{notBelow: p.Rows[i].Min > -model.NoBound, notAbove: p.Rows[i].Max < model.NoBound}
	}
	for k := range c.constraints {
		d.addImage(c.constraintShape(k))
	}
	bends := make(map[bend]int)
	for _, t := range p.Quadratic {
		for _, e := range [2]model.Entry{t.Left, t.Right} {
			if _, seen := bends[bend{t.Row, e}]; !seen {
				bends[bend{t.Row, e}] = len(bends)
			}
		}
	}
	signs = d.addImage(shape{model.Free, len(bends)})
	for i := range signs {
		signs[i] = sign{true, true}
	}
	add := d.begin()
	for i := range p.Rows {
		for _, t := range p.Rows[i].Terms {
			add(0, i, t.Variable, t.Index, t.Coef)
		}
	}
	for k := range c.constraints {
		for _, t := range c.constraints[k].Terms {
			add(1+k, t.Entry, t.Variable, t.Index, t.Coef)
		}
	}
	for _, t := range p.Quadratic {
		add(len(d.images)-1, bends[bend{t.Row, t.Left}], t.Right.Variable, t.Right.Index, t.Coef)
		add(len(d.images)-1, bends[bend{t.Row, t.Right}], t.Left.Variable, t.Left.Index, t.Coef)
	}
	return d
}
