// Package gram restates a problem as linear rows on one real semidefinite matrix,
// the Gram matrix X = VV' of the rows of a factor, and carries answers both ways.
//
// Each of the problem's cones takes a run of the factor's rows:
//
//	PSD         its own factor
//	Hermitian   P above Q, for the matrix (P+iQ)(P+iQ)*
//	SOC         (tr X, 2X₀₁, 2X₀₂, ...)
//	RotatedSOC  (X₀₀, (tr X - X₀₀)/2, X₀₁, X₀₂, ...)
//	a scalar    its bound plus or minus a diagonal entry; if free, a difference of two
//
// A problem whose matrices are all inequalities is read through its dual, so that
// X holds their multipliers. Nothing here takes more memory than the problem's
// terms and the factor do.
package gram
