// Package oracle decides whether a cone has a trace-one point that meets a set of
// linear constraints, seeing only one violated constraint at a time. That is the
// method of Arora and Kale, and it serves constraints too many to list: write an
// [Oracle] that finds one which a point violates, and call [Search].
//
// Points and coefficients are laid out as in package eja. A constraint's value is
// their plain dot product, in every cone.
//
// The rounds grow as the inverse square of the tolerance. Where the constraints can
// be listed, scsolve.Solve with its default oracle is far faster.
package oracle
