// Package cones is what the solver and the judge know of each cone of package model.
// A cone has one file, which implements Cone, and one entry in the table in cones.go.
//
// A cone's axes are the directions in which it can be stretched, each by itself,
// and stay the same cone: the entries of an orthant, the two heads of a rotated cone,
// the rows of a matrix, and a second-order cone as a whole. Each entry lies between
// two axes, or on one. To balance a member is to stretch the axes to like sizes.
package cones
