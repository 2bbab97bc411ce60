// Package curvature solves the corrective oracle's Newton system
//
//	(A W A' + R) d = r,
//
// where W is the derivative of the learner's point in its loss and R is a small
// diagonal. In the frame of the point, with log-weights l, W scales the Peirce
// component (a, b) by
//
//	(exp l_a - exp l_b) / (l_a - l_b) + δ g_a g_b,   g = 1 / (1 + max(0, ln δ - l)).
//
// The first term is exact. The second is a trust region: a weight far under δ has
// no curvature of its own, and without it a step would lift that weight far past
// the others.
//
// Every solve is by conjugate gradients. The preconditioner is the diagonal (or,
// for rows that cover a matrix, one that is diagonal in its frame), an earlier
// Cholesky factor or a new one, dense or sparse: the cheaper kind is tried until it
// has cost a share of a new factor.
package curvature
