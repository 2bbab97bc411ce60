package corrective

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/curvature"
	"github.com/scsolve/scsolve/internal/dense"
	"github.com/scsolve/scsolve/internal/knob"
)

var (
	kTrust0   = knob.F("trust0", 1e-2)
	kTrustMin = knob.F("trustmin", 1e-3)
	kTrustMax = knob.F("trustmax", 10)
	kTrustUp  = knob.F("trustup", 5)
	kTrustDn  = knob.F("trustdn", 3)
	kRidge    = knob.F("ridge", 1e-6)
	kFloorW   = knob.F("floorw", 1e-3)
	kCG       = knob.F("cg", 0.1)
	kLSCheap  = knob.F("lscheap", 0.05)
	kLSCostly = knob.F("lscostly", 0.5)
	kOpen     = knob.F("open", 1.7)
	kLSAbove  = knob.F("lsabove", 3)
	kLSBack   = knob.F("lsback", 0.8)
	kSlow     = knob.F("slow", 3)
	kLongest  = knob.F("longest", 4)
)

// Correct plays one round: it charges the learner with the summed constraint that
// Newton's method finds. It reports false if no step along it helps. An error,
// which is that of ctx unless the numbers overflow, leaves the learner with no point.
func (o *Oracle) Correct(ctx context.Context) (bool, error) {
	size := maxAbs(o.residual)
	if size == 0 {
		return false, nil
	}
	o.Counts.Rounds++
	o.setCurvature(ctx, size)
	o.System.Solve(ctx, o.direction, o.residual, nil, kCG)
	if err := ctx.Err(); err != nil {
		return false, err
	}
	o.Decrement, o.Length = dense.Dot(o.direction, o.residual), 0
	if o.Decrement <= 0 || math.IsNaN(o.Decrement) || math.IsInf(o.Decrement, 0) {
		o.trust = min(o.trust*kTrustUp, kTrustMax)
		return false, nil
	}
	dense.Scale(o.direction, -1, o.direction)
	o.form.Adjoint(o.summed, o.direction)
	o.setGain()
	step, err := o.search(ctx)
	if err != nil {
		return false, err
	}
	o.Length = step
	dense.Axpy(o.y, step, o.direction)
	o.accept()
	if maxAbs(o.residual) > 0.5*size {
		o.slow++
	} else {
		o.slow = max(o.slow-0.5, 0)
	}
	if step < 0.5 {
		o.trust = min(o.trust*kTrustUp, kTrustMax)
	} else if step > 0.9 {
		o.trust = max(o.trust/kTrustDn, kTrustMin)
	}
	return step > 0, nil
}

// setCurvature takes the curvature for a round in which weights under size do not matter.
func (o *Oracle) setCurvature(ctx context.Context, size float64) {
	delta := max(o.trust*size, 1e-100)
	o.System.Set(ctx, curvature.Point{
		Learner: o.learner, Free: o.rate[:o.form.Free],
		Trust: delta, Floor: kFloorW * size, Ridge: kRidge * delta, Careful: o.slow >= kSlow,
	})
}

// trial is a step along the direction, with the log of the potential's mean
// curvature up to there, in units in which the slope starts at -1.
type trial struct{ step, bend float64 }

// search returns a step at which the potential's slope is near zero, and leaves
// the learner on it. The slope grows like an exponential, so its logarithm is
// what is interpolated.
func (o *Oracle) search(ctx context.Context) (float64, error) {
	const trials, wild = 30, 12
	tolerance := kLSCheap
	above := tolerance
	if o.costly {
		tolerance, above = kLSCostly, kLSAbove
	}
	start, peak := dense.Dot(o.Point(), o.summed), o.learner.Peak()
	low, high := trial{}, trial{step: math.Inf(1)}
	longest := o.longestStep()
	step, lows := min(o.opening, longest), 0
	o.opening = 1
	for range trials {
		if err := o.try(ctx, step); err != nil {
			return 0, err
		}
		// rise is 1 where the slope is zero.
		rise := (dense.Dot(o.Point(), o.summed) - start) / o.Decrement
		lift := o.lift(peak)
		if rise <= 1+above && rise >= 1-tolerance && (o.identity == nil || lift < wild || rise < 1) || rise < 1 && step >= longest {
			if !math.IsInf(high.step, 1) {
			} else if o.costly && rise < 0.8 {
				o.opening = min(step*kOpen, 2.5)
			} else if o.costly && rise < 1.1 && step > 1 {
				o.opening = max(1, step*0.8)
			}
			return step, nil
		}
		now := trial{step, math.Log(max(rise, 1e-9) / step)}
		before, over := low, high
		if rise < 1 {
			low, lows = now, max(lows, 0)+1
		} else {
			high, lows = now, min(lows, 0)-1
			if o.costly {
				tolerance = kLSBack
			}
		}
		if math.IsInf(high.step, 1) {
			step = min(max(interpolate(before, low, low.step, longest), 1.2*step), longest)
			continue
		}
		width := high.step - low.step
		if width < 0.02*high.step && rise < 1 {
			return step, nil
		}
		step = interpolate(low, high, low.step+0.02*width, high.step-0.05*width)
		if lows > 0 && !math.IsInf(over.step, 1) {
			step = max(step, low.step+width*min(0.25*float64(lows), 0.5))
		}
		if lows < -1 {
			step = max(step, interpolate(over, high, low.step+0.02*width, high.step-0.05*width))
		}
		if rise >= 1 && lift > wild {
			// The largest log-weight is convex in the step, so this brings it back in range.
			step = min(step, low.step+width*max(wild/4/lift, 1e-6))
		}
	}
	return low.step, o.try(ctx, low.step)
}

// lift returns how far the last try raised the largest log-weight, before any normalising.
func (o *Oracle) lift(peak float64) float64 { return o.learner.Peak() + o.learner.Shift() - peak }

// longestStep returns a step that the best one does not pass. Every weight adds to
// the rise of the slope, so no weight of the orthant may use up all of it.
func (o *Oracle) longestStep() float64 {
	step, f := kLongest, o.form
	gain, level := o.gain[f.Free:f.Free+f.Orthant], math.Log(o.Decrement)
	for j, l := range o.learner.LogWeights()[:f.Orthant] {
		// The weight's share is exp(l)·(exp(step·d) - 1)·d, and ln d < step·d.
		if d := gain[j]; step*d > 1 && l+step*d+min(d, 40) > level {
			excess := level - l - math.Log(d)
			if excess < 30 {
				excess = math.Log1p(math.Exp(excess))
			}
			step = min(step, excess/d)
		}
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
		if t := math.Sqrt(least * most); a.bend+slope*(t-a.step)+math.Log(t) < 0 {
			least = t
		} else {
			most = t
		}
	}
	return most
}
