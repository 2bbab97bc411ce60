package cones

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/model"
)

// Cone is a family of cones, with one member for each size.
type Cone interface {
	// Algebra gives the spectrum, the automorphisms and the curvature. Its layout is the model's.
	Algebra(size int) eja.Cone
	// Summand returns the cone of which a member holds one or more copies, end to end.
	// The oracles' linear systems know the orthant, the two second-order cones and matrices.
	Summand(size int) (kind model.Cone, summandSize int)
	// Axes returns the number of axes.
	Axes(size int) int
	// Head returns the entry that sets the length of an axis, and its coefficient in the trace.
	Head(size, axis int) (index int, trace float64)
	// Place returns the two axes between which an entry lies.
	Place(size, index int) (i, j int)
	// Weight returns the ratio of the trace inner product to the dot product.
	Weight() float64
	// Least returns the least eigenvalue of x, or false if that takes a decomposition.
	Least(x []float64) (float64, bool)
}

var table = [...]Cone{
	model.Free:       orthant{},
	model.NonNeg:     orthant{},
	model.SOC:        secondOrder{},
	model.RotatedSOC: rotated{},
	model.PSD:        matrices{model.PSD, eja.PSD},
	model.Hermitian:  matrices{model.Hermitian, eja.Hermitian},
	model.Quaternion: matrices{model.Quaternion, eja.Quaternion},
	model.Octonion:   matrices{model.Octonion, eja.Octonion},
}

// Of returns the family of c. Free entries are laid out as an orthant's are.
func Of(c model.Cone) Cone { return table[c] }

// All lists the cones in which a variable may lie, Free among them.
func All() []model.Cone {
	all := make([]model.Cone, len(table))
	for c := range all {
		all[c] = model.Cone(c)
	}
	return all
}

// Real lists the cones in which an affine expression may lie.
func Real() []model.Cone {
	return slices.DeleteFunc(All(), func(c model.Cone) bool { return c == model.Free || c.Parts() > 1 })
}

// Summands calls visit with each summand of a member of a curved cone, and with its place in the member.
func Summands(c model.Cone, size int, visit func(kind model.Cone, size, offset int)) {
	kind, n := Of(c).Summand(size)
	for offset := 0; offset < c.Len(size); offset += kind.Len(n) {
		visit(kind, n, offset)
	}
}

// Curved reports whether the cone ties its entries together, as all but Free and NonNeg do.
func Curved(c model.Cone) bool { return c > model.NonNeg }

// Algebra returns the algebra of a cone that is not Free.
func Algebra(c model.Cone, size int) eja.Cone { return Of(c).Algebra(size) }

// Weight returns the ratio of the cone's trace inner product to the dot product.
func Weight(c model.Cone) float64 { return Of(c).Weight() }

// TraceTerms calls add with each term of the trace of a member of the cone.
func TraceTerms(c model.Cone, size int, add func(index int, coef float64)) {
	if c == model.Free {
		return
	}
	cone := Of(c)
	for axis := range cone.Axes(size) {
		add(cone.Head(size, axis))
	}
}

// Stretch sets dst to x with each entry multiplied by the factors of its two axes.
// Positive factors keep the cone. dst may be x.
func Stretch(dst, x []float64, c model.Cone, size int, factors []float64) {
	if c.Parts() > 0 {
		stretchMatrix(dst, x, factors)
		return
	}
	cone := Of(c)
	for index, v := range x {
		i, j := cone.Place(size, index)
		dst[index] = v * factors[i] * factors[j]
	}
}

// Bounds returns the limits on entry i of a Free or NonNeg variable, infinite where absent.
func Bounds(v *model.Variable, i int) (lower, upper float64) {
	lower, upper = -model.NoBound, model.NoBound
	if v.Lower != nil {
		lower = v.Lower[i]
	}
	if v.Upper != nil {
		upper = v.Upper[i]
	}
	if v.Cone == model.NonNeg {
		lower = max(lower, 0)
	}
	return Limits(lower, upper)
}

// Limits replaces the stand-ins for absent limits with infinities.
func Limits(lower, upper float64) (float64, float64) {
	if lower <= -model.NoBound {
		lower = -infinity
	}
	if upper >= model.NoBound {
		upper = infinity
	}
	return lower, upper
}

var infinity = math.Inf(1)
