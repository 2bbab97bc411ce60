package corrective

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/iterate"
	"github.com/scsolve/scsolve/internal/method/corrective/curvature"
)

// Aim finds the summed constraint that Newton's method would charge next, to a relative residual of tolerance.
func (o *Oracle) Aim(ctx context.Context, tolerance float64) error {
	o.Counts.Rounds++
	o.setCurvature(ctx, o.trust, dense.MaxAbs(o.Residual))
	o.system.Solve(ctx, o.direction, o.Residual, nil, tolerance)
	o.fall = dense.Dot(o.direction, o.Residual)
	dense.Scale(o.direction, -1, o.direction)
	return ctx.Err()
}

// Correct charges the learner with the constraint that Aim found. It reports false
// if no step along it helps. An error, which is that of ctx unless the numbers
// overflow, leaves the learner with no point.
func (o *Oracle) Correct(ctx context.Context) (bool, error) {
	size := dense.MaxAbs(o.Residual)
	if o.fall <= 0 || math.IsNaN(o.fall) || math.IsInf(o.fall, 0) {
		o.learn(0, size)
		return false, nil
	}
	o.form.Adjoint(o.team(), o.summed, o.direction)
	o.setGain()
	step, err := o.search(ctx)
	if err != nil {
		return false, err
	}
	dense.Axpy(o.Y, step, o.direction)
	o.accept()
	o.learn(step, size)
	return step > 0, nil
}

// search leaves the learner on a step at which the potential's slope is near zero.
func (o *Oracle) search(ctx context.Context) (float64, error) {
	start, peak := dense.Dot(o.Learner.Point(), o.summed), o.Learner.Peak()
	line := o.tuning.Line
	line.First, line.Longest = o.opening, o.longestStep()
	found, err := line.Search(func(step float64) (iterate.Probe, error) {
		err := o.try(ctx, step)
		return iterate.Probe{Rise: (dense.Dot(o.Learner.Point(), o.summed) - start) / o.fall, Lift: o.top() - peak}, err
	})
	if o.opening = 1; o.costly && !found.Shortened {
		o.opening = nextOpening(found.Step, found.Rise)
	}
	return found.Step, err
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

// longestStep returns a step that the best one does not pass. Every weight adds to
// the rise of the slope, so no weight of the orthant may use up all of it.
func (o *Oracle) longestStep() float64 {
	step, f := o.tuning.Line.Longest, o.form
	gain, level := o.gain[f.Free:f.Free+f.Orthant], math.Log(o.fall)
	for j, l := range o.Learner.LogWeights()[:f.Orthant] {
		// The weight's share is exp(l)·(exp(step·d) - 1)·a. The test bounds it without a logarithm.
		if d, a := gain[j], o.summed[f.Free+j]; step*d > 1 && l+step*d+min(a, 40) > level {
			excess := level - l - math.Log(a)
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

// learn adapts to a round that took the step from a residual of that size.
func (o *Oracle) learn(step, size float64) {
	if step < 0.5 {
		o.trust = min(4*o.trust, mostTrust)
	} else if step > 0.9 {
		o.trust = max(o.trust/o.tuning.Relax, leastTrust)
	}
	if dense.MaxAbs(o.Residual) > size/2 {
		o.slow++
	} else {
		o.slow = max(o.slow-0.5, 0)
	}
}

// setCurvature takes the curvature for a residual of that size.
func (o *Oracle) setCurvature(ctx context.Context, trust, size float64) {
	const slowRounds = 3
	delta := max(trust*size, 1e-100)
	o.system.Set(ctx, curvature.Point{
		Learner: o.Learner, Rates: o.Rates, Trust: delta, Floor: o.tuning.Negligible * size,
		Ridge: o.tuning.Ridge * delta * o.Rates.Base, Careful: o.slow >= slowRounds,
	})
}
