// Package iterate holds the iterations that every oracle shares: conjugate
// gradients, the Newton step built on them, and the line search along it.
//
// They see a matrix only through its products, and a function only through its slope.
package iterate
