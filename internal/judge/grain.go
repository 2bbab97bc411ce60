package judge

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// Grain returns the violation that may be nothing but the rounding of whoever computed
// the problem's limits, as when 1e-15 stands where 0 was meant. For a row whose
// largest coefficient is under 1, it is less by that factor.
func Grain(p *model.Problem) float64 {
	const share, most = 1e-14, 1e-11
	largest := 0.0
	note := func(lower, upper float64) {
		for _, limit := range [2]float64{lower, upper} {
			if !math.IsInf(limit, 0) {
				largest = max(largest, math.Abs(limit))
			}
		}
	}
	for i := range p.Rows {
		note(cones.Limits(p.Rows[i].Min, p.Rows[i].Max))
	}
	for k := range p.Variables {
		v := &p.Variables[k]
		for i := range max(len(v.Lower), len(v.Upper)) {
			note(cones.Bounds(v, i))
		}
	}
	return min(share*largest, most)
}

// Hairline reports whether a proof of infeasibility shows no violation above the Grain.
func (c *Checker) Hairline(ctx context.Context, proof Answer) bool {
	a, weight := c.newAudit(ctx), 0.0
	if a.infeasibility(proof.Y, proof.Z, proof.X) != nil {
		return false
	}
	for i, largest := range c.LargestCoefs() {
		if largest == 0 {
			largest = 1
		}
		if i < len(proof.Y) {
			weight += math.Abs(proof.Y[i]) * min(largest, 1)
		} else if k := i - len(c.p.Rows); k >= 0 && k < len(proof.Z) {
			weight += maxAbs(proof.Z[k].Data) * min(largest, 1)
		}
	}
	return a.margin.value < Grain(c.p)*weight
}
