// Package system is the linear system of the recentred oracle. For the learner's
// point w and H = P(w), it finds the changes that meet
//
//	A δx + Q δy = r,    (H⁻¹ + P) δx - A'δy = q,
//
// where H⁻¹ is zero on free coordinates.
//
// Most columns are eliminated, which leaves AHA' + Q on the rows. A column that has
// no weight, is coupled by P, or would fill that matrix stays as a node with a
// negative pivot, so the matrix runs from the normal equations to the augmented
// system. Rows that only bound one column are eliminated by formula.
package system
