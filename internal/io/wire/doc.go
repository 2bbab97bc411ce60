// Package wire carries problems and answers over a pair of pipes, in the binary
// form that docs/wire.md defines. It is how the Python package reaches the solver.
//
// Nothing is allocated on the word of a size alone: a frame's buffer grows as its
// bytes arrive, and an array must lie inside its frame.
package wire
