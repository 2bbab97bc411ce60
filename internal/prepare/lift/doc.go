// Package lift restates a problem with only the terms that a method
// knows, and carries answers between the two statements.
//
// A quadratic row |Fx|² + a·x <= b becomes the rotated cone
//
//	((b - a·x)/s, s/2, Fx)
//
// for a scale s. If (α, β, w) is the cone's multiplier, the row's is -α/s, and
// w = -2(α/s)Fx at the point x where the row is linearised. An outer term v'Xv
// becomes a term for each entry of X.
package lift
