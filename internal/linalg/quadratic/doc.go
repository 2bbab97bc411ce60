// Package quadratic decides whether a sparse quadratic form is convex, and writes
// one that is as a sum of squares. Both are independent of the variables' units.
package quadratic
