package cones

import (
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// secondOrder is the cone of (t, u) with t >= |u|.
type secondOrder struct{}

func (secondOrder) Algebra(size int) eja.Cone          { return eja.SOC(size) }
func (secondOrder) Summand(size int) (model.Cone, int) { return model.SOC, size }
func (secondOrder) Axes(int) int                       { return 1 }
func (secondOrder) Head(_, _ int) (int, float64)       { return 0, 2 }
func (secondOrder) Place(_, _ int) (i, j int)          { return 0, 0 }
func (secondOrder) Weight() float64                    { return 2 }
func (secondOrder) Least(x []float64) (float64, bool)  { return x[0] - Norm(x[1:]), true }

// Norm returns the Euclidean norm, also where its square is out of range.
func Norm(x []float64) float64 {
	if square := dense.Dot(x, x); square > 1e-280 && square < 1e280 {
		return math.Sqrt(square)
	}
	sum := 0.0
	for _, v := range x {
		sum = math.Hypot(sum, v)
	}
	return sum
}
