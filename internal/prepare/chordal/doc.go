// Package chordal splits large sparse matrices into small ones that overlap, and
// puts the answers together again.
//
// The entries of a matrix that a problem mentions make a graph. Eliminating its
// nodes in a good order fills it to a chordal graph, whose cliques form a tree.
//
//   - A matrix variable becomes one variable for each clique, with rows that make
//     neighbours in the tree agree. Such pieces can always be completed to a
//     semidefinite matrix (Grone, Johnson, Sá and Wolkowicz).
//   - A matrix inequality becomes one for each clique, with free variables that
//     share out the entries that neighbours have in common (Agler, Helton, McCullough
//     and Rodman). Here it is the multiplier that is completed.
//
// Cliques are merged wherever one matrix is predicted to cost less than two.
package chordal
