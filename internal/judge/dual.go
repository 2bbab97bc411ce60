package judge

import (
	"cmp"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// far is how many times the point's own size a bound or a trace cap must be to
// count as a stand-in for none. Pricing it would magnify rounding in the reduced
// cost into a gap, so the reduced cost is judged as if it were absent.
const far = 1e4

// reducedCost holds s: whole in c.cost, or sparse for a variable given as a factor.
type reducedCost struct {
	*Checker
	values []float64
	sparse map[int]*sparse.Builder
}

// newReducedCost lays out a zero cost in buffer; x may be nil.
func (c *Checker) newReducedCost(buffer *[]float64, x []Value) reducedCost {
	s := reducedCost{Checker: c}
	c.start = append(c.start[:0], 0)
	for k := range c.p.Variables {
		v := &c.p.Variables[k]
		n := v.Cone.Len(v.Size)
		if x != nil && x[k].Factor != nil {
			if s.sparse == nil {
				s.sparse = make(map[int]*sparse.Builder)
			}
			s.sparse[k], n = sparse.NewBuilder(v.Size, v.Size), 0
		}
		c.start = append(c.start, c.start[k]+n)
	}
	s.values = zeroed(buffer, c.start[len(c.p.Variables)])
	return s
}

func (s reducedCost) of(k int) []float64 { return s.values[s.start[k]:s.start[k+1]] }

// add adds coef times the entry that t names.
func (s reducedCost) add(t model.Term, coef float64) {
	v := &s.p.Variables[t.Variable]
	switch {
	case v.Cone < model.PSD:
		s.values[s.start[t.Variable]+t.Index] += coef
	case s.sparse[t.Variable] == nil:
		cones.AddCoef(s.of(t.Variable), v.Cone, v.Size, t.Index, coef)
	case t.Index/v.Size == t.Index%v.Size:
		addSymmetric(s.sparse[t.Variable], v.Size, t.Index, coef)
	default:
		addSymmetric(s.sparse[t.Variable], v.Size, t.Index, coef/2)
	}
}

func (s reducedCost) norm() float64 {
	square := dense.Dot(s.values, s.values)
	for k := range s.p.Variables {
		if len(s.sparse) > 0 && s.sparse[k] != nil {
			values := s.sparse[k].Matrix().Value
			square += dense.Dot(values, values)
		}
	}
	return math.Sqrt(square)
}

// price calls term with each term of -Σ y_i a_i - Σ G_k' Z_k, and constant with
// each of Σ y_i b_i - Σ <Z_k, h_k>.
func (c *Checker) price(y []float64, z []Value, term func(model.Term, float64), constant func(float64)) {
	for i, v := range y {
		if v == 0 {
			continue
		}
		constant(v * limit(&c.p.Rows[i], v))
		for _, t := range c.p.Rows[i].Terms {
			term(t, -v*t.Coef)
		}
	}
	for k := range z {
		constraint := &c.p.ConeConstraints[k]
		weight := func(entry int) float64 {
			if constraint.Cone == model.PSD && entry%(constraint.Size+1) != 0 {
				return 2 * z[k].at(constraint.Size, entry)
			}
			return z[k].at(constraint.Size, entry)
		}
		for _, h := range constraint.Constants {
			constant(-weight(h.Entry) * h.Value)
		}
		for _, t := range constraint.Terms {
			term(t.Term, -weight(t.Entry)*t.Coef)
		}
	}
}

// dualValue is the Lagrangian bound on the minimum, and what it leaves unexplained.
type dualValue struct {
	value    float64
	square   float64 // |dual residual|²
	worth    float64 // the dual residual times the point
	costNorm float64
	tau      float64 // the trace's multiplier
}

func (j *job) dual() (d dualValue) {
	s := j.newReducedCost(&j.cost, j.X)
	for _, t := range j.p.Objective.Terms {
		s.add(t, j.sense*t.Coef)
	}
	d.costNorm = s.norm()
	j.price(j.Y, j.Z, s.add, func(v float64) { d.value += v })

	size := 1.0
	for _, x := range j.X {
		size = max(size, maxAbs(x.Data), maxAbs(x.Factor))
	}
	trace := j.p.Trace
	traced := trace.Kind == model.FixedTrace || trace.Kind == model.CappedTrace && trace.Value <= far*size*float64(len(s.values)+1)
	ceiling := math.Inf(1)
	for k := range j.p.Variables {
		v := &j.p.Variables[k]
		if v.Cone <= model.NonNeg {
			continue
		}
		var short shortfall
		if factor := j.X[k].Factor; factor != nil {
			short = j.sparseShortfall(s.sparse[k].Matrix(), factor)
		} else {
			short = j.shortfallOf(v.Cone, v.Size, s.of(k), traced && trace.Kind == model.FixedTrace)
		}
		ceiling = min(ceiling, short.least/cones.Weight(v.Cone))
		if !traced && short.square != 0 {
			d.square += short.square
			d.worth += j.worthOutside(v.Cone, v.Size, s.of(k), j.X[k], -short.least)
		}
	}
	if traced {
		d.tau = s.traceMultiplier(ceiling)
		d.value += d.tau * trace.Value
	}
	s.scalars(d.tau, func(k, i int, cost, bound float64) {
		if math.Abs(bound) <= far*size {
			d.value += cost * bound
			return
		}
		d.square += cost * cost
		d.worth -= cost * j.X[k].Data[i]
	})
	return d
}

// scalars visits each entry of the Free and NonNeg variables that has a cost once
// the trace is priced at tau, with the bound at which that cost is least.
func (s reducedCost) scalars(tau float64, visit func(k, i int, cost, bound float64)) {
	for k := range s.p.Variables {
		v := &s.p.Variables[k]
		if v.Cone > model.NonNeg {
			continue
		}
		for i, cost := range s.of(k) {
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

// traceMultiplier returns the best price for the trace, given the highest that
// the other cones allow. It pours the trace into the cheapest NonNeg entries;
// the price is the cost of the last one used.
func (s reducedCost) traceMultiplier(ceiling float64) float64 {
	type vessel struct{ cost, room float64 }
	var vessels []vessel
	left := s.p.Trace.Value
	if s.p.Trace.Kind == model.CappedTrace {
		ceiling = min(ceiling, 0)
	}
	for k := range s.p.Variables {
		if v := &s.p.Variables[k]; v.Cone == model.NonNeg {
			for i, cost := range s.of(k) {
				lower, upper := cones.Bounds(v, i)
				left -= lower
				if math.IsInf(upper, 1) {
					ceiling = min(ceiling, cost)
				} else {
					vessels = append(vessels, vessel{cost, upper - lower})
				}
			}
		}
	}
	slices.SortFunc(vessels, func(a, b vessel) int { return cmp.Compare(a.cost, b.cost) })
	for i, v := range vessels {
		if left -= v.room; left <= 0 || i == len(vessels)-1 && math.IsInf(ceiling, 1) {
			return min(v.cost, ceiling)
		}
	}
	return ceiling
}
