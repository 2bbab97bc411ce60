package standard

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// scaling relates a form to the one that it was made from. Every factor is a power of
// two, so scaling rounds nothing.
type scaling struct {
	row, column []float64 // multiply A
	b, c        []float64 // multiply the old b and c
	x, y        []float64 // multiply the new x and y, to give the old
	objective   float64   // the most that the new objective's 1 is worth in the old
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

// newScaling equilibrates f, moving each cone only by maps that keep it, and then
// brings b and c to size one. With columns unset, only rows and their slacks are
// scaled, and not those of traceRow, if that is not -1.
func newScaling(f *Form, columns bool, traceRow int) *scaling {
	s := &scaling{row: ones(len(f.B)), column: ones(len(f.C))}
	core, slacks := f.core()
	if columns {
		s.center(f, core)
		s.equilibrate(f, core)
	} else if traceRow >= 0 {
		index, _ := f.A.Row(traceRow)
		for _, j := range index {
			if int(j) < len(slacks) {
				slacks[j] = false
			}
		}
	}
	s.setSides(f, s.normalizeRows(f, slacks))
	return s
}

// apply returns the scaled form.
func (s *scaling) apply(f *Form) *Form {
	g := *f
	g.A, g.P, g.Q = scaled(f.A, s.row, s.column), scaled(f.P, s.c, s.x), scaled(f.Q, s.b, s.y)
	g.B, g.C = s.sides(f)
	return &g
}

func (s *scaling) sides(f *Form) (b, c []float64) {
	b, c = make([]float64, len(f.B)), make([]float64, len(f.C))
	dense.MulElem(b, f.B, s.b)
	dense.MulElem(c, f.C, s.c)
	return b, c
}

func scaled(a *sparse.Matrix, rows, columns []float64) *sparse.Matrix {
	if a == nil {
		return nil
	}
	b := *a
	b.Value = make([]float64, len(a.Value))
	for i := range a.Rows {
		for e := a.Start[i]; e < a.Start[i+1]; e++ {
			b.Value[e] = a.Value[e] * rows[i] * columns[a.Index[e]]
		}
	}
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

// center brings the mean logarithm of the entries to zero in each row, each scalar
// column and each curved cone. Unlike the largest entries, these means single out one
// scaling, whatever units the problem came in.
func (s *scaling) center(f *Form, core *sparse.Matrix) {
	scalars := f.Free + f.Orthant
	blocks := slices.Concat(f.SOCs, f.Matrices)
	group, logs := make([]int32, len(core.Index)), make([]float32, len(core.Index))
	count := make([]float32, scalars+len(blocks))
	for i := range core.Rows {
		k := 0
		for e := core.Start[i]; e < core.Start[i+1]; e++ {
			j := int(core.Index[e])
			if j >= scalars {
				if b := blocks[k]; j >= b.Start+b.Cone.Len(b.Size) {
					k, _ = slices.BinarySearchFunc(blocks, j+1, func(b Block, j int) int { return b.Start - j })
					k--
				}
				j = scalars + k
			}
			// The bits of a number are its logarithm, to within 0.09.
			group[e], logs[e] = int32(j), float32(math.Float64bits(core.Value[e])>>32)/(1<<20)-1023
			count[j]++
		}
	}
	shift, sums := make([]float32, len(count)), make([]float32, len(count))
	const settled, mostWork = 0.25, 1e5
	for pass := 0; pass < passes || pass*len(logs) < mostWork; pass++ {
		clear(sums)
		for i := range core.Rows {
			group, logs := group[core.Start[i]:core.Start[i+1]], logs[core.Start[i]:core.Start[i+1]]
			var mean float32
			for e, j := range group {
				mean += logs[e] + shift[j]
			}
			mean /= float32(len(group))
			for e, j := range group {
				sums[j] += logs[e] - mean
			}
		}
		moved := false
		for j, n := range count {
			if n > 0 {
				next := -sums[j] / n
				moved, shift[j] = moved || next > shift[j]+settled || next < shift[j]-settled, next
			}
		}
		if !moved {
			break
		}
	}
	factor := func(j int) float64 { return math.Ldexp(1, int(math.Round(float64(shift[j])))) }
	for j := range scalars {
		s.column[j] = factor(j)
	}
	for k, b := range blocks {
		dense.Scale(b.Of(s.column), factor(scalars+k), b.Of(s.column))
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
// each slack the size of the row's largest entry. It returns the entry of each row's
// nonnegative slack, or -1.
func (s *scaling) normalizeRows(f *Form, slacks []bool) (slackOf []int) {
	a, slackOf := f.A, slices.Repeat([]int{-1}, len(f.B))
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
				if s.column[j] = powerOfTwo(largest / math.Abs(value[k])); int(j) >= f.Free {
					slackOf[i] = a.Start[i] + k
				}
			} else {
				square += v * v
			}
		}
		s.row[i] = powerOfTwo(1 / (largest * math.Sqrt(square)))
	}
	return slackOf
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

func unitOr(size float64) float64 {
	if size == 0 {
		return 1
	}
	return powerOfTwo(size)
}

func ones(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 1
	}
	return x
}
