package ball

import (
	"errors"
	"fmt"
	"math"
)

// Points is a set of points, or of balls, in one dimension.
type Points struct {
	Dim    int
	Coords []float64 // Dim numbers for each point, one point after another
	Radii  []float64 // one for each point, or nil if all are zero

	// Notes lists what Read guessed about the file, for its user to check.
	Notes []string
}

// Len returns the number of points.
func (p *Points) Len() int {
	if p.Dim < 1 {
		return 0
	}
	return len(p.Coords) / p.Dim
}

func (p *Points) at(i int) []float64 { return p.Coords[i*p.Dim : (i+1)*p.Dim] }

func (p *Points) radius(i int) float64 {
	if p.Radii == nil {
		return 0
	}
	return p.Radii[i]
}

// maxCoordinate keeps the distance between any two points finite.
const maxCoordinate = 1e300

// validate returns the first fault. Points are numbered from 1.
func (p *Points) validate() error {
	switch {
	case p == nil || len(p.Coords) == 0:
		return errors.New("ball: there are no points")
	case p.Dim < 1 || len(p.Coords)%p.Dim != 0:
		return fmt.Errorf("ball: %d coordinates do not make points of dimension %d", len(p.Coords), p.Dim)
	case p.Radii != nil && len(p.Radii) != p.Len():
		return fmt.Errorf("ball: there are %d radii for %d points", len(p.Radii), p.Len())
	}
	for i, v := range p.Coords {
		if !(math.Abs(v) <= maxCoordinate) {
			return fmt.Errorf("ball: coordinate %d of point %d is %v, not a number of size at most %v", i%p.Dim+1, i/p.Dim+1, v, maxCoordinate)
		}
	}
	for i, r := range p.Radii {
		if !(r >= 0 && r <= maxCoordinate) {
			return fmt.Errorf("ball: the radius of point %d is %v, not a number from 0 to %v", i+1, r, maxCoordinate)
		}
	}
	return nil
}
