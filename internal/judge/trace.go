package judge

import (
	"cmp"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// far is how many times the point's own size a bound or a trace cap must be to
// count as a stand-in for none. Pricing it would magnify rounding in the reduced
// cost into a gap, so the reduced cost is judged as if it were absent.
const far = 1e4

func (j *job) pointSize() float64 {
	size := 1.0
	for _, x := range j.X {
		size = max(size, maxAbs(x.Data), maxAbs(x.Factor))
	}
	return size
}

// traced reports whether the trace has a price.
func (j *job) traced(s *reducedCost) bool {
	t := j.p.Trace
	return t.Kind == model.FixedTrace || t.Kind == model.CappedTrace && t.Value <= far*j.pointSize()*float64(len(s.value)+1)
}

// ceiling returns the highest price of the trace that keeps a curved block in its cone.
func (j *job) ceiling(b *block, x *Value) float64 {
	switch {
	case b.thin != nil:
		return j.thinLeast(b.thin, j.thinTolerance(x))
	case j.p.Trace.Kind == model.CappedTrace && j.definite(b.shape, b.value, 0):
		return 0
	}
	return j.least(j.ctx, b.shape, b.value) / cones.Weight(b.cone)
}

// traceMultiplier returns the best price for the trace, given the highest that the
// curved cones allow. It pours the trace into the cheapest NonNeg entries; the price
// is the cost of the last one used. Variables with an entropy take some at any price.
func (c *Checker) traceMultiplier(s *reducedCost, ceiling float64, soft entropies) float64 {
	type vessel struct{ cost, room float64 }
	var vessels []vessel
	left := c.p.Trace.Value
	if c.p.Trace.Kind == model.CappedTrace {
		ceiling = min(ceiling, 0)
	}
	for k := range c.p.Variables {
		if v := &c.p.Variables[k]; v.Cone == model.NonNeg && !soft.has(k) {
			for i, cost := range s.blocks[k].value {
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
	if soft != nil {
		return highest(ceiling, func(tau float64) bool {
			_, taken := soft.at(tau)
			for i := 0; i < len(vessels) && vessels[i].cost < tau; i++ {
				taken += vessels[i].room
			}
			return taken <= left
		})
	}
	for i, v := range vessels {
		if left -= v.room; left <= 0 || i == len(vessels)-1 && math.IsInf(ceiling, 1) {
			return min(v.cost, ceiling)
		}
	}
	return ceiling
}

// highest returns the highest price up to ceiling that fits, where every lower one does too.
func highest(ceiling float64, fits func(float64) bool) float64 {
	const huge = 1e100
	lo := min(ceiling, 0)
	for step := 1.0; !fits(lo) && step < huge; step *= 4 {
		lo -= step
	}
	hi := lo
	for step := 1.0; hi < ceiling && fits(hi) && step < huge; step *= 4 {
		lo, hi = hi, min(hi+step, ceiling)
	}
	for range 100 {
		mid := (lo + hi) / 2
		if mid <= lo || mid >= hi {
			break
		}
		if fits(mid) {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo
}
