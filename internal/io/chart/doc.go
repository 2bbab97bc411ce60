// Package chart draws a convergence chart as SVG or PNG.
//
// A general plotting library parses its fonts when the process starts, which
// takes longer than a small solve. This package does nothing until it is called.
package chart
