package corrective

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// Start has the learner play its first point, whose log-weights are near level.
func (o *Oracle) Start(ctx context.Context, level float64) error {
	o.form.TraceTerms(func(index int, coef float64) { o.base[index] = level * coef })
	vectors := o.base[:len(o.rate)]
	dense.MulElem(vectors, vectors, o.rate)
	return o.begin(ctx, o.firstStep, math.Inf(1))
}

// Resume is Start from an earlier point and multipliers, which were reached with
// the given step. The less well the point meets the rows, the more its small
// weights are raised and the shorter is the step, so that it is free to change.
func (o *Oracle) Resume(ctx context.Context, x, y []float64, step float64) error {
	f := o.form
	f.A.DotRows(o.team(), o.residual, x)
	dense.Axpy(o.residual, -1, f.B)
	doubt := max(maxAbs(o.residual), 1e-14)
	spectrum := o.spectrum()
	if err := spectrum.DecomposeContext(ctx, x[f.Free:]); err != nil {
		return err
	}
	logs, peak := make([]float64, len(spectrum.Values())), math.Inf(-1)
	for i, v := range spectrum.Values() {
		logs[i] = math.Log(max(v, 0) + 0.03*doubt)
		peak = max(peak, logs[i])
	}
	copy(o.base, x[:f.Free])
	spectrum.Compose(o.base[f.Free:], logs)
	o.setFreeRates()
	copy(o.guess, y)
	return o.begin(ctx, max(min(step, 10/doubt), o.firstStep), peak)
}

// Plan ends a stage, and finds the loss that begins one which multiplies the
// summed steps by growth. Its multipliers follow the tangent of the path: they
// restore Ax = b to first order, and leave the sunken weights to sink on.
func (o *Oracle) Plan(ctx context.Context, growth float64) error {
	o.Counts.Rounds++
	eta, mean, secant := o.total*(growth-1), o.Multipliers(), o.Latest()
	copy(o.base, o.learner.Exponent())
	copy(o.markY, o.y)
	o.markTotal = o.total
	o.setFreeRates()

	o.setCurvature(ctx, max(o.trust, o.caution), max(maxAbs(o.residual), 1e-16))
	o.setReduced(mean)
	rhs := o.guess
	o.system.Respond(rhs, o.summed)
	dense.Axpy(rhs, 1/eta, o.residual)
	dense.Scale(rhs, -1, rhs)
	dense.Axpy(secant, -1, mean)
	o.system.Solve(ctx, o.direction, rhs, secant, tangentTolerance)
	copy(o.guess, mean)
	dense.Axpy(o.guess, 1, o.direction)
	o.eta = eta
	return ctx.Err()
}

// Advance charges the learner with the loss that Plan found.
func (o *Oracle) Advance(ctx context.Context) error {
	eta, trust := o.eta, max(o.trust, o.caution)
	err := o.begin(ctx, eta, o.learner.Peak())
	// A step that had to shrink was blocked by a small weight that the tangent moved too freely.
	if o.eta < eta/2 {
		o.caution = min(5*trust*eta/o.eta, mostCaution)
	} else if o.eta == eta {
		o.caution = max(o.caution/3, leastCaution)
	}
	return err
}

// Retreat undoes the stage and begins it again with a quarter of its step.
func (o *Oracle) Retreat(ctx context.Context) error {
	o.Counts.Rounds++
	return o.begin(ctx, o.eta/4, math.Inf(1))
}

func (o *Oracle) setFreeRates() {
	for j, x := range o.base[:o.form.Free] {
		o.rate[j] = freeRate * max(1, math.Abs(x))
	}
}

// begin charges η(c - A'guess) to the learner as it was at the mark. η shrinks
// until that lifts the largest log-weight only a little above peak.
func (o *Oracle) begin(ctx context.Context, eta, peak float64) error {
	copy(o.learner.Exponent(), o.base)
	o.setReduced(o.guess)
	o.setGain()
	o.eta, o.opening, o.slow = eta, 1, o.slow/2
	for tries := 0; ; tries++ {
		if err := o.try(ctx, o.eta); err != nil {
			return err
		}
		lift := o.lift(peak)
		if lift <= mostLift || math.IsNaN(lift) || tries == 100 {
			break
		}
		if o.costly {
			o.eta *= min(max(0.8*mostLift/lift, 0.1), 0.6)
		} else {
			o.eta *= min(max(100/lift, 0.01), 1/1.5)
		}
	}
	copy(o.y, o.markY)
	dense.Axpy(o.y, o.eta, o.guess)
	o.total = o.markTotal + o.eta
	o.accept()
	return nil
}
