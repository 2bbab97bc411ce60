// Scsolve solves linear, second-order cone and semidefinite problems by the
// Symmetric-Cone Multiplicative Weights Update.
//
// Usage:
//
//	scsolve FILE                  solve a TOML, SDPA, CBF, MPS or LP problem
//	scsolve verify FILE SOLUTION  recheck a solution against the problem alone
//	scsolve convert IN OUT        write a problem in another format
//	scsolve svm DATA              find the widest margin between two classes
//	scsolve maxcut GRAPH          bound the largest cut, and round one
//	scsolve ball POINTS           find the smallest enclosing ball
//
// Flags stand before or after the files, and --help lists each command's own.
// The exit code is 0 for feasible or optimal, 1 for bad input or a rejected
// solution, 2 for bad usage, 3 for infeasible or unbounded, and 4 for undecided.
package main
