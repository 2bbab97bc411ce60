// Package eja computes in Euclidean Jordan algebras, whose cones of squares
// are the symmetric cones. It has every simple one, and their direct sums.
//
// # Elements
//
// An element is a []float64 of length Dim in natural coordinates, with no
// packing and no factors of √2:
//
//	Cone           Dim  Rank  Element         Trace      Inner
//	Orthant(n)     n    n     x               Σ xᵢ       dot
//	SOC(n)         n    2     (t, u)          2t         2·dot
//	RotatedSOC(n)  n    2     (p, q, u)       √2(p+q)    2·dot
//	PSD(n)         n²   n     rows            Σ Xᵢᵢ      dot
//	Hermitian(n)   2n²  n     2 parts         Σ Xᵢᵢ      dot
//	Quaternion(n)  4n²  n     4 parts         Σ Xᵢᵢ      dot
//	Octonion(n)    8n²  n     8 parts, n ≤ 3  Σ Xᵢᵢ      dot
//	Sum(...)       the summands, one after another
//
// Each part of a matrix is a full n×n matrix, row by row. The first must be
// symmetric and the others antisymmetric; that is not checked.
//
// # Spectra
//
// Every element is Σ λᵢcᵢ for Rank eigenvalues λᵢ and a Jordan frame of
// idempotents cᵢ, and lies in the cone when no eigenvalue is negative. Where
// eigenvalues repeat, one of the many frames is chosen. [Apply], [Exp], [Log],
// [NormalizedExp], [Extremes], [Entropy] and [Divergence] each do one job and
// allocate what they need. In a loop, keep a [Spectrum].
//
// # Conventions
//
// The destination comes first and is supplied by the caller. No slice is kept.
// Functions that return an error check the cone, the lengths and that entries
// are finite; a constructor given an impossible size defers its error to them,
// and to [Validate]. Methods that return none index their arguments as any
// slice is indexed. Equal inputs and thread counts give identical bits.
package eja
