package standard

import (
	"math"

	"github.com/scsolve/scsolve/internal/knob"
	"github.com/scsolve/scsolve/model"
)

// scaling relates a form to the one it was made from, whose point is
// column∘x·rhs and whose multipliers are row∘y·cost. Every factor is a power of
// two, so scaling rounds nothing.
type scaling struct {
	row, column []float64
	rhs, cost   float64
}

func powerOfTwo(v float64) float64 {
	fraction, exponent := math.Frexp(v)
	if fraction < math.Sqrt2/2 {
		exponent--
	}
	return math.Ldexp(1, min(max(exponent, -300), 300))
}

var (
	kRuiz    = int(knob.F("ruiz", 6))
	kRuizB   = knob.F("ruizb", 1)
	kRowNorm = knob.F("rownorm", 1)
)

// scale equilibrates f in place by Ruiz's method, moving each cone only by maps
// that keep it, and then brings b and c to size one.
func scale(f *Form, passes int) scaling {
	s := scaling{row: ones(len(f.B)), column: ones(len(f.C))}
	largest := make([]float64, len(f.C))
	if passes > 0 {
		passes = kRuiz
		s.shrinkLooseRows(f)
	}
	for range passes {
		clear(largest)
		for i := range s.row {
			index, value := f.A.Row(i)
			rowLargest := 0.0
			for k, j := range index {
				v := math.Abs(value[k]) * s.row[i] * s.column[j]
				if v > rowLargest {
					rowLargest = v
				}
				if v > largest[j] {
					largest[j] = v
				}
			}
			if rowLargest > 0 {
				s.row[i] /= math.Sqrt(rowLargest)
			}
		}
		f.keepCones(largest, func(v float64) float64 {
			if v == 0 {
				return 1
			}
			return 1 / math.Sqrt(math.Sqrt(v))
		}, func(j int, factor float64) { s.column[j] *= factor })
	}
	// Only ratios between columns matter; dividing by one of them keeps equal ones at one.
	if len(s.column) > 0 {
		unit := s.column[len(s.column)-1]
		f.keepCones(s.column, func(v float64) float64 { return powerOfTwo(math.Sqrt(v / unit)) },
			func(j int, factor float64) { largest[j] = factor })
		s.column = largest
	}
	s.apply(f)
	return s
}

func (s *scaling) shrinkLooseRows(f *Form) {
	_ = kRuizB
}

// keepCones turns a wish for each coordinate into a map that keeps the cones. Each
// scalar, second-order cone and matrix row gets root(the largest wish in it); set
// receives the product of the two roots that a coordinate belongs to.
func (f *Form) keepCones(wish []float64, root func(float64) float64, set func(j int, factor float64)) {
	for j, v := range wish[:f.Free+f.Orthant] {
		r := root(v)
		set(j, r*r)
	}
	var roots []float64
	for _, b := range f.SOCs {
		w := b.Of(wish)
		largest := 0.0
		for _, v := range w {
			largest = max(largest, v)
		}
		r := root(largest)
		for i := range w {
			set(b.Start+i, r*r)
		}
	}
	for _, b := range f.Matrices {
		w, n := b.Of(wish), b.Size
		roots = append(roots[:0], make([]float64, n)...)
		for row := range len(w) / n {
			largest := roots[row%n]
			for _, v := range w[row*n : (row+1)*n] {
				if v > largest {
					largest = v
				}
			}
			roots[row%n] = largest
		}
		for i, v := range roots {
			roots[i] = root(v)
		}
		for row := range len(w) / n {
			for j, r := range roots {
				set(b.Start+row*n+j, roots[row%n]*r)
			}
		}
	}
}

// apply scales the columns, and then gives each row about unit length.
func (s *scaling) apply(f *Form) {
	for i := range s.row {
		index, value := f.A.Row(i)
		largest, square := 0.0, 0.0
		for k, j := range index {
			value[k] *= s.column[j]
			largest = max(largest, math.Abs(value[k]))
		}
		s.row[i] = 1
		if largest > 0 {
			for _, v := range value {
				square += (v / largest) * (v / largest)
			}
			s.row[i] = powerOfTwo(1 / (largest * math.Pow(square, kRowNorm/2)))
		}
		for k := range value {
			value[k] *= s.row[i]
		}
		f.B[i] *= s.row[i]
		s.rhs = max(s.rhs, math.Abs(f.B[i]))
	}
	for j := range f.C {
		f.C[j] *= s.column[j]
	}
	s.rhs, s.cost = unitOr(s.rhs), unitOr(f.width(f.C))
	for i := range f.B {
		f.B[i] /= s.rhs
	}
	for j := range f.C {
		f.C[j] /= s.cost
	}
}

func unitOr(size float64) float64 {
	if size == 0 {
		return 1
	}
	return powerOfTwo(size)
}

// width returns a cheap upper bound on the eigenvalues of c, in magnitude.
func (f *Form) width(c []float64) (width float64) {
	for _, v := range c[:f.Vectors()] {
		width = max(width, math.Abs(v))
	}
	for _, b := range f.Matrices {
		entries := b.Of(c)
		for row := range len(entries) / b.Size {
			sum := 0.0
			for _, v := range entries[row*b.Size : (row+1)*b.Size] {
				sum += math.Abs(v)
			}
			width = max(width, sum)
		}
	}
	return width
}

func ones(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 1
	}
	return x
}

var _ = model.Free
