// Package par runs the parts of a job on a process-wide pool of workers.
//
// The solver forks and joins thousands of times a second, often over a few
// microseconds of work, so workers spin for a short while before they park.
// One job holds the pool at a time. A job that finds it taken, because it is
// nested in another or belongs to another solve, runs on its caller alone.
//
// Which goroutine runs a part is left to chance. For repeatable results, let a
// part write only what it owns, and combine the parts in order afterwards.
package par
