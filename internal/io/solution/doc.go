// Package solution reads and writes solution files, which docs/solutions.md describes.
// It checks names and shapes, and leaves the numbers to the judge.
package solution
