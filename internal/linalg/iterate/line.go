package iterate

import "math"

// Line searches along a direction of descent for the least value of a convex sum of exponentials.
type Line struct {
	First, Longest float64 // steps
	// A step is taken if the slope there, over the magnitude of the first, is between
	// -Under and Over. Once a step has been too long, Backtracking replaces Under.
	Under, Over, Backtracking float64
}

// Probe describes the function at a step.
type Probe struct {
	Rise float64 // of the slope since step 0, over its first magnitude; so 1 at the least value
	Lift float64 // the rise of the largest exponent
}

// Found is the end of a search.
type Found struct {
	Probe
	Step      float64
	Shortened bool // some step was too long
}

const (
	// MostLift is a rise of the largest exponent that Newton's method undoes in a step or two.
	MostLift = 3
	// wildLift is the rise past which the slope says little.
	wildLift = 12
)

// Search returns a step at which the slope is near zero. It is the last one probed.
// The slope grows like an exponential, so its logarithm is what is interpolated.
func (l Line) Search(probe func(step float64) (Probe, error)) (Found, error) {
	const trials = 30
	b := bracket{high: trial{step: math.Inf(1)}}
	step, under := min(l.First, l.Longest), l.Under
	for range trials {
		p, err := probe(step)
		short := p.Rise < 1
		if err != nil || short && (p.Rise >= 1-under || step >= l.Longest) || !short && p.Rise <= 1+l.Over && p.Lift < wildLift {
			return Found{p, step, !b.open()}, err
		}
		b.add(trial{step, math.Log(max(p.Rise, 1e-9) / step)}, short)
		if b.open() {
			step = min(max(interpolate(b.replaced, b.low, step, l.Longest), 1.2*step), l.Longest)
			continue
		}
		if short && b.width() < 0.02*b.high.step {
			return Found{p, step, true}, nil
		}
		step, under = b.next(), l.Backtracking
		if !short && p.Lift > wildLift {
			// The largest exponent is convex in the step, so this brings it back in range.
			step = min(step, b.low.step+b.width()*max(MostLift/p.Lift, 1e-6))
		}
	}
	p, err := probe(b.low.step)
	return Found{p, b.low.step, true}, err
}

// trial is a step along the direction, with the log of the function's mean
// curvature up to there, in units in which the slope starts at -1.
type trial struct{ step, bend float64 }

// bracket holds a step that is too short and one that is too long.
type bracket struct {
	low, high, replaced trial
	run                 int // how many trials in a row were short, or minus how many were long
}

func (b *bracket) open() bool     { return math.IsInf(b.high.step, 1) }
func (b *bracket) width() float64 { return b.high.step - b.low.step }

func (b *bracket) add(t trial, short bool) {
	if short {
		b.replaced, b.low, b.run = b.low, t, max(b.run, 0)+1
	} else {
		b.replaced, b.high, b.run = b.high, t, min(b.run, 0)-1
	}
}

// next interpolates. The bend is convex, so a chord falls short; after repeats on
// one side, the step is pushed on.
func (b *bracket) next() float64 {
	least, most := b.low.step+0.02*b.width(), b.high.step-0.05*b.width()
	step := interpolate(b.low, b.high, least, most)
	if b.run > 0 {
		return max(step, b.low.step+b.width()*min(0.25*float64(b.run), 0.5))
	}
	if b.run < -1 {
		return max(step, interpolate(b.replaced, b.high, least, most))
	}
	return step
}

// interpolate returns the step in [least, most] at which the slope is zero, if the
// bend is linear through a and b.
func interpolate(a, b trial, least, most float64) float64 {
	slope := (b.bend - a.bend) / (b.step - a.step)
	if math.IsNaN(slope) || math.IsInf(slope, 0) {
		return (least + most) / 2
	}
	for range 12 {
		if t := math.Sqrt(least) * math.Sqrt(most); a.bend+slope*(t-a.step)+math.Log(t) < 0 {
			least = t
		} else {
			most = t
		}
	}
	return most
}
