// Package maxcut splits a weighted graph in two so that the edges between the
// sides weigh as much as possible, and bounds how far from the best it is.
//
// With L the graph's Laplacian, [Solve] brackets the relaxation of Goemans and
// Williamson,
//
//	maximise <L/4, X> subject to diag X = 1, X positive semidefinite,
//
// by sketched SCMWU, and rounds its answer to a cut. No n-by-n matrix is formed:
// a round's work, and the memory, grow in proportion to the nodes and edges.
// [Read] takes Gset files, edge lists and Matrix Market files.
package maxcut
