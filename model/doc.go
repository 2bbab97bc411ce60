// Package model states a cone problem in its user's terms: named variables,
// each in a cone; linear rows; cone constraints on affine expressions; a trace;
// and an objective.
//
// Build a problem with [New] and the methods of [Problem], or fill in the
// structs directly. A mistake made while building, such as an index out of
// range, does not panic: the problem remembers it and [Problem.Validate], which
// the solver calls, reports it.
//
// # Expressions
//
// Adding a variable returns a [Vector] or a [Matrix] whose entries are expressions,
// of type [Expr]. All three are immutable: every method returns a new value, and
// numbers that are passed in are copied. Data enter through [Const], [ConstVector],
// [ConstMatrix], [MatrixFrom], [SparseMatrix] and the Dot methods. A long sum takes
// time about in proportion to its terms, whether it is made by [Sum] or by
// e = e.Plus(f) in a loop.
//
// # Functions
//
// An expression may hold convex and concave functions, such as [SumSquares], [Norm1]
// and [GeoMean], composed by the rules of disciplined convex programming. A
// constraint or an objective states them in quadratic terms, rows and cones, with
// helper variables that it lists in [Problem.Auxiliary] and that no result shows. A
// use that is not convex is a mistake, whose message names the expression.
//
// A Problem is built by one goroutine at a time.
//
// # Layout
//
// A vector's entries are numbered from 0. Entry (i, j) of part p of a matrix of
// order n has the index (p*n+i)*n+j. A real matrix has one part; a complex,
// quaternion or octonion one has 2, 4 or 8, the first symmetric and the others
// antisymmetric.
//
// A [Term] names an entry of the upper triangle and multiplies that one number.
// So the entrywise product with a symmetric coefficient C has the term 2*C[i][j]
// for each i < j. Terms that name the same entry add up.
package model
