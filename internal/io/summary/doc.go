// Package summary holds the JSON fields that the answers of svm, maxcut and ball
// share with those of a solve, so that a script can read them all alike.
package summary
