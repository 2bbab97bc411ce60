package eja

import (
	"context"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// parallelOrder is the order from which eigenvectors are shared among threads.
const parallelOrder = 48

// unitaryFrame diagonalises a complex or quaternion Hermitian matrix.
// Reflections Q and unit phases D give x = Q D S D* Q* with S real and
// tridiagonal, and S = Vᵀ diag(values) V gives W = V D* Q*. A real embedding
// would repeat each eigenvalue and leave its vectors to be paired; this way
// repeated eigenvalues need no care.
type unitaryFrame struct {
	basis
	stop        func() bool
	eigen       dense.Eigen
	tridiagonal []float64 // S, as a full matrix
	vectors     []float64 // V
	normals     []float64 // the unit normals of the reflections, packed
	phases      []scalar  // D*
	image       []float64 // one vector of scratch
	liftRow     par.Func
}

func newUnitaryFrame(m matrix, res resources) *unitaryFrame {
	f := &unitaryFrame{
		basis:       newBasis(m, res.threads),
		stop:        res.stop,
		eigen:       dense.Eigen{Threads: res.threads, Stop: res.stop},
		tridiagonal: make([]float64, m.n*m.n),
		vectors:     make([]float64, m.n*m.n),
		normals:     make([]float64, m.parts*m.n*(m.n-1)/2),
		phases:      make([]scalar, m.n),
		image:       make([]float64, m.parts*m.n),
	}
	f.liftRow = f.lift
	return f
}

// normal returns the normal of reflection k, which acts on entries k+1 on.
func (f *unitaryFrame) normal(k int) line {
	length := f.n - 1 - k
	return f.packed(f.normals[f.parts*length*(length-1)/2:], length)
}

func (f *unitaryFrame) packed(data []float64, length int) line {
	return line{data: data[:f.parts*length], parts: f.parts, n: length, stride: length}
}

func (f *unitaryFrame) decompose(values, x []float64) error {
	n := f.n
	copy(f.work, x)
	f.symmetrize(f.work)
	clear(f.tridiagonal)
	f.phases[0] = scalar{1}
	for k := range n - 1 {
		if f.stop() {
			return context.Canceled
		}
		f.eliminate(k)
	}
	for k := range n {
		f.tridiagonal[k*n+k] = f.work[k*n+k]
	}
	if err := f.eigen.Decompose(values, f.part(f.vectors, 0, n), f.part(f.tridiagonal, 0, n)); err != nil {
		return err
	}
	threads := f.threads
	if n < parallelOrder {
		threads = 1
	}
	par.Run(threads, n, f.liftRow)
	if f.stop() {
		return context.Canceled
	}
	return nil
}

// eliminate reflects column k of work, below the diagonal, onto its first
// entry, and records that entry's size in S and its phase in D.
func (f *unitaryFrame) eliminate(k int) {
	n, v, row := f.n, f.normal(k), f.row(f.work, k, k+1)
	for a := range f.parts {
		scaleTo(v.part(a), conjugateSign(a), row.part(a))
	}
	length := normalize(v.data)
	f.tridiagonal[k*n+k+1], f.tridiagonal[(k+1)*n+k] = length, length
	if length == 0 {
		f.phases[k+1] = scalar{1} // The zero normal reflects nothing.
		return
	}

	// The column goes to −phase·length, the choice that cannot cancel.
	phase := &f.phases[k+1]
	*phase = v.at(0)
	if normalize(phase[:]) == 0 {
		*phase = scalar{1}
	}
	for a := range f.parts {
		v.part(a)[0] += phase[a]
		phase[a] *= -conjugateSign(a)
	}
	normalize(v.data)
	*phase = f.phases[k].times(*phase)

	// With w = Av − (v*Av)v, the trailing block A becomes A − 2vw* − 2wv*.
	w := f.packed(f.image, v.n)
	for i := range v.n {
		w.set(i, f.row(f.work, k+1+i, k+1).times(v))
	}
	addScaled(w.data, -dot(v.data, w.data), v.data)
	for i := range v.n {
		row := f.row(f.work, k+1+i, k+1)
		row.addConjugate(-2, v.at(i), w)
		row.addConjugate(-2, w.at(i), v)
	}
}

// lift computes row i of W from row i of V.
func (f *unitaryFrame) lift(i int) {
	if f.stop() {
		return
	}
	row := f.row(f.rows, i, 0)
	for a := range f.parts {
		part := row.part(a)
		for j, v := range f.vectors[i*f.n : (i+1)*f.n] {
			part[j] = v * f.phases[j][a]
		}
	}
	for k := f.n - 2; k >= 0; k-- {
		tail, v := f.row(f.rows, i, k+1), f.normal(k)
		tail.addConjugate(-2, tail.times(v), v)
	}
}
