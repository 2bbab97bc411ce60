package judge

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// A proof must make sums vanish, or put them in cones. It does so to within a small
// part of each sum's own terms, so it is exact for coefficients that are changed by
// that part. The margin must be large enough to survive such a change.
const (
	// proofTolerance is the largest part allowed.
	proofTolerance = 1e-11
	// leverage is how far the margin's share of its own terms must exceed that part.
	leverage = 100
	// curvedReach is how many times a modest size the excluded points must reach in a
	// curved cone. There a problem with no proof at all has near-proofs whose margin
	// is the square root of their error.
	curvedReach = 1e9
	// leastMargin keeps a proof clear of the range in which its products underflow to zero.
	leastMargin = 1e-150
)

// audit is the check of one proof of infeasibility, or of one ray.
type audit struct {
	*Checker
	ctx       context.Context
	tolerance float64

	margin   sum
	part     float64 // the largest error of a sum, against its size
	absolute float64 // the largest error of a sum, times the modest size of what multiplies it
	firm     float64 // the multipliers' norms times the constants that no shift can change
}

func (c *Checker) newAudit(ctx context.Context) *audit {
	c.prepare()
	if c.released {
		return &audit{Checker: c, ctx: ctx, tolerance: rounding}
	}
	return &audit{Checker: c, ctx: ctx, tolerance: proofTolerance}
}

// doubt records a sum of that size which misses by amount, or may do so unseen.
func (a *audit) doubt(amount, size, length float64) {
	if size > 0 {
		a.part = max(a.part, amount/size+roundoff)
		a.absolute = max(a.absolute, (amount+roundoff*size)*length)
	}
}

// inside reports whether b is in its cone to the tolerance, and overwrites it. b is
// first balanced, so that a huge entry cannot hide a small one that is truly outside.
func (a *audit) inside(b *block, length float64) bool {
	if !cones.Curved(b.cone) {
		for i, v := range b.value {
			if v < -a.tolerance*b.sizes[i] || math.IsNaN(v) || math.IsInf(b.sizes[i], 0) {
				return false
			}
			if v < rounding*b.sizes[i] {
				a.doubt(max(-v, 0), b.sizes[i], length)
			}
		}
		return true
	}
	largest := maxAbs(b.sizes)
	if largest == 0 {
		return true
	}
	if math.IsInf(largest, 0) || !a.balance(b) {
		return false
	}
	least, noise := a.least(a.ctx, b.shape, b.value), cones.Norm(b.sizes)
	if least < -a.tolerance*noise || math.IsNaN(least) {
		return false
	}
	if least <= rounding*noise {
		a.doubt(max(-least, 0)+roundoff*noise, noise, length*largest/maxAbs(b.sizes))
	}
	return true
}

// balance stretches b so that each head has the size one. A head that no term
// reaches is exactly zero, so the entries on its axis must vanish; if they do, it is
// set to one to take it out of the test.
func (a *audit) balance(b *block) bool {
	family := cones.Of(b.cone)
	factors := zeroed(&a.spectra.factors, family.Axes(b.size))
	if len(factors) == 1 {
		return true
	}
	for axis := range factors {
		if _, size := b.head(axis); size > 0 {
			factors[axis] = 1 / math.Sqrt(size)
		}
	}
	unreached := slices.Contains(factors, 0)
	for index := 0; unreached && index < len(b.value); index++ {
		if i, j := family.Place(b.size, index); factors[i]*factors[j] == 0 {
			v, size := math.Abs(b.value[index]), math.Abs(b.sizes[index])
			if v > a.tolerance*size || math.IsNaN(v) {
				return false
			}
			a.doubt(v, size, 0)
		}
	}
	cones.Stretch(b.value, b.value, b.cone, b.size, factors)
	cones.Stretch(b.sizes, b.sizes, b.cone, b.size, factors)
	for axis, f := range factors {
		if head, _ := family.Head(b.size, axis); f == 0 {
			b.value[head], b.sizes[head] = 1, 1
		}
	}
	return true
}

// member reports whether a part of the proof lies in its cone once it is balanced.
// Only the upper triangle counts, as in a term.
func (a *audit) member(s shape, v Value, length float64) bool {
	if !cones.Curved(s.cone) || v.Factor != nil {
		return true
	}
	b := &a.value
	b.reset(s, false)
	for index, x := range v.Data {
		b.add(index, x)
	}
	b.complete(1)
	if !a.released {
		return a.inside(b, length)
	}
	before := a.absolute
	plain := max(before, length*(2*roundoff*cones.Norm(b.sizes)-a.least(a.ctx, s, b.value)))
	if !a.inside(b, length) || a.absolute > plain {
		a.absolute = plain
	}
	return true
}

// enough compares the margin with what the errors could make of it. size is that of
// the point, or of the cost, against which the absolute errors of a ray or of a
// released proof are weighed.
func (a *audit) enough(size float64) error {
	needed := rounding*a.margin.size + leastMargin
	switch {
	case a.released:
		needed += a.releasedNeed(a.absolute, size)
	case a.hasCurve():
		needed += curvedReach * max(a.absolute*size, a.part*a.firm)
		fallthrough
	default:
		needed += leverage * a.part * a.margin.size
	}
	switch margin := a.margin.value; {
	case margin > needed && !math.IsInf(margin, 0):
		return nil
	case margin > 0:
		return fmt.Errorf("the proof's margin, %.3g, is within its rounding error, %.3g", margin, needed)
	default:
		return fmt.Errorf("the proof's margin is %.3g, and must be positive", margin)
	}
}

func (c *Checker) hasCurve() bool {
	return c.units.curved != nil || c.hasQuadraticRow() ||
		slices.ContainsFunc(c.constraints, func(k model.ConeConstraint) bool { return cones.Curved(k.Cone) })
}

func (c *Checker) hasQuadraticRow() bool {
	return slices.ContainsFunc(c.p.Quadratic, func(t model.QuadraticTerm) bool { return t.Row != model.InObjective })
}
