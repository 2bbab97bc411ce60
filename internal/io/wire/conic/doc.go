// Package conic translates between package model and the arrays in which SCS and
// CVXPY state a problem:
//
//	minimise x'Px/2 + c'x  subject to  Ax + s = b,  s in K,  lower <= x <= upper
//
// K is the zero cone, an orthant, second-order cones and PSD cones, in that order.
// A PSD cone lists the lower triangle by columns, with the entries off the diagonal
// times √2. The multipliers y lie in the dual of K and satisfy Px + c + A'y = 0,
// but for the share of the bounds.
package conic
