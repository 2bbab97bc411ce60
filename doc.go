// Package scsolve solves linear, second-order-cone and semidefinite problems,
// and any mix of them, under linear, quadratic or entropy objectives, with
// the Symmetric-Cone Multiplicative Weights Update.
//
// State a problem with package model, or read one with package parser, and call
// [Solve]. A learner from package mwu plays points of the problem's cone, an
// oracle answers with constraints that they violate, and the loop ends in a
// point or in a proof that there is none. [Verify] rechecks either against the
// problem alone. A [Solver] keeps its set-up while the numbers change.
//
// Solve does not modify the problem, keeps no global state, and may run many
// times at once. Equal problems and settings give identical bits, unless a time
// limit or a cancellation cuts in.
package scsolve
