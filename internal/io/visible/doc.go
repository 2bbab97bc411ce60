// Package visible parts what a user sees of a problem and its answer from what
// belongs to the helpers that [model.Auxiliary] lists, and joins the two again.
//
// The helpers' share of an answer is one list of numbers: the values of their
// variables, their part of the ray, their rows' multipliers together, and their
// cones' multipliers. Each item comes after its length, which is negative for a factor.
package visible
