package corrective

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/internal/prepare/standard"
)

// A proof is checked to rounding, but the learner only approaches the face of the
// cone on which it lies. Polishing takes what is small for zero, and then makes
// the sums that must vanish do so.

// PolishMultipliers returns y, a near proof that f has no point, with entries
// under noise times the largest removed, and with A'y zero wherever it must be.
func PolishMultipliers(ctx context.Context, f *standard.Form, y []float64, noise float64) []float64 {
	y = slices.Clone(y)
	columns := f.A.Transpose()
	sums, sizes := make([]float64, len(f.C)), make([]float64, len(f.C))
	tight := make([]bool, len(f.C))
	for range 4 {
		floor := noise * maxAbs(y)
		dropSmall(y, floor)
		for j := range sums {
			index, value := columns.Row(j)
			sums[j], sizes[j] = 0, 0
			for k, i := range index {
				sums[j] += value[k] * y[i]
				sizes[j] += math.Abs(value[k] * y[i])
			}
		}
		vanishes := func(j int) bool { return sums[j] >= -min(floor, 1e-3*sizes[j]) }
		for j := range f.Free + f.Orthant {
			tight[j] = tight[j] || j < f.Free || vanishes(j)
		}
		for _, b := range slices.Concat(f.SOCs, f.Matrices) {
			eachForcedZero(b, vanishes, func(j int) { tight[j] = true })
		}
		equations := &sparse.Matrix{Cols: len(y), Start: []int{0}}
		unmet := false
		for j, sum := range sums {
			if !tight[j] || sizes[j] == 0 {
				continue
			}
			inOrthant := j >= f.Free && j < f.Free+f.Orthant
			unmet = unmet || sum > settled*sizes[j] || !inOrthant && -sum > settled*sizes[j]
			index, value := columns.Row(j)
			equations.Index, equations.Value = append(equations.Index, index...), append(equations.Value, value...)
			equations.Start = append(equations.Start, len(equations.Index))
			equations.Rows++
		}
		if !unmet {
			break
		}
		annul(ctx, equations, y, func(change []float64) { dense.MulElem(change, change, y) }, 0)
	}
	return y
}

// eachForcedZero visits the coordinates of a block that its cone makes zero, given
// which of its diagonal ones are.
func eachForcedZero(b standard.Block, zero func(j int) bool, visit func(j int)) {
	var diagonal []int
	cones.TraceTerms(b.Cone, b.Size, func(index int, _ float64) { diagonal = append(diagonal, b.Start+index) })
	gone := make([]bool, len(diagonal))
	for i, j := range diagonal {
		if gone[i] = zero(j); gone[i] {
			visit(j)
		}
	}
	if !slices.Contains(gone, true) {
		return
	}
	for index := range b.Cone.Len(b.Size) {
		forced := index >= len(diagonal)
		if b.Cone.Parts() > 0 {
			forced = gone[index/b.Size%b.Size] || gone[index%b.Size]
		}
		if forced {
			visit(b.Start + index)
		}
	}
}

// PolishPoint returns x, a near solution of Ax = 0, with its parts under noise
// times the largest removed, and with Ax zero to rounding.
func PolishPoint(ctx context.Context, f *standard.Form, x []float64, noise float64) []float64 {
	x = slices.Clone(x)
	spectrum, work := eja.NewSpectrum(eja.Sum(f.Summands()...), 1), 5*len(x)
	for _, b := range f.Matrices {
		work += b.Size * b.Cone.Len(b.Size) / 4
	}
	// Each part of x moves in proportion to its size. In a curved cone that is along
	// the boundary, if x is on it.
	bend := func(change []float64) {
		keepZeros(change, x)
		for j, v := range x[:f.Free] {
			change[j] *= v
		}
		values := spectrum.Values()
		spectrum.Peirce(change[f.Free:], change[f.Free:], func(i, j int) float64 { return max(values[i], values[j], 0) })
		keepZeros(change, x)
	}
	for range 3 {
		floor := noise * maxAbs(x)
		dropSmall(x[:f.Free+f.Orthant], floor)
		for _, b := range slices.Concat(f.SOCs, f.Matrices) {
			eachForcedZero(b, func(j int) bool { return x[j] < floor }, func(j int) { x[j] = 0 })
			dropSmall(b.Of(x), floor*noise)
		}
		if spectrum.DecomposeContext(ctx, x[f.Free:]) != nil {
			break
		}
		annul(ctx, f.A, x, bend, work)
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

func keepZeros(change, x []float64) {
	for j, v := range x {
		if v == 0 {
			change[j] = 0
		}
	}
}

// annul makes a·v zero by adding bend(ε) to v for the least ε, with each equation
// weighed against the size of its own terms. bend is a symmetric linear map, applied
// in place at the cost of work. It uses conjugate gradients on the normal equations.
func annul(ctx context.Context, a *sparse.Matrix, v []float64, bend func([]float64), work int) {
	scaled := &sparse.Matrix{Rows: a.Rows, Cols: a.Cols, Start: a.Start, Index: a.Index, Value: make([]float64, len(a.Value))}
	r := make([]float64, a.Rows)
	for i := range r {
		index, value := a.Row(i)
		size := 0.0
		for k, j := range index {
			r[i] -= value[k] * v[j]
			size += math.Abs(value[k] * v[j])
		}
		if _, row := scaled.Row(i); size > 0 {
			dense.Scale(row, 1/size, value)
			r[i] /= size
		}
	}
	turned := scaled.Transpose()
	change, p, s, q := make([]float64, len(v)), make([]float64, len(v)), make([]float64, len(v)), make([]float64, len(r))
	previous := 1.0
	const mostWork = 3e7 // multiply-adds
	for range min(20+10*len(r), 30+int(mostWork)/(1+len(a.Value)+len(v)+work)) {
		turned.MulVec(s, r)
		bend(s)
		gradient := dense.Dot(s, s)
		if ctx.Err() != nil || maxAbs(r) <= settled/4 || gradient <= 1e-18*dense.Dot(r, r) {
			break
		}
		dense.Scale(p, gradient/previous, p)
		dense.Axpy(p, 1, s)
		copy(s, p)
		bend(s)
		scaled.MulVec(q, s)
		step := gradient / dense.Dot(q, q)
		dense.Axpy(change, step, s)
		dense.Axpy(r, -step, q)
		previous = gradient
	}
	dense.Axpy(v, 1, change)
}
