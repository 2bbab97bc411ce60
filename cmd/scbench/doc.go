// Scbench runs the project's experiments.
//
// Usage:
//
//	scbench paper [flags]                       redraw the paper's figures and recompute its tables
//	scbench compare [flags] [FILE | FOLDER]...  time scsolve against the installed exact solvers
//
// Each command lists its flags with --help. The exit code is 0 on success, 2 for
// an unknown command or a misuse of compare, and 1 for any other error.
package main
