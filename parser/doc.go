// Package parser reads and writes cone problems in five formats: TOML, sparse
// SDPA, the Conic Benchmark Format (CBF), MPS with its quadratic sections (QPS),
// and the CPLEX LP format.
//
// Input may be gzipped, and in UTF-8, UTF-16 or Windows-1252 with any line endings. An
// error names the file and, where there is one, the line. Memory grows with the
// data that a file holds, never with a size that it only declares.
//
// # What a file becomes
//
// An SDPA file states min c'x with Σ F_i x_i - F_0 positive semidefinite. It
// becomes one free variable "x" and a cone constraint for each block, whose
// multipliers are named Y1, Y2, ...
//
// A CBF file gives a variable for each block of VAR (x0, x1, ...) and each matrix
// of PSDVAR (X0, X1, ...). Its linear constraints become rows, in file order, and
// the others cone constraints.
//
// An MPS or LP file gives a variable of size 1 for each column, under the column's
// name, and its rows in file order.
//
// The trace of all four is free.
package parser
