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
	kTrustMin = knob.F("trustmin", 1e-8)
	kTrustMax = knob.F("trustmax", 10)
	kTrustUp  = knob.F("trustup", 5)
	kTrustDn  = knob.F("trustdn", 3)
	kRidge    = knob.F("ridge", 1e-6)
	kFloorW   = knob.F("floorw", 1e-3)
	kCG       = knob.F("cg", 0.1)
	kLSCheap  = knob.F("lscheap", 0.05)
	kLSCostly = knob.F("lscostly", 0.5)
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
	delta := max(o.trust*size, 1e-100)
	o.System.Set(ctx, curvature.Point{
		Learner: o.learner, Free: o.rate[:o.form.Free],
		Trust: delta, Floor: kFloorW * size, Ridge: kRidge * delta,
	})
	o.System.Solve(ctx, o.direction, o.residual, kCG)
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
	dense.Axpy(o.u, step, o.direction)
	o.accept()
	if step < 0.5 {
		o.trust = min(o.trust*kTrustUp, kTrustMax)
	} else if step > 0.9 {
		o.trust = max(o.trust/kTrustDn, kTrustMin)
	}
	return step > 0, nil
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
	if o.costly {
		tolerance = kLSCostly
	}
	start, peak := dense.Dot(o.Point(), o.summed), o.learner.Peak()
	low, high := trial{}, trial{step: math.Inf(1)}
	step := o.firstStep(peak)
	for range trials {
		if err := o.try(ctx, step); err != nil {
			return 0, err
		}
		// rise is 1 where the slope is zero.
		rise := (dense.Dot(o.Point(), o.summed) - start) / o.Decrement
		lift := o.lift(peak)
		if math.Abs(rise-1) <= tolerance && (o.identity == nil || lift < wild || rise < 1) || rise < 1 && step >= kLongest {
			return step, nil
		}
		now := trial{step, math.Log(max(rise, 1e-9) / step)}
		before := low
		if rise < 1 {
			low = now
		} else {
			high = now
		}
		if math.IsInf(high.step, 1) {
			step = min(max(interpolate(before, low, low.step, kLongest), 1.2*step), kLongest)
			continue
		}
		width := high.step - low.step
		if width < 0.02*high.step && rise < 1 {
			return step, nil
		}
		step = interpolate(low, high, low.step+0.02*width, high.step-0.05*width)
		if rise >= 1 && lift > wild {
			// The largest log-weight is convex in the step, so this brings it back in range.
			step = min(step, low.step+width*max(wild/4/lift, 1e-6))
		}
	}
	return low.step, o.try(ctx, low.step)
}

// lift returns how far the last try raised the largest log-weight, before any normalising.
func (o *Oracle) lift(peak float64) float64 { return o.learner.Peak() + o.learner.Shift() - peak }

// firstStep returns 1, or less if that would send a weight of the orthant far past the largest.
func (o *Oracle) firstStep(peak float64) float64 {
	const allowed = 3
	step, f := 1.0, o.form
	gain := o.gain[f.Free : f.Free+f.Orthant]
	for j, l := range o.learner.LogWeights()[:f.Orthant] {
		if room := peak + allowed - l; step*gain[j] > room {
			step = room / gain[j]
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
