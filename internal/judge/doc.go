// Package judge judges an answer against a problem's original data. It decides
// every status, for the solver and for Verify alike, and knows nothing of how the
// answer was found. docs/verdict.md states the rule. Each test is written so that a
// NaN fails it.
//
// For the objective c (negated if it is maximised), rows a_i and cone constraints
// G_k x + h_k, multipliers y and Z leave the reduced cost
//
//	s = c - Σ y_i a_i - Σ G_k' Z_k,
//
// where a quadratic function counts as its tangent at the point. The multipliers of
// bounds and of the trace are not part of an answer: the best ones follow from s.
//
// Every sum is kept with its size, which is the sum of the magnitudes of its terms.
package judge
