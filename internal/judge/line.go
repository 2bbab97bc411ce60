package judge

import (
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

const (
	// roundoff is the relative error of one operation.
	roundoff = 0x1p-53
	// allowance is the violation that rounding excuses, against the size of a sum.
	allowance = 1e-13
	// share is the part of a size that counts towards a scale, where no shift can inflate that size.
	share = 1e-3
	// negligible is the constant, in units, below which it is taken for a zero that rounding has spoilt.
	negligible = 1e-10
)

// line is what the data say of one sum: a row, a column, or the head of a cone's axis.
type line struct {
	least, largest float64 // of its coefficients' magnitudes; 0 if it has none
	constant       float64
	unit           float64
}

func (l *line) note(coef float64) {
	a := math.Abs(coef)
	if a > l.largest {
		l.largest = a
	}
	if (a < l.least || l.least == 0) && a > 0 {
		l.least = a
	}
}

// settle sets the unit: the number between the least and the largest coefficient
// that is nearest to 1, or else the constant, or else fallback.
func (l *line) settle(fallback float64) {
	switch a := math.Abs(l.constant); {
	case l.largest > 0:
		l.unit = min(max(1, l.least), l.largest)
	case a > negligible*fallback:
		l.unit = a
	default:
		l.unit = fallback
	}
}

// relative returns the error of a violation of the line, whose terms have that size.
// Beside the scale, the terms of a line with a constant cannot all vanish, so the
// violation must be small beside them too, however small they are.
func (l *line) relative(violation, size, constant, scale float64) float64 {
	e := violation / max(min(l.unit, 1+size), scale)
	if math.Abs(constant) > negligible*l.unit {
		e = max(e, violation/size*(violation/size))
	}
	return e
}

// frame holds the lines of a cone: one for each axis and, if it is curved, a last one for all its entries.
type frame []line

func (f frame) axes() []line { return f[:len(f)-1] }
func (f frame) whole() *line { return &f[len(f)-1] }

// shape is a cone of a certain size.
type shape struct {
	cone model.Cone
	size int
}

func (s shape) lines() int {
	if cones.Curved(s.cone) {
		return cones.Of(s.cone).Axes(s.size) + 1
	}
	return s.size
}

// note records a coefficient of the entry at index.
func (f frame) note(s shape, index int, coef float64) {
	if !cones.Curved(s.cone) {
		f[index].note(coef)
		return
	}
	f.whole().note(coef)
	if i, j := cones.Of(s.cone).Place(s.size, index); i == j {
		f[i].note(coef)
	}
}

// noteConstant records a constant of the entry at index.
func (f frame) noteConstant(s shape, index int, v float64) {
	family := cones.Of(s.cone)
	axis, _ := family.Place(s.size, index)
	if head, _ := family.Head(s.size, axis); head == index {
		f[axis].constant += v
	}
	if cones.Curved(s.cone) {
		f.whole().constant = max(f.whole().constant, math.Abs(v))
	}
}

func (f frame) settle(s shape) {
	fallback := 1.0
	if cones.Curved(s.cone) {
		f.whole().settle(1)
		fallback, f = f.whole().unit, f.axes()
	}
	for i := range f {
		f[i].settle(fallback)
	}
}
