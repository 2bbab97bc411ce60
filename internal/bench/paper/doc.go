// Package paper repeats the experiments of Canyakmaz, Lin, Piliouras and
// Varvitsiotis, "Multiplicative updates for online convex optimization over
// symmetric cones". It is the body of the command scbench paper.
//
// Every trial draws from a random stream of its own, so the results depend on
// the seed and not on the number of threads.
package paper
