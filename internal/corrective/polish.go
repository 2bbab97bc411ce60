package corrective

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/dense"
	"github.com/scsolve/scsolve/internal/sparse"
	"github.com/scsolve/scsolve/internal/standard"
)

// A proof is checked to rounding, but the learner only approaches the face of the
// cone on which it lies. Polishing takes what is small for zero, and then makes
// the sums that must vanish do so.

// PolishMultipliers returns y, a near proof that f has no point, with entries
// under noise times the largest removed, and with A'y zero wherever it must be.
func PolishMultipliers(f *standard.Form, y []float64, noise float64) []float64 {
	y = slices.Clone(y)
	columns := f.A.Transpose()
	tight := make([]bool, f.Free+f.Orthant)
	for range 4 {
		floor := noise * maxAbs(y)
		dropSmall(y, floor)
		equations := &sparse.Matrix{Cols: len(y), Start: []int{0}}
		unmet := false
		for j := range tight {
			index, value := columns.Row(j)
			sum, size := 0.0, 0.0
			for k, i := range index {
				sum += value[k] * y[i]
				size += math.Abs(value[k] * y[i])
			}
			if tight[j] = tight[j] || j < f.Free || sum > -min(floor, 1e-3*size); tight[j] && size > 0 {
				unmet = unmet || sum > settled*size || j < f.Free && -sum > settled*size
				equations.Index, equations.Value = append(equations.Index, index...), append(equations.Value, value...)
				equations.Start = append(equations.Start, len(equations.Index))
				equations.Rows++
			}
		}
		if !unmet {
			break
		}
		annul(equations, y)
	}
	return y
}

// PolishPoint returns x, a near solution of Ax = 0, with its parts under noise
// times the largest removed, and with Ax zero to rounding.
func PolishPoint(f *standard.Form, x []float64, noise float64) []float64 {
	x = slices.Clone(x)
	for range 3 {
		floor := noise * maxAbs(x)
		dropSmall(x[:f.Free+f.Orthant], floor)
		for _, b := range f.SOCs {
			if entries := b.Of(x); maxAbs(entries) < floor {
				clear(entries)
			} else if b.Size > 2 {
				dropSmall(entries[2:], floor)
			}
		}
		for _, b := range f.Matrices {
			dropSmallRows(b.Of(x), b.Size, floor)
		}
		annul(f.A, x)
	}
	return x
}

// settled is the relative size of a sum that needs no more polishing.
const settled = 4e-15

func dropSmall(x []float64, floor float64) {
	for j, v := range x {
		if math.Abs(v) < floor {
			x[j] = 0
		}
	}
}

// dropSmallRows clears each row and column whose diagonal entry is small.
func dropSmallRows(x []float64, n int, floor float64) {
	small := make([]bool, n)
	for i := range small {
		small[i] = x[i*n+i] < floor
	}
	for index, v := range x {
		if small[index/n%n] || small[index%n] || math.Abs(v) < floor*floor {
			x[index] = 0
		}
	}
}

// annul makes a·v zero by the least relative change of v's entries, with each
// equation weighed against the size of its own terms. It uses conjugate gradients
// on the normal equations.
func annul(a *sparse.Matrix, v []float64) {
	scaled := &sparse.Matrix{Rows: a.Rows, Cols: a.Cols, Start: a.Start, Index: a.Index, Value: make([]float64, len(a.Value))}
	r := make([]float64, a.Rows)
	for i := range r {
		index, value := a.Row(i)
		_, terms := scaled.Row(i)
		for k, j := range index {
			terms[k] = value[k] * v[j]
			r[i] -= terms[k]
		}
		if size := norm(terms); size > 0 {
			dense.Scale(terms, 1/size, terms)
			r[i] /= size
		}
	}
	turned := scaled.Transpose()
	change, p, s, q := make([]float64, len(v)), make([]float64, len(v)), make([]float64, len(v)), make([]float64, len(r))
	previous := 1.0
	const work = 3e8 // multiply-adds
	for range min(20+10*len(r), 50+int(work)/(1+len(a.Value)+len(v))) {
		turned.MulVec(s, r)
		gradient := dense.Dot(s, s)
		if maxAbs(r) <= settled/4 || gradient <= 1e-18*dense.Dot(r, r) {
			break
		}
		dense.Scale(p, gradient/previous, p)
		dense.Axpy(p, 1, s)
		scaled.MulVec(q, p)
		step := gradient / dense.Dot(q, q)
		dense.Axpy(change, step, p)
		dense.Axpy(r, -step, q)
		previous = gradient
	}
	for j, c := range change {
		v[j] += max(c, -1) * v[j]
	}
}
