// Package dense holds the solver's dense kernels: matrix products, Cholesky
// factorisation, the symmetric eigenproblem and vector arithmetic. The inner loops
// of package sparse are here too, beside the rest of the assembly.
//
// Matrices are row-major views of slices that the caller owns. The destination
// comes first. A matrix destination must not overlap an operand; an elementwise
// vector destination may be one of its operands. Shapes that do not fit are a
// bug in the caller, and panic.
//
// A threads argument is the most goroutines that a call may use; one or less
// means the caller's alone. Results do not depend on it, nor on scheduling.
// They do depend on the instruction set: see [Level].
package dense

//go:generate go run -C asm . -out ../kernels_amd64.s
