// Package standard turns a problem into the form that the learner plays,
//
//	minimise c'x  subject to  Ax = b,  x in K,
//
// and turns that form's answers back into the user's units and order. On the way
// it presolves, chooses an orientation and scales.
//
// In the primal orientation x holds the user's variables and slacks. In the dual
// orientation x holds the user's multipliers, and the user's point is minus the
// multipliers of Ax = b. The one with fewer rows is taken, because the oracle's
// linear system has one unknown for each.
package standard
