package cones

import (
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/model"
)

// rotated is the cone of (p, q, u) with 2pq >= |u|² and p, q >= 0.
type rotated struct{}

func (rotated) Algebra(size int) eja.Cone          { return eja.RotatedSOC(size) }
func (rotated) Summand(size int) (model.Cone, int) { return model.RotatedSOC, size }
func (rotated) Axes(int) int                       { return 2 }
func (rotated) Head(_, axis int) (int, float64)    { return axis, math.Sqrt2 }
func (rotated) Weight() float64                    { return 2 }

func (rotated) Place(_, index int) (i, j int) {
	if index < 2 {
		return index, index
	}
	return 0, 1
}

func (rotated) Least(x []float64) (float64, bool) {
	return (x[0]+x[1])/math.Sqrt2 - math.Hypot((x[0]-x[1])/math.Sqrt2, Norm(x[2:])), true
}
