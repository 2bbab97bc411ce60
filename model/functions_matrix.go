package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// MaxEigenvalue returns the largest eigenvalue of a symmetric affine matrix, which is convex.
func MaxEigenvalue(m Matrix) Expr { return eigenvalue("lambda_max", convex, m) }

// MinEigenvalue returns the least eigenvalue of a symmetric affine matrix, which is concave.
func MinEigenvalue(m Matrix) Expr { return eigenvalue("lambda_min", concave, m) }

func eigenvalue(name string, shape curvature, m Matrix) Expr {
	if err := m.checkSquare(); err != nil {
		return mistake("%s: %w", name, err)
	}
	n, a := m.rows, &atom{name: name, shape: shape}
	a.bound = func(l *lowering) Expr {
		t := l.helper()
		l.requireCone(l.matrixCone(a, Matrix{rows: n, cols: n, entry: func(i, j int) Expr {
			if i == j {
				return t.Minus(a.args[i*n+j]).Times(float64(shape))
			}
			return a.args[i*n+j].Times(-float64(shape))
		}}))
		return t
	}
	return a.applyToMatrix(m, func(x *mat.Dense) Expr {
		if !mat.EqualApprox(x, x.T(), asymmetry*mat.Norm(x, math.Inf(1))) {
			return mistake("%s: the matrix is not symmetric", name)
		}
		var eigen mat.EigenSym
		if !eigen.Factorize(mat.NewSymDense(n, x.RawMatrix().Data), false) {
			return mistake("%s: the eigenvalues do not converge", name)
		}
		if shape == convex {
			return Const(slices.Max(eigen.Values(nil)))
		}
		return Const(slices.Min(eigen.Values(nil)))
	})
}

// SpectralNorm returns the largest singular value of an affine matrix, which is convex.
func SpectralNorm(m Matrix) Expr {
	return singular("spectral_norm", m, floats.Max, func(l *lowering) (Expr, func(i, j int) Expr) {
		t := l.helper()
		return t, func(i, j int) Expr {
			if i == j {
				return t
			}
			return Expr{}
		}
	})
}

// NuclearNorm returns the sum of the singular values of an affine matrix, which is convex.
func NuclearNorm(m Matrix) Expr {
	return singular("nuclear_norm", m, floats.Sum, func(l *lowering) (Expr, func(i, j int) Expr) {
		n := m.rows + m.cols
		corners := makeMatrix(n, n, func(i, j int) Expr {
			if i <= j && (j < m.rows || i >= m.rows) {
				return l.helper()
			}
			return Expr{}
		})
		return corners.Trace().Times(0.5), corners.entry
	})
}

// singular returns a norm of the singular values, as the least bound with which
// [U m; m' V] is PSD. corners gives that bound, and the upper triangles of U and V.
func singular(name string, m Matrix, norm func([]float64) float64, corners func(*lowering) (Expr, func(i, j int) Expr)) Expr {
	a := &atom{name: name, shape: convex, sign: neverNegative}
	a.bound = func(l *lowering) Expr {
		bound, corner := corners(l)
		l.requireCone(l.matrixCone(a, Matrix{rows: m.rows + m.cols, cols: m.rows + m.cols, entry: func(i, j int) Expr {
			if i, j = min(i, j), max(i, j); i < m.rows && j >= m.rows {
				return a.args[i*m.cols+j-m.rows]
			}
			return corner(i, j)
		}}))
		return bound
	}
	return a.applyToMatrix(m, func(x *mat.Dense) Expr {
		var svd mat.SVD
		if !svd.Factorize(x, mat.SVDNone) {
			return mistake("%s: the singular values do not converge", name)
		}
		return Const(norm(svd.Values(nil)))
	})
}

func (a *atom) applyToMatrix(m Matrix, value func(*mat.Dense) Expr) Expr {
	v := m.Flatten()
	if v.name = m.name; v.err == nil && v.size == 0 {
		return mistake("%s needs at least one entry", a.name)
	}
	return a.apply(v, func(x []float64) Expr { return value(mat.NewDense(m.rows, m.cols, x)) })
}
