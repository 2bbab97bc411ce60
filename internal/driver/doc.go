// Package driver runs a solve: it chooses the methods that will play, repeats the
// four steps of package method for each in turn, and has the judge decide the status.
//
// Limits, progress and the best point live here, and in no method.
package driver
