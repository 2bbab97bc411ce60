package judge

import (
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// Value is a member of a cone: its entries, or a factor V of the matrix VV*. A real
// factor has a row for each of the matrix's; a complex one has its real part above
// its imaginary part.
type Value struct {
	Data, Factor []float64
}

// Answer is a point X with multipliers Y for the rows and Z for the cone
// constraints. Its shapes must be those of the problem.
type Answer struct {
	X []Value
	Y []float64
	Z []Value
}

// Large reports whether a member of the cone is a matrix that can be held as a factor,
// and that should never be formed.
func Large(cone model.Cone, size int) bool {
	const order = 5000
	return size > order && (cone.Parts() == 1 || cone.Parts() == 2)
}

// At returns the entry at index of the layout, in either form.
func (v *Value) At(cone model.Cone, size, index int) float64 {
	if v.Factor == nil {
		return v.Data[index]
	}
	width := len(v.Factor) / (cone.Parts() * size)
	dot := func(i, j int) float64 { return dense.Dot(v.Factor[i*width:][:width], v.Factor[j*width:][:width]) }
	i, j := index/size, index%size
	switch {
	case cone.Parts() == 1:
		return dot(i, j)
	case i < size:
		return dot(i, j) + dot(size+i, size+j)
	}
	return dot(i, j) - dot(i-size, size+j)
}

// Whole returns the entries, and forms them if the value is a factor.
func (v *Value) Whole(cone model.Cone, size int) []float64 {
	if v.Factor == nil {
		return v.Data
	}
	data := make([]float64, cone.Len(size))
	for index := range data {
		data[index] = v.At(cone, size, index)
	}
	return data
}

// form returns u'Xu for the real matrix X, and that sum's size.
func (v *Value) form(u []float64) (value, size float64) {
	n := len(u)
	if v.Factor != nil {
		width := len(v.Factor) / n
		image := make([]float64, width)
		for i, a := range u {
			dense.Axpy(image, a, v.Factor[i*width:][:width])
		}
		value = dense.Dot(image, image)
		return value, value
	}
	for i, a := range u {
		value += a * dense.Dot(v.Data[i*n:][:n], u)
		size += math.Abs(a) * math.Sqrt(math.Abs(v.Data[i*n+i]))
	}
	return value, size * size
}

// weighted returns the sum of the value's heads, each times the weight of its axis.
func (v *Value) weighted(cone model.Cone, size int, weights []float64) (sum float64) {
	family := cones.Of(cone)
	for axis, weight := range weights {
		head, _ := family.Head(size, axis)
		sum += weight * v.At(cone, size, head)
	}
	return math.Abs(sum)
}

// zeroed returns *buffer with n zeros, grown if need be.
func zeroed(buffer *[]float64, n int) []float64 {
	if cap(*buffer) < n {
		*buffer = make([]float64, n)
		return *buffer
	}
	*buffer = (*buffer)[:n]
	clear(*buffer)
	return *buffer
}

// maxAbs is NaN if an entry is.
func maxAbs(x []float64) (largest float64) {
	if len(x) > 32 && !math.IsNaN(dense.Dot(x, x)) {
		return dense.MaxAbs(x)
	}
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	return largest
}
