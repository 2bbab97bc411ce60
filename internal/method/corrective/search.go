package corrective

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// trial is a step along the direction, with the log of the potential's mean
// curvature up to there, in units in which the slope starts at -1.
type trial struct{ step, bend float64 }

// wildLift is the rise of the largest log-weight past which the slope says little.
const wildLift = 12

// search returns a step at which the potential's slope, at first -fall, is near
// zero, and leaves the learner on it. The slope grows like an exponential, so its
// logarithm is what is interpolated.
func (o *Oracle) search(ctx context.Context, fall float64) (float64, error) {
	const trials = 30
	start, peak := dense.Dot(o.Point(), o.summed), o.learner.Peak()
	longest := o.longestStep(fall)
	b := bracket{high: trial{step: math.Inf(1)}}
	step, under := min(o.opening, longest), o.under
	o.opening = 1
	for range trials {
		if err := o.try(ctx, step); err != nil {
			return 0, err
		}
		rise := (dense.Dot(o.Point(), o.summed) - start) / fall // 1 where the slope is zero
		lift := o.lift(peak)
		short := rise < 1
		if short && (rise >= 1-under || step >= longest) || !short && rise <= 1+o.over && lift < wildLift {
			if o.costly && b.open() {
				o.opening = nextOpening(step, rise)
			}
			return step, nil
		}
		b.add(trial{step, math.Log(max(rise, 1e-9) / step)}, short)
		if b.open() {
			step = min(max(interpolate(b.replaced, b.low, step, longest), 1.2*step), longest)
			continue
		}
		if short && b.width() < 0.02*b.high.step {
			return step, nil
		}
		step, under = b.next(), o.backtracking
		if !short && lift > wildLift {
			// The largest log-weight is convex in the step, so this brings it back in range.
			step = min(step, b.low.step+b.width()*max(mostLift/lift, 1e-6))
		}
	}
	return b.low.step, o.try(ctx, b.low.step)
}

// nextOpening returns the first step to try in the next round. While weights are
// far too large, Newton's step lowers them by only a factor e each time.
func nextOpening(step, rise float64) float64 {
	switch {
	case rise < 0.8:
		return min(1.7*step, 2.5)
	case rise < 1.1:
		return max(0.8*step, 1)
	}
	return 1
}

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

// lift returns how far the last try raised the largest log-weight, before any normalising.
func (o *Oracle) lift(peak float64) float64 { return o.learner.Peak() + o.learner.Shift() - peak }

// longestStep returns a step that the best one does not pass. Every weight adds to
// the rise of the slope, so no weight of the orthant may use up all of it.
func (o *Oracle) longestStep(fall float64) float64 {
	step, f := o.longest, o.form
	gain, level := o.gain[f.Free:f.Free+f.Orthant], math.Log(fall)
	for j, l := range o.learner.LogWeights()[:f.Orthant] {
		// The weight's share is exp(l)·(exp(step·d) - 1)·d. The test bounds it without a logarithm.
		if d := gain[j]; step*d > 1 && l+step*d+min(d, 40) > level {
			excess := level - l - math.Log(d)
			if excess < 30 {
				excess = math.Log1p(math.Exp(excess))
			}
			if excess > 0 {
				step = min(step, excess/d)
			}
		}
	}
	return step
}
