// Package ball finds the smallest ball that encloses a set of points, or of balls.
//
// The problem is to minimise R subject to |c − pᵢ| ≤ R − rᵢ, one second-order
// cone for each point. Few of them bind, so [Solve] hands scsolve.Solve a small
// working set, adds the points that its answer leaves outside, and repeats. The
// radius is measured over all points, and the multipliers give a lower bound that
// is computed from the points too.
//
// [Read] reads the points from a table. No function modifies its Points, and equal
// settings give identical bits.
package ball
