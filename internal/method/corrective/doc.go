// Package corrective is the oracle that answers the learner with a weighted sum
// of rows.
//
// The learner plays x = exp z. The potential tr exp(z + A'u) - b'u is convex in u
// and its gradient is Ax - b, so any direction in which it falls is a summed
// constraint that x violates. [Oracle.Correct] takes Newton's direction and
// charges it to the learner.
//
// [Oracle] serves any objective that its caller charges. [Method] charges a linear
// one in stages. Each starts with the loss η(c - A'y) for a
// guess y, and corrections then restore Ax = b. That is the entropic proximal point
// method: the point minimises c'x plus its divergence from the last, over η.
package corrective
