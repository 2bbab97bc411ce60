package mwu

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// unitBall is the strategy set of Ball and GradientDescent, and its dimension.
type unitBall int

func newUnitBall(dim int) (unitBall, error) {
	if dim < 1 {
		return 0, fmt.Errorf("mwu: the ball's dimension is %d; it must be at least 1", dim)
	}
	return unitBall(dim), nil
}

// Cost returns the dot product of loss and point.
func (unitBall) Cost(loss, point []float64) float64 { return dense.Dot(loss, point) }

// Best returns the least cost of loss over the unit ball, which is −|loss|.
func (b unitBall) Best(loss []float64) (float64, error) {
	if _, err := checkLoss(loss, int(b)); err != nil {
		return 0, err
	}
	return -floats.Norm(loss, 2), nil
}

// Ball is SCMWU-ball. It plays points of the Euclidean unit ball, and a loss
// costs it the dot product. With L the sum of the losses, its point is
// −tanh(η|L|)·L/|L|. That is SCMWU on a second-order cone, whose trace-one
// slice is a ball, so its bounds are those of rank two in every dimension.
type Ball struct {
	unitBall
	slice  *SCMWU
	lifted []float64 // (0, loss)
	point  []float64
}

// NewBall returns an SCMWU-ball learner in dim dimensions.
func NewBall(dim int, settings Settings) (*Ball, error) {
	ball, err := newUnitBall(dim)
	if err != nil {
		return nil, err
	}
	slice, err := New(eja.SOC(dim+1), settings)
	if err != nil {
		return nil, err
	}
	return &Ball{unitBall: ball, slice: slice, lifted: make([]float64, dim+1), point: make([]float64, dim)}, nil
}

// Play returns this round's point, which the caller must not change.
func (b *Ball) Play() []float64 { return b.point }

// Update charges the point with loss and computes the next point. After an
// error the learner is as it was.
func (b *Ball) Update(loss []float64) error {
	if _, err := checkLoss(loss, len(b.point)); err != nil {
		return err
	}
	copy(b.lifted[1:], loss)
	if err := b.slice.Update(b.lifted); err != nil {
		return err
	}
	dense.Scale(b.point, 2, b.slice.Play()[1:])
	return nil
}

// Regret returns Σ loss·point + |Σ losses|.
func (b *Ball) Regret() float64 { return b.slice.Regret() }

// Bound returns the guarantee on Regret that the Step describes, with r = 2.
func (b *Ball) Bound() float64 { return b.slice.Bound() }
