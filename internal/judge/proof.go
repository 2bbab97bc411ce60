package judge

import (
	"context"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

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
		if cones.Curved(v.Cone) || v.Cone == model.NonNeg && v.Upper == nil {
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
	return c.newAudit(ctx).infeasibility(y, z, at)
}

func (a *audit) infeasibility(y []float64, z, at []Value) error {
	c := a.Checker
	z = c.restated(z)
	if err := c.multipliers(y, z, rounding); err != nil {
		return err
	}
	if len(at) == 0 {
		at = nil
	}
	s := c.price(0, Answer{X: at, Y: y, Z: z}, c.isLarge)
	a.margin = s.constant
	tau, err := a.curvedColumns(s)
	if err != nil {
		return err
	}
	c.scalars(s, tau, nil, func(k, i int, cost, bound float64) {
		size := s.blocks[k].sizes[i]
		vanishes := math.Abs(cost) <= a.tolerance*size
		switch {
		case !math.IsInf(bound, 0) && (c.released || !vanishes || size*math.Abs(bound) <= s.constant.size):
			a.margin.value += cost * bound
			a.margin.size += (size + math.Abs(cost)) * math.Abs(bound)
		case vanishes:
			a.doubt(math.Abs(cost), size, a.columnLength(c.units.variables[k][i].largest))
		default:
			err = fmt.Errorf("the weighted sum of the constraints can grow without limit along %q", column(c.p, k, i))
		}
	})
	if err != nil {
		return err
	}
	largest := c.LargestCoefs()[len(c.p.Rows):]
	for k := range z {
		if !a.member(c.constraintShape(k), z[k], largest[k]*a.columnLength(1)) {
			return fmt.Errorf("the multiplier of %q is outside its cone", Constraint(c.p, len(c.p.Rows)+k))
		}
		a.firm += maxAbs(z[k].Data) * c.fixedEntry(k)
	}
	if c.released {
		return a.enough(c.suggestedSize(c.LargestCoefs()))
	}
	return a.enough(1)
}

// curvedColumns checks the blocks of the variables in curved cones, and returns the price of the trace.
func (a *audit) curvedColumns(s *reducedCost) (tau float64, err error) {
	traced := a.p.Trace.Kind != model.FreeTrace
	ceiling, noise := math.Inf(1), 0.0
	for k := range s.blocks {
		b := &s.blocks[k]
		if traced && b.cone != model.Free {
			noise = max(noise, cones.Norm(b.sizes))
		}
		switch {
		case !cones.Curved(b.cone):
		case b.thin != nil:
			least, proved := a.provedLeast(b.thin, traced)
			if !proved || !traced && least < 0 {
				return 0, fmt.Errorf("the weighted sum of the constraints cannot be shown to be bounded along %q, which is too large to decompose", a.p.Variables[k].Name)
			}
			ceiling = min(ceiling, least)
		case traced:
			ceiling = min(ceiling, a.least(a.ctx, b.shape, b.value)/cones.Weight(b.cone))
		case !a.inside(b, a.columnLength(a.units.variables[k].whole().largest)):
			return 0, fmt.Errorf("the weighted sum of the constraints can grow without limit along %q", a.p.Variables[k].Name)
		}
	}
	if traced {
		tau = a.traceMultiplier(s, ceiling, nil)
		a.margin.value += tau * a.p.Trace.Value
		a.margin.size += noise * a.p.Trace.Value
	}
	return tau, nil
}

// isLarge reports whether a variable is a real or complex matrix too large to be formed.
func (c *Checker) isLarge(variable int) bool {
	s := c.variableShape(variable)
	return !c.released && Large(s.cone, s.size)
}

// provedLeast returns a lower bound on the least eigenvalue that allows for the rounding of t's terms.
func (a *audit) provedLeast(t *thin, traced bool) (least float64, proved bool) {
	tolerance := 1e-9 * t.largest
	if traced {
		tolerance = max(tolerance, 1e-6*math.Abs(a.margin.value)/a.p.Trace.Value)
	}
	least, proved = sparse.MinEigenvalue(a.ctx, t.matrix, tolerance, a.threads, t.outer...)
	return least - rounding*t.largest*float64(t.size), proved
}

// columnLength returns the modest size of a variable whose largest coefficient is given.
func (a *audit) columnLength(largest float64) float64 {
	if a.released {
		return 1
	}
	return min(1/max(largest, 1), a.units.pointSize)
}

// fixedEntry returns the largest entry of a second-order cone constraint that no
// variable reaches, and so no shift can change. In other cones, balancing sees to those.
func (c *Checker) fixedEntry(k int) (largest float64) {
	constraint := &c.constraints[k]
	if s := c.constraintShape(k); !cones.Curved(s.cone) || cones.Of(s.cone).Axes(s.size) > 1 {
		return 0
	}
	entries := zeroed(&c.spectra.scales, constraint.Size)
	for _, h := range constraint.Constants {
		entries[h.Entry] += h.Value
	}
	for _, t := range constraint.Terms {
		entries[t.Entry] = 0
	}
	return maxAbs(entries)
}
