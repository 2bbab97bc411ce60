package standard

import (
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
	"github.com/scsolve/scsolve/model"
)

// Block is one curved cone of K.
type Block struct {
	Cone        model.Cone
	Size, Start int
}

// Of returns the block's part of a vector.
func (b Block) Of(x []float64) []float64 { return x[b.Start : b.Start+b.Cone.Len(b.Size)] }

// Form is a problem in standard form. x holds the free coordinates, then the
// orthant, then the second-order cones, then the matrices. A and C hold both
// triangles of a matrix coefficient, so that plain dot products apply. The rows of
// A are sorted by column.
type Form struct {
	Free, Orthant int
	SOCs          []Block
	Matrices      []Block
	A             *sparse.Matrix
	B, C          []float64

	// The objective gains (x'Px + y'Qy)/2, and the rows Qy, where y holds their
	// multipliers. Each is nil or holds both triangles, and P spans the scalars alone.
	P, Q *sparse.Matrix
}

// Vectors returns the number of coordinates before the first matrix.
func (f *Form) Vectors() int {
	if len(f.Matrices) == 0 {
		return len(f.C)
	}
	return f.Matrices[0].Start
}

// MatrixOf returns the place in Matrices of the block that holds coordinate j.
func (f *Form) MatrixOf(j int) int {
	k, _ := slices.BinarySearchFunc(f.Matrices, j+1, func(b Block, j int) int { return b.Start - j })
	return k - 1
}

// Polyhedral reports that K has no curved cone.
func (f *Form) Polyhedral() bool { return len(f.SOCs)+len(f.Matrices) == 0 }

// Summands returns the algebras of K past its free coordinates. The first is the
// orthant, if that is not empty.
func (f *Form) Summands() []eja.Cone {
	summands := make([]eja.Cone, 0, 1+len(f.SOCs)+len(f.Matrices))
	if f.Orthant > 0 {
		summands = append(summands, eja.Orthant(f.Orthant))
	}
	for _, blocks := range [2][]Block{f.SOCs, f.Matrices} {
		for _, b := range blocks {
			summands = append(summands, cones.Algebra(b.Cone, b.Size))
		}
	}
	return summands
}

// Adjoint sets dst to A'y.
func (f *Form) Adjoint(team dense.Team, dst, y []float64) {
	clear(dst)
	f.A.AddRows(team, dst, y)
}

// TraceTerms calls add with each term of the trace of x.
func (f *Form) TraceTerms(add func(index int, coef float64)) {
	for j := range f.Orthant {
		add(f.Free+j, 1)
	}
	for _, blocks := range [2][]Block{f.SOCs, f.Matrices} {
		for _, b := range blocks {
			cones.TraceTerms(b.Cone, b.Size, func(index int, coef float64) { add(b.Start+index, coef) })
		}
	}
}
