package paper

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/mwu"
)

const (
	pointCount    = 1000
	plantedMargin = 0.1
)

// dimensions are those of the paper's balls and data sets.
var dimensions = []int{2, 3, 5, 10}

// dataSet is points that all have the label +1, as the rows of a matrix.
type dataSet struct {
	dim     int
	points  []float64
	planted []float64 // the unit normal that generated them
}

// newDataSet draws a uniform unit normal w and points x uniform in the unit
// ball. It rejects x if |w·x| is under the planted margin, and negates it if
// w·x is negative.
func newDataSet(dim int, rng *rand.Rand) dataSet {
	d := dataSet{dim: dim, planted: onSphere(make([]float64, dim), rng)}
	for x := make([]float64, dim); len(d.points) < pointCount*dim; {
		floats.Scale(math.Pow(rng.Float64(), 1/float64(dim)), onSphere(x, rng))
		if side := floats.Dot(d.planted, x); math.Abs(side) >= plantedMargin {
			d.points = append(d.points, floats.ScaleTo(x, math.Copysign(1, side), x)...)
		}
	}
	return d
}

// margin returns the margin of the hyperplane with the given normal.
func (d dataSet) margin(normal []float64) float64 {
	least := math.Inf(1)
	for i := 0; i < len(d.points); i += d.dim {
		least = min(least, floats.Dot(d.points[i:i+d.dim], normal))
	}
	return least / floats.Norm(normal, 2)
}

// game sets multiplicative weights over the points against SCMWU-ball.
func (d dataSet) game(settings mwu.Settings) (*mwu.Game, error) {
	settings.Threads = 1
	adversary, adversaryErr := mwu.New(eja.Orthant(pointCount), settings)
	classifier, classifierErr := mwu.NewBall(d.dim, settings)
	payoff, payoffErr := mwu.MatrixPayoff(pointCount, d.dim, d.points)
	if err := errors.Join(adversaryErr, classifierErr, payoffErr); err != nil {
		return nil, err
	}
	return mwu.NewGame(adversary, classifier, payoff)
}

// learn plays the paper's game and returns the averaged classifier.
func (d dataSet) learn(rounds int) ([]float64, error) {
	game, err := d.game(mwu.Settings{Step: mwu.Horizon(rounds)})
	if err != nil {
		return nil, err
	}
	for range rounds {
		if err := game.Round(); err != nil {
			return nil, err
		}
	}
	_, normal := game.Strategies()
	return normal, nil
}
