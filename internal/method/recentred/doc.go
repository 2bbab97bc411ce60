// Package recentred is the method of the learner that takes each step in the frame
// where its own point is the identity, and the oracle that answers it.
//
// The form and its dual are joined in one homogeneous problem, with one more weight τ.
// The start's residuals r and d enter times σ:
//
//	Ax + Qy = τb - σr,   A'y + s - Px = τc - σd,   ⟨x, s⟩ + τκ = σφ,
//
// where φ is linear in (x, y, τ). As σ falls, either τ stays, and x/τ is optimal, or it
// vanishes, and y or x is a proof.
//
// Seen through the learner's map T, a pair is x̂ = T⁻¹x and ŝ = T*s. The oracle finds
// the pair that meets the equations and has a given total x̂ + ŝ, at first 2e. With
// g = (x̂ - ŝ)/2 and α the mean product of the two, the loss is -asinh(g/√α): a
// function of a weighted sum of the rows and the cost.
package recentred
