// Package sparse holds the sparse kernels: matrices in compressed rows, the
// factorisation of quasi-definite matrices under a fill-reducing order, the product
// of a matrix with a tall block, and bounds on the least eigenvalue.
//
// Destinations come first and may not alias sources. Indices out of range are
// the caller's bug, and the kernels do not all check for them: see [Matrix.Check].
// Results do not depend on the number of threads.
// A [Matrix] may be read by many goroutines at once; the other types own
// scratch space and serve one at a time.
package sparse
