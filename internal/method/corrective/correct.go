package corrective

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method/corrective/curvature"
)

// Aim finds the summed constraint that Newton's method would charge next.
func (o *Oracle) Aim(ctx context.Context) error {
	o.Counts.Rounds++
	o.setCurvature(ctx, o.trust, maxAbs(o.residual))
	o.system.Solve(ctx, o.direction, o.residual, nil, correctionTolerance)
	o.fall = dense.Dot(o.direction, o.residual)
	dense.Scale(o.direction, -1, o.direction)
	return ctx.Err()
}

// Correct charges the learner with the constraint that Aim found. It reports false
// if no step along it helps. An error, which is that of ctx unless the numbers
// overflow, leaves the learner with no point.
func (o *Oracle) Correct(ctx context.Context) (bool, error) {
	size := maxAbs(o.residual)
	if o.fall <= 0 || math.IsNaN(o.fall) || math.IsInf(o.fall, 0) {
		o.learn(0, size)
		return false, nil
	}
	o.form.Adjoint(o.team(), o.summed, o.direction)
	o.setGain()
	step, err := o.search(ctx, o.fall)
	if err != nil {
		return false, err
	}
	dense.Axpy(o.y, step, o.direction)
	o.accept()
	o.learn(step, size)
	return step > 0, nil
}

// learn adapts to a round that took the step from a residual of that size.
func (o *Oracle) learn(step, size float64) {
	if step < 0.5 {
		o.trust = min(4*o.trust, mostTrust)
	} else if step > 0.9 {
		o.trust = max(o.trust/o.relax, leastTrust)
	}
	if maxAbs(o.residual) > size/2 {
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
		Learner: o.learner, Free: o.rate[:o.form.Free],
		Trust: delta, Floor: negligible * size, Ridge: o.ridge * delta, Careful: o.slow >= slowRounds,
	})
}
