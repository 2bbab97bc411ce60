// Package sketched solves large sparse semidefinite programs whose constraints
// fix the diagonal,
//
//	minimise <C, X> subject to diag X = b, X positive semidefinite,
//
// without forming X. A [mwu.Sketch] plays a thin factor of X, and an oracle
// answers with multipliers y. Scaling the factor's rows gives a feasible point,
// and lowering y until C - Diag y is semidefinite gives a bound.
// docs/maxcut.md describes the method.
package sketched
