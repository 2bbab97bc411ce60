package standard

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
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

// passes is the most sweeps of each kind of scaling.
const passes = 6

// scale returns f equilibrated, moving each cone only by maps that keep it, and
// then brings b and c to size one. With columns unset, only rows and their slacks are scaled,
// and not those of traceRow, if that is not -1.
func scale(f *Form, columns bool, traceRow int) (*Form, scaling) {
	s := scaling{row: ones(len(f.B)), column: ones(len(f.C))}
	core, slacks := f.core()
	if columns {
		if f.Polyhedral() {
			s.center(core)
		}
		s.equilibrate(f, core)
	} else if traceRow >= 0 {
		index, _ := f.A.Row(traceRow)
		for _, j := range index {
			if int(j) < len(slacks) {
				slacks[j] = false
			}
		}
	}
	s.normalizeRows(f.A, slacks)
	g := *f
	g.A, g.P, g.Q, g.B, g.C = withOwnValues(f.A), withOwnValues(f.P), withOwnValues(f.Q), slices.Clone(f.B), slices.Clone(f.C)
	s.apply(&g)
	return &g, s
}

func withOwnValues(a *sparse.Matrix) *sparse.Matrix {
	if a == nil {
		return nil
	}
	b := *a
	b.Value = slices.Clone(a.Value)
	return &b
}

// core returns the entries of A that say something about scale, and marks the
// scalar columns with one entry and no cost. Such a column is a slack: it can take any
// scale, so it is left out, and so is a row that has only one entry besides.
func (f *Form) core() (core *sparse.Matrix, slacks []bool) {
	scalars := f.Free + f.Orthant
	count := make([]int32, scalars)
	for _, j := range f.A.Index {
		if int(j) < scalars {
			count[j]++
		}
	}
	slacks = make([]bool, scalars)
	for j, n := range count {
		slacks[j] = n == 1 && f.C[j] == 0 && (f.P == nil || f.P.Start[j] == f.P.Start[j+1])
	}
	core = &sparse.Matrix{
		Cols: f.A.Cols, Start: []int{0},
		Index: make([]int32, 0, len(f.A.Index)), Value: make([]float64, 0, len(f.A.Index)),
	}
	for i := range f.B {
		index, value := f.A.Row(i)
		first := len(core.Index)
		for k, j := range index {
			if int(j) >= scalars || !slacks[j] {
				core.Index, core.Value = append(core.Index, j), append(core.Value, math.Abs(value[k]))
			}
		}
		if len(core.Index) > first+1 {
			core.Start = append(core.Start, len(core.Index))
			core.Rows++
		} else {
			core.Index, core.Value = core.Index[:first], core.Value[:first]
		}
	}
	return core, slacks
}

// center brings the extreme entries of each row and column to either side of one.
// It serves linear programs, whose entries often span many orders.
func (s *scaling) center(core *sparse.Matrix) {
	const span = 1e-8 // an entry this far under the largest is not worth balancing
	middle := func(small, large float64) float64 { return math.Sqrt(max(small, large*span)) * math.Sqrt(large) }
	least, most := make([]float64, core.Cols), make([]float64, core.Cols)
	for range passes {
		clear(most)
		for i := range core.Rows {
			index, value := core.Row(i)
			small, large := math.Inf(1), 0.0
			for k, j := range index {
				v := value[k] * s.column[j]
				if v < small {
					small = v
				}
				if v > large {
					large = v
				}
			}
			factor := 1 / middle(small, large)
			for k, j := range index {
				v := value[k] * factor
				if most[j] == 0 || v < least[j] {
					least[j] = v
				}
				if v > most[j] {
					most[j] = v
				}
			}
		}
		for j, large := range most {
			if large > 0 {
				s.column[j] = 1 / middle(least[j], large)
			}
		}
	}
}

// equilibrate is Ruiz's method, which brings the largest entry of each row and
// column to one. Rows go first, so that their own scales do not matter.
func (s *scaling) equilibrate(f *Form, core *sparse.Matrix) {
	largest, rows := make([]float64, len(f.C)), ones(core.Rows)
	for pass := range passes {
		clear(largest)
		for i := range rows {
			index, value := core.Row(i)
			rowLargest := 0.0
			for k, j := range index {
				if v := value[k] * s.column[j]; v > rowLargest {
					rowLargest = v
				}
			}
			if pass == 0 {
				rows[i] = 1 / rowLargest
			}
			for k, j := range index {
				if v := value[k] * s.column[j] * rows[i]; v > largest[j] {
					largest[j] = v
				}
			}
			rows[i] = math.Sqrt(rows[i]) / math.Sqrt(rowLargest)
		}
		moved := false
		f.keepCones(largest, func(v float64) float64 {
			if v == 0 {
				return 1
			}
			moved = moved || v < 0.8 || v > 1.25
			return 1 / math.Sqrt(math.Sqrt(v))
		}, func(j int, factor float64) { s.column[j] *= factor })
		if !moved {
			break
		}
	}
	f.keepCones(s.column, func(v float64) float64 { return powerOfTwo(math.Sqrt(v)) },
		func(j int, factor float64) { largest[j] = factor })
	s.column = largest
}

// normalizeRows gives each row about unit length without its slacks, and then
// each slack the size of the row's largest entry.
func (s *scaling) normalizeRows(a *sparse.Matrix, slacks []bool) {
	slack := func(j int32) bool { return int(j) < len(slacks) && slacks[j] }
	for i := range s.row {
		index, value := a.Row(i)
		largest, ofSlacks := 0.0, 0.0
		for k, j := range index {
			if v := math.Abs(value[k]) * s.column[j]; slack(j) {
				ofSlacks = max(ofSlacks, v)
			} else if v > largest {
				largest = v
			}
		}
		if largest == 0 {
			s.row[i] = 1 / unitOr(ofSlacks)
			continue
		}
		square := 0.0
		for k, j := range index {
			if v := value[k] * s.column[j] / largest; slack(j) {
				s.column[j] = powerOfTwo(largest / math.Abs(value[k]))
			} else {
				square += v * v
			}
		}
		s.row[i] = powerOfTwo(1 / (largest * math.Sqrt(square)))
	}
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

// apply scales f.
func (s *scaling) apply(f *Form) {
	for i := range s.row {
		index, value := f.A.Row(i)
		for k, j := range index {
			value[k] *= s.row[i] * s.column[j]
		}
		f.B[i] *= s.row[i]
		s.rhs = max(s.rhs, math.Abs(f.B[i]))
	}
	for j := range f.C {
		f.C[j] *= s.column[j]
	}
	// A quadratic term turns the size of x into a cost, and that of y into a right side.
	p, q := scaleBothSides(f.P, s.column), scaleBothSides(f.Q, s.row)
	if s.cost = f.width(f.C); s.rhs == 0 && p > 0 {
		s.rhs = s.cost / p
	} else if s.cost == 0 && q > 0 {
		s.cost = s.rhs / q
	}
	s.rhs, s.cost = unitOr(max(s.rhs, q*s.cost)), unitOr(max(s.cost, p*s.rhs))
	if f.P != nil {
		dense.Scale(f.P.Value, s.rhs/s.cost, f.P.Value)
	}
	if f.Q != nil {
		dense.Scale(f.Q.Value, s.cost/s.rhs, f.Q.Value)
	}
	for i := range f.B {
		f.B[i] /= s.rhs
	}
	for j := range f.C {
		f.C[j] /= s.cost
	}
}

// scaleBothSides scales a symmetric matrix, which may be nil, and returns the geometric
// mean of its diagonal entries that are not zero.
func scaleBothSides(m *sparse.Matrix, factors []float64) float64 {
	sum, count := 0.0, 0.0
	for i := 0; m != nil && i < m.Rows; i++ {
		index, value := m.Row(i)
		for k, j := range index {
			if value[k] *= factors[i] * factors[j]; int(j) == i && value[k] > 0 {
				sum, count = sum+math.Log(value[k]), count+1
			}
		}
	}
	if count == 0 {
		return 0
	}
	return math.Exp(sum / count)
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
