// Package factored solves large semidefinite problems without forming a matrix.
//
// The problem is in the form of package gram, and a [mwu.Factored] learner plays
// X = VV'. The oracle keeps a multiplier y and a penalty ρ for each row. Its loss
//
//	S = C - Σ (y_k - ρ_k·violation_k) A_k
//
// is the gradient of the augmented Lagrangian in X, and SV is half its gradient in
// V, as in Burer and Monteiro's method. The oracle bends -SV into a preconditioned
// quasi-Newton direction, and finds the best step along it. When V has nearly
// settled, the loss's weights become the multipliers. Where S has a negative
// eigenvalue outside the span of V, the factor gains a column.
//
// docs/large.md describes the method and its limits.
package factored
