package judge

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// draft is a proof or a ray as an iteration leaves it: a vector w in some cones, whose
// image Aw should have certain signs, or lie in cones. The entries that belong at zero
// are only small, and the sums that should vanish only nearly do. Both are mended
// here, in no particular units. Nothing rests on this: the result is checked anew.
type draft struct {
	parts, images []span
	w             []float64
	signs         []sign // of the image
	builder       *sparse.Builder
	a             *sparse.Matrix
	value, size   []float64 // of the image
}

// span is a cone's stretch of a vector.
type span struct {
	shape
	start int
}

func (s span) of(x []float64) []float64 { return x[s.start:][:s.cone.Len(s.size)] }

// heads returns the magnitudes in x of the heads of the two axes of an entry.
func (s span) heads(x []float64, index int) (first, second float64) {
	family := cones.Of(s.cone)
	i, j := family.Place(s.size, index)
	i, _ = family.Head(s.size, i)
	j, _ = family.Head(s.size, j)
	return math.Abs(x[s.start+i]), math.Abs(x[s.start+j])
}

// sign says on which sides of zero an entry may not be.
type sign struct{ notBelow, notAbove bool }

func (s sign) excess(v float64) float64 {
	if v < 0 && s.notBelow || v > 0 && s.notAbove {
		return math.Abs(v)
	}
	return 0
}

func (d *draft) addPart(s shape, x []float64) []float64 {
	d.parts, d.w = append(d.parts, span{s, len(d.w)}), append(d.w, x...)
	return d.w[len(d.w)-len(x):]
}

// addImage returns the new entries' signs, in which the cone's heads are set.
func (d *draft) addImage(s shape) []sign {
	start := len(d.signs)
	d.images, d.signs = append(d.images, span{s, start}), append(d.signs, make([]sign, s.cone.Len(s.size))...)
	cones.TraceTerms(s.cone, s.size, func(index int, _ float64) { d.signs[start+index].notBelow = true })
	return d.signs[start:]
}

// begin returns the function that adds to A, once the parts and the images are known.
func (d *draft) begin() func(image, at, part, index int, coef float64) {
	d.builder = sparse.NewBuilder(len(d.signs), len(d.w))
	return func(image, at, part, index int, coef float64) {
		d.builder.Add(d.images[image].start+at, d.parts[part].start+index, coef)
	}
}

// sharpen reports whether holds accepts some mended form of the draft.
func (d *draft) sharpen(ctx context.Context, holds func(parts []Value) bool) bool {
	d.a, d.builder = d.builder.Matrix(), nil
	d.value, d.size = make([]float64, d.a.Rows), make([]float64, d.a.Rows)
	given := slices.Clone(d.w)
	for _, attempt := range [...]struct{ gross, faint float64 }{{1e-2, 0}, {1e-2, 1e-4}, {1e-6, 0}} {
		if copy(d.w, given); attempt.faint > 0 && !d.prune(attempt.faint) {
			continue
		}
		for pass, before := 0, math.Inf(1); pass < 4 && ctx.Err() == nil; pass++ {
			worst := d.weed(attempt.gross)
			if maxAbs(d.w) == 0 {
				return false
			}
			if pass == 0 && holds(d.values()) {
				return true
			}
			if worst <= roundoff || worst == before {
				break
			}
			before = worst
			if d.polish(worst); holds(d.values()) {
				return true
			}
		}
	}
	return false
}

func (d *draft) values() []Value {
	w, values := slices.Clone(d.w), make([]Value, len(d.parts))
	for k, s := range d.parts {
		values[k].Data = slices.Clip(s.of(w))
		cones.Complete(values[k].Data, s.cone, s.size, 1)
	}
	return values
}

// prune zeroes what is a faint part of every sum that it is in: single scalars, and
// curved cones whole. It reports whether there was any.
func (d *draft) prune(faint float64) (found bool) {
	loudest := make([]float64, len(d.w))
	for i := range d.a.Rows {
		index, coefs := d.a.Row(i)
		size := 0.0
		for e, j := range index {
			size += math.Abs(coefs[e] * d.w[j])
		}
		for e := 0; e < len(index) && size > 0; e++ {
			loudest[index[e]] = max(loudest[index[e]], math.Abs(coefs[e]*d.w[index[e]])/size)
		}
	}
	for _, s := range d.parts {
		w, parts, step := s.of(d.w), s.of(loudest), 1
		if cones.Curved(s.cone) {
			step = len(w)
		}
		for i := 0; i < len(w); i += step {
			if part := slices.Max(parts[i : i+step]); part > 0 && part < faint {
				clear(w[i : i+step])
				found = true
			}
		}
	}
	return found
}

// weed zeroes the entries of w in each sum that misses by a gross part of its own
// terms, which are then all noise. It returns the largest part that is left.
func (d *draft) weed(gross float64) (worst float64) {
	changed := true
	drop := func(row int) {
		index, coefs := d.a.Row(row)
		for e, j := range index {
			if coefs[e] != 0 {
				d.w[j], changed = 0, true
			}
		}
	}
	for pass := 0; changed && pass < 200; pass++ {
		changed, worst = false, 0
		for i, s := range d.signs {
			index, coefs := d.a.Row(i)
			value, size := 0.0, 0.0
			for e, j := range index {
				v := coefs[e] * d.w[j]
				value, size = value+v, size+math.Abs(v)
			}
			if d.value[i], d.size[i] = value, size; s.excess(value) > gross*size {
				drop(i)
			} else if size > 0 {
				worst = max(worst, s.excess(value)/size)
			}
		}
		for _, s := range d.images {
			for index := 0; cones.Curved(s.cone) && index < s.cone.Len(s.size); index++ {
				v, i := math.Abs(d.value[s.start+index]), s.start+index
				if first, second := s.heads(d.size, index); v > gross*d.size[i] && v > 2*math.Sqrt(first*second) {
					drop(i)
				} else if first, second = s.heads(d.value, index); v <= gross*d.size[i] && v > math.Sqrt(first*second) {
					worst = max(worst, v/d.size[i])
				}
			}
		}
		for _, s := range d.parts {
			for index := 0; changed && cones.Curved(s.cone) && index < s.cone.Len(s.size); index++ {
				if first, second := s.heads(d.w, index); first == 0 || second == 0 {
					d.w[s.start+index] = 0
				}
			}
		}
	}
	return worst
}
