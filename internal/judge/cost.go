package judge

import (
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// reducedCost holds s, and the constant that goes with it in the Lagrangian.
type reducedCost struct {
	blocks       []block // one for each variable
	value, sizes []float64
	constant     sum
}

// price returns the reduced cost, valid until the next call. The objective counts
// times weight. Quadratic terms are linearised at a.X, or at zero if that is nil, and
// a variable's block is thin if thin says so.
func (c *Checker) price(weight float64, a Answer, thin func(variable int) bool) *reducedCost {
	p, s := c.p, &c.cost
	s.reset(c, thin)
	if weight != 0 {
		s.addTerms(weight, p.Objective.Terms)
	}
	for i, y := range a.Y {
		if y != 0 {
			s.addConstant(y * limit(&p.Rows[i], y))
			s.addTerms(-y, p.Rows[i].Terms)
		}
	}
	for k := range a.Z {
		constraint := &c.constraints[k]
		for _, h := range constraint.Constants {
			s.addConstant(-entryPrice(constraint, &a.Z[k], h.Entry) * h.Value)
		}
		for _, t := range constraint.Terms {
			s.blocks[t.Variable].add(t.Index, -entryPrice(constraint, &a.Z[k], t.Entry)*t.Coef)
		}
	}
	weightOf := func(row int) float64 {
		switch {
		case row == model.InObjective:
			return weight
		case a.Y == nil:
			return 0
		}
		return -a.Y[row]
	}
	for i := 0; a.X != nil && i < len(p.Quadratic); i++ {
		t := &p.Quadratic[i]
		w, left, right := weightOf(t.Row)*t.Coef, c.entry(a.X, t.Left.Variable, t.Left.Index), c.entry(a.X, t.Right.Variable, t.Right.Index)
		s.blocks[t.Left.Variable].add(t.Left.Index, w*right)
		s.blocks[t.Right.Variable].add(t.Right.Index, w*left)
		s.addConstant(-w * left * right)
	}
	for _, t := range p.Outer {
		if w := weightOf(t.Row); w != 0 {
			s.blocks[t.Variable].addOuter(w*t.Coef, t.Vector)
		}
	}
	for k := 0; c.units.curved != nil && k < len(s.blocks); k++ {
		s.blocks[k].complete(0.5)
	}
	return s
}

// entryPrice returns what the multiplier z pays for one entry, with its mirror image.
func entryPrice(c *model.ConeConstraint, z *Value, entry int) float64 {
	if c.Cone.Parts() == 0 {
		return z.Data[entry]
	}
	if entry%(c.Size+1) == 0 {
		return z.At(c.Cone, c.Size, entry)
	}
	return 2 * z.At(c.Cone, c.Size, entry)
}

func (s *reducedCost) reset(c *Checker, thin func(variable int) bool) {
	if s.constant = (sum{}); s.blocks == nil {
		s.blocks = make([]block, len(c.p.Variables))
	}
	total := 0
	for k := range s.blocks {
		b := &s.blocks[k]
		if *b = (block{shape: c.variableShape(k)}); b.cone.Parts() > 0 && thin(k) {
			b.thin = newThin(b.shape)
		} else {
			total += b.cone.Len(b.size)
		}
	}
	value, sizes := zeroed(&s.value, total), zeroed(&s.sizes, total)
	for k := range s.blocks {
		if b := &s.blocks[k]; b.thin == nil {
			n := b.cone.Len(b.size)
			b.value, b.sizes, value, sizes = value[:n], sizes[:n], value[n:], sizes[n:]
		}
	}
}

func (s *reducedCost) addTerms(weight float64, terms []model.Term) {
	for _, t := range terms {
		if b, v := &s.blocks[t.Variable], weight*t.Coef; b.thin == nil {
			b.value[t.Index] += v
			b.sizes[t.Index] += math.Abs(v)
		} else {
			b.thin.add(t.Index, v)
		}
	}
}

func (s *reducedCost) addConstant(v float64) {
	s.constant.value += v
	s.constant.size += math.Abs(v)
}

// scalars visits each entry of the Free and NonNeg variables that has a cost once
// the trace is priced at tau, with the bound at which that cost is least. A variable
// with an entropy has no such bound, and is left out if skip lists it.
func (c *Checker) scalars(s *reducedCost, tau float64, skip entropies, visit func(k, i int, cost, bound float64)) {
	for k := range c.p.Variables {
		v := &c.p.Variables[k]
		if cones.Curved(v.Cone) || skip.has(k) {
			continue
		}
		for i, cost := range s.blocks[k].value {
			if v.Cone == model.NonNeg {
				cost -= tau
			}
			if lower, upper := cones.Bounds(v, i); cost > 0 {
				visit(k, i, cost, lower)
			} else if cost != 0 {
				visit(k, i, cost, upper)
			}
		}
	}
}
