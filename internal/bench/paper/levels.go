package paper

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/scsolve/scsolve/eja"
)

// sliceRadius is the radius of the trace-one slice of a second-order cone.
const sliceRadius = 0.5

// sliceFunction is a convex function on the trace-one slice of SOC(3).
type sliceFunction func(u plotter.XY) (float64, error)

// levelCurves draws the negative entropy, and the divergence from one point.
func (s *study) levelCurves() error {
	cone, anchor := eja.SOC(3), plotter.XY{X: 0.21, Y: 0.28}
	lift := func(u plotter.XY) []float64 { return []float64{sliceRadius, u.X, u.Y} }
	left, err := levelPanel("Negative entropy", plotter.XY{}, []float64{-0.67, -0.6, -0.5, -0.4, -0.3, -0.15},
		func(u plotter.XY) (float64, error) {
			entropy, err := eja.Entropy(cone, lift(u))
			return -entropy, err
		})
	if err != nil {
		return err
	}
	right, err := levelPanel("Divergence from (0.21, 0.28)", anchor, []float64{0.02, 0.1, 0.2, 0.4, 0.6, 0.9, 1.2, 1.6},
		func(u plotter.XY) (float64, error) { return eja.Divergence(cone, lift(u), lift(anchor)) })
	if err != nil {
		return err
	}
	return s.save("levels.png", []*plot.Plot{left, right}, 2, 310, 319)
}

// levelPanel draws level curves of f, which is least at the centre. Each is
// labelled where it crosses the ray toward the lower left.
func levelPanel(title string, centre plotter.XY, levels []float64, f sliceFunction) (*plot.Plot, error) {
	p, rim := newPanel(title, "", ""), circle(sliceRadius)
	addLine(p, "", rim, black, 1)
	addDots(p, plotter.XYs{centre}, orange, 3)
	var labels plotter.XYLabels
	for _, level := range levels {
		var arc plotter.XYs
		for i, end := range rim {
			point, found, err := crossing(f, level, centre, end)
			if err != nil {
				return nil, err
			}
			if found {
				arc = append(arc, point)
			}
			if found && i == len(rim)*13/20 {
				labels.XYs, labels.Labels = append(labels.XYs, point), append(labels.Labels, fmt.Sprint(level))
			}
			if len(arc) > 0 && (!found || i == len(rim)-1) {
				addLine(p, "", arc, blue, 0.8)
				arc = nil
			}
		}
	}
	text, err := plotter.NewLabels(labels)
	if err != nil {
		return nil, err
	}
	for i := range text.TextStyle {
		text.TextStyle[i].Font.Size = 8
		text.TextStyle[i].Rotation, text.TextStyle[i].XAlign = -math.Pi/5, -0.5
	}
	p.Add(text)
	return p, nil
}

// crossing bisects the segment from inside to outside for the point where f
// reaches level, if it does.
func crossing(f sliceFunction, level float64, inside, outside plotter.XY) (point plotter.XY, found bool, err error) {
	for range 14 {
		point = plotter.XY{X: (inside.X + outside.X) / 2, Y: (inside.Y + outside.Y) / 2}
		value, err := f(point)
		if err != nil {
			return point, false, err
		}
		if value < level {
			inside = point
		} else {
			outside, found = point, true
		}
	}
	return point, found, nil
}
