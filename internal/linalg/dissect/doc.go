// Package dissect finds small sets of nodes that split a graph, recursively, for a
// nested-dissection order. The method is that of Karypis and Kumar, "A fast and high
// quality multilevel scheme for partitioning irregular graphs": shrink the graph
// by matching, separate the smallest, and improve the separator on the way back.
package dissect
