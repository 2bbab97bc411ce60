package quadratic

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// cancelled is the part of its terms' magnitudes under which a sum counts as zero.
const cancelled = 1e-14

// Form is x'Px, for variables named by keys. Its zero value is the form 0.
type Form[K comparable] struct {
	// Keys lists the variables in the order of their first use. The other results
	// name a variable by its position here.
	Keys []K

	position map[K]int32
	last     [2]int32 // terms come in runs with one side in common
	terms    []term
}

type term struct {
	i, j  int32 // i >= j
	value float64
}

// Add adds coef times the product of two variables.
func (f *Form[K]) Add(left, right K, coef float64) {
	if coef == 0 {
		return
	}
	i, j := f.find(0, left), f.find(1, right)
	if i != j {
		coef /= 2
	}
	f.terms = append(f.terms, term{max(i, j), min(i, j), coef})
}

func (f *Form[K]) find(side int, key K) int32 {
	for i := int(f.last[side]); i < min(int(f.last[side])+2, len(f.Keys)); i++ {
		if f.Keys[i] == key {
			f.last[side] = int32(i)
			return int32(i)
		}
	}
	i, known := f.position[key]
	if !known {
		if f.position == nil {
			f.position = map[K]int32{}
		}
		i = int32(len(f.Keys))
		f.position[key], f.Keys = i, append(f.Keys, key)
	}
	f.last[side] = i
	return i
}

// lower returns the lower triangle of P, in which each row ends with its diagonal entry.
func (f *Form[K]) lower() *sparse.Matrix {
	n := len(f.Keys)
	build := func(value func(float64) float64) *sparse.Matrix {
		b := sparse.NewBuilder(n, n)
		b.Grow(len(f.terms) + n)
		for _, t := range f.terms {
			b.Add(int(t.i), int(t.j), value(t.value))
		}
		for i := range n {
			b.Add(i, i, 0)
		}
		return b.Matrix()
	}
	p := build(func(v float64) float64 { return v })
	distinct := len(p.Value)
	for i := range n {
		if p.Value[p.Start[i+1]-1] == 0 {
			distinct--
		}
	}
	if distinct < len(f.terms) {
		for k, magnitude := range build(math.Abs).Value {
			if math.Abs(p.Value[k]) < cancelled*magnitude && !math.IsInf(magnitude, 0) {
				p.Value[k] = 0
			}
		}
	}
	return p
}

// diagonal returns the last entry of each row of a lower triangle.
func diagonal(lower *sparse.Matrix) []float64 {
	d := make([]float64, lower.Rows)
	for i := range d {
		d[i] = lower.Value[lower.Start[i+1]-1]
	}
	return d
}

// offDiagonal calls visit with each nonzero entry below the diagonal.
func offDiagonal(lower *sparse.Matrix, visit func(i, j int, v float64)) {
	for i := range lower.Rows {
		index, value := lower.Row(i)
		for k, j := range index[:len(index)-1] {
			if value[k] != 0 {
				visit(i, int(j), value[k])
			}
		}
	}
}

// components returns the sets of variables that nonzero entries connect, each ascending.
func components(lower *sparse.Matrix) [][]int {
	parent := make([]int, lower.Rows)
	for i := range parent {
		parent[i] = i
	}
	root := func(i int) int {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	offDiagonal(lower, func(i, j int, _ float64) {
		i, j = root(i), root(j)
		parent[max(i, j)] = min(i, j)
	})
	count := make([]int, lower.Rows)
	for i := range parent {
		count[root(i)]++
	}
	var sets [][]int
	pool := make([]int, lower.Rows)
	for i := range parent {
		r := root(i)
		if r == i { // a root is its set's least member, and from here on count is the set's position
			sets, pool = append(sets, pool[:0:count[i]]), pool[count[i]:]
			count[i] = len(sets) - 1
		}
		sets[count[r]] = append(sets[count[r]], i)
	}
	return sets
}

// unit is a matrix P with the means to scale it to a diagonal of ones.
type unit struct {
	lower *sparse.Matrix
	root  []float64 // of each diagonal entry
	place []int32   // scratch
}

func newUnit(lower *sparse.Matrix) unit {
	root := diagonal(lower)
	for i, d := range root {
		root[i] = math.Sqrt(max(d, 0))
	}
	return unit{lower, root, make([]int32, len(root))}
}

// block returns the scaled lower triangle on a union of components, whose diagonal
// must be positive. Entry i of the diagonal is 1 + shift(i).
func (u unit) block(set []int, shift func(i int) float64) *sparse.Matrix {
	count := 0
	for k, i := range set {
		u.place[i] = int32(k)
		count += u.lower.Start[i+1] - u.lower.Start[i]
	}
	b := &sparse.Matrix{
		Rows: len(set), Cols: len(set), Start: make([]int, 1, len(set)+1),
		Index: make([]int32, 0, count), Value: make([]float64, 0, count),
	}
	for at, i := range set {
		index, value := u.lower.Row(i)
		for k, j := range index[:len(index)-1] {
			if value[k] != 0 {
				b.Index, b.Value = append(b.Index, u.place[j]), append(b.Value, value[k]/u.root[i]/u.root[j])
			}
		}
		b.Index, b.Value = append(b.Index, int32(at)), append(b.Value, 1+shift(i))
		b.Start = append(b.Start, len(b.Index))
	}
	return b
}
