// Package neon writes the arm64 kernels, for which avo has no back end. Vectors
// hold two numbers. A load of one clears the other lane, so the same arithmetic
// serves the odd element at the end of a row.
package neon
