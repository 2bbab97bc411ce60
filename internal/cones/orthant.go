package cones

import (
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/model"
)

// orthant is the cone of nonnegative vectors.
type orthant struct{}

func (orthant) Algebra(size int) eja.Cone          { return eja.Orthant(size) }
func (orthant) Summand(size int) (model.Cone, int) { return model.NonNeg, size }
func (orthant) Axes(size int) int                  { return size }
func (orthant) Head(_, axis int) (int, float64)    { return axis, 1 }
func (orthant) Place(_, index int) (i, j int)      { return index, index }
func (orthant) Weight() float64                    { return 1 }
func (orthant) Least(x []float64) (float64, bool)  { return slices.Min(x), true }
