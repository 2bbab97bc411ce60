// Package mwu does online linear optimisation over symmetric cones, after
// Canyakmaz, Lin, Piliouras and Varvitsiotis, "Multiplicative updates for
// online convex optimization over symmetric cones".
//
// Each round a [Learner] plays a point and is shown a loss. Its regret is what
// it has paid beyond the best fixed point in hindsight, and its bound is what
// theory guarantees of that regret, against any adversary.
//
//	Learner          Points                   Bound with the Horizon step
//	SCMWU            trace one, in any cone   2√(T ln rank)
//	Ball             the Euclidean unit ball  2√(T ln 2)
//	GradientDescent  the Euclidean unit ball  √T
//
// [Settings] gives any of them a [Fixed], [Horizon], [Doubling] or [Adaptive]
// step, and makes it optimistic. A [Game] sets two learners against each other
// and brackets the value of a zero-sum game.
//
// Four more learners drive the solver, on steps that their caller chooses.
// [Proximal] lets it try a step before taking it, and measures regret on request.
// [Recentred] takes each step in the frame where its own point is the identity.
// [Sketch] and [Factored] play a thin factor of a PSD matrix that is too large to hold.
//
// # Conventions
//
// Points and losses on a cone are laid out as in package eja, and priced by
// the cone's inner product. Learners minimise: negate a gain. The bounds assume
// that no loss has a norm above Settings.Width, and Update refuses one that has
// with [ErrWidth]. A learner copies what it needs of a loss, and owns the slices
// that it returns. Learners and games are not safe for concurrent use.
package mwu
