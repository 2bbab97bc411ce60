// Package method says what the driver asks of a method, which is a learner from
// package mwu paired with an oracle. The packages under it hold one method each.
//
// The driver repeats four steps: the learner plays, the judge looks at what it
// played, the oracle responds, and the learner updates. Limits, progress and the
// best point are the driver's business, and only the judge decides a status.
package method
