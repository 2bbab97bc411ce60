package judge

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// block is a sum that should lie in a cone: a constraint's value, or a variable's reduced cost.
type block struct {
	shape
	value, sizes []float64
	thin         *thin // takes their place where the block's partner is a factor
}

func (b *block) reset(s shape, sparse bool) {
	if b.shape, b.thin = s, nil; sparse {
		b.thin = newThin(s)
		return
	}
	zeroed(&b.value, s.cone.Len(s.size))
	zeroed(&b.sizes, len(b.value))
}

// add adds a term to an entry. In a matrix, that is one on or above the diagonal.
func (b *block) add(index int, v float64) {
	if b.thin != nil {
		b.thin.add(index, v)
		return
	}
	b.value[index] += v
	b.sizes[index] += math.Abs(v)
}

// addOuter adds the terms of coef·u'Xu to a reduced cost.
func (b *block) addOuter(coef float64, u []float64) {
	if b.thin != nil {
		b.thin.addOuter(coef, u)
		return
	}
	for i, a := range u {
		b.add(i*b.size+i, coef*a*a)
		for k := i + 1; k < len(u) && a != 0; k++ {
			b.add(i*b.size+k, 2*coef*a*u[k])
		}
	}
}

// complete ends the adding. The entries off a matrix's diagonal are multiplied by factor.
func (b *block) complete(factor float64) {
	if b.thin != nil {
		b.thin.complete(factor)
	} else if b.cone.Parts() > 0 {
		cones.Complete(b.value, b.cone, b.size, factor)
		cones.Complete(b.sizes, b.cone, b.size, factor)
	}
}

// head returns the value and the size of an axis's head.
func (b *block) head(axis int) (value, size float64) {
	if b.thin != nil {
		return b.thin.diagonal[axis], b.thin.sizes[axis]
	}
	index, _ := cones.Of(b.cone).Head(b.size, axis)
	return b.value[index], b.sizes[index]
}

func (b *block) largestSize() float64 {
	if b.thin != nil {
		return b.thin.largest
	}
	return maxAbs(b.sizes)
}

// scales returns the scale of each axis, valid until the next call: what own makes
// of its unit and its head. Where a constant keeps the terms from vanishing, the unit
// is at most ten times their size.
func (c *Checker) scales(b *block, f frame, own func(l *line, unit, value, size float64) float64) []float64 {
	const most = 10
	largest, ceiling := b.largestSize(), math.Inf(1)
	if w := f.whole(); w.constant > negligible*w.unit {
		ceiling = most * largest
	}
	scales := zeroed(&c.spectra.scales, len(f.axes()))
	for i := range scales {
		value, size := b.head(i)
		if len(scales) == 1 {
			size = largest
		}
		unit := min(f[i].unit, 1+size, ceiling)
		if math.Abs(f[i].constant) > negligible*f[i].unit {
			unit = min(unit, most*size)
		}
		scales[i] = own(&f[i], unit, value, size)
	}
	return scales
}

// depth says how far a block lies outside its cone.
type depth struct {
	plain    float64 // minus the least eigenvalue, or 0
	balanced float64 // the same with each axis in its scale, or up to twice that
	size     float64 // of the terms, in those scales
	worth    float64 // the product of the part that is outside with the partner
}

// depthOf measures b, and may overwrite it. Its partner in the duality gap may be nil.
func (j *job) depthOf(b *block, scales []float64, partner *Value) (d depth) {
	factors := zeroed(&j.spectra.factors, len(scales))
	for i, scale := range scales {
		factors[i] = 1 / math.Sqrt(scale)
	}
	if b.thin != nil {
		return j.thinDepth(b, scales, factors, partner)
	}
	cones.Stretch(b.sizes, b.sizes, b.cone, b.size, factors)
	if d.size = cones.Norm(b.sizes); math.IsInf(d.size, 0) {
		d.size = math.NaN()
	}
	if j.definite(b.shape, b.value, 0) {
		return d
	}
	d.plain = max(-j.least(j.ctx, b.shape, b.value), 0)
	balanced := b.sizes
	cones.Stretch(balanced, b.value, b.cone, b.size, factors)
	least, most := slices.Min(scales), slices.Max(scales)
	weight := most / least
	if d.balanced = d.plain / least; most > 2*least {
		d.balanced, weight = max(-j.least(j.ctx, b.shape, balanced), 0), 1
	}
	if partner == nil || d.balanced == 0 {
		return d
	}
	d.worth = d.balanced / weight * partner.weighted(b.cone, b.size, scales)
	if d.worth > j.slack && b.cone.Parts() > 0 {
		d.worth = j.worthOutside(b.shape, balanced, factors, partner.Data)
	}
	return d
}

// worthOutside returns the product of partner with the part of a block that lies
// outside its cone, given x, the block stretched by factors. It overwrites both.
func (j *job) worthOutside(s shape, x, factors, partner []float64) float64 {
	spectrum := j.spectrumOf(s)
	if spectrum.DecomposeContext(j.ctx, x) != nil {
		return math.NaN()
	}
	negative := slices.Clone(spectrum.Values())
	for i, v := range negative {
		negative[i] = max(-v, 0)
	}
	spectrum.Compose(x, negative)
	for i, f := range factors {
		factors[i] = 1 / f
	}
	cones.Stretch(x, x, s.cone, s.size, factors)
	return math.Abs(dense.Dot(x, partner))
}
