package corrective

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// estimate is a point and multipliers as they compare, in the form's units.
type estimate struct {
	Y            []float64
	Primal, Dual float64 // the objectives c'x and b'y
	Trace        float64 // of x, with the free coordinates' magnitudes

	// price sets these.
	Residual float64 // the norm of what c - A'y lacks to be in the dual cone, over 1 + |c|
	Depth    float64 // the largest eigenvalue of that lack, less its rounding
}

// estimate returns the objectives of the learner's point and of y, which it keeps.
func (o *stages) estimate(y []float64) estimate {
	x := o.Learner.Point()
	e := estimate{Y: y, Primal: dense.Dot(o.form.C, x)}
	e.Dual = dense.Dot(o.form.B, e.Y)
	for _, v := range x[:o.form.Free] {
		e.Trace += math.Abs(v)
	}
	o.form.TraceTerms(func(index int, coef float64) { e.Trace += coef * x[index] })
	return e
}

// price finds how far the multipliers are from feasible, which takes the
// eigenvalues of c - A'y. Where the rows fix the trace, it shifts them until
// they are, so that b'y is a true bound.
func (o *stages) price(ctx context.Context, e *estimate) error {
	f := o.form
	o.setReduced(e.Y, f.C)
	free := o.summed[:f.Free]
	square, depth := dense.Dot(free, free), dense.MaxAbs(free)
	o.setGain()
	spectrum := o.spectrum()
	if err := spectrum.DecomposeValuesContext(ctx, o.gain[f.Free:]); err != nil {
		return err
	}
	if least, greatest := spectrum.Extremes(); o.identity != nil {
		const margin = 1e-13 // keeps the shifted matrix definite through rounding
		dense.Axpy(e.Y, -greatest-margin*math.Abs(least), o.identity)
		e.Dual = dense.Dot(f.B, e.Y)
	} else {
		for _, v := range spectrum.Values() {
			if v > 0 {
				square, depth = square+v*v, max(depth, v)
			}
		}
	}
	e.Residual, e.Depth = math.Sqrt(square)/(1+math.Sqrt(dense.Dot(f.C, f.C))), max(depth-1e-13*(1+dense.MaxAbs(e.Y)), 0)
	return nil
}

// diverges reports that the multipliers' objective has passed the point's by so
// much that any feasible point must be orders larger than this one.
func (o *stages) diverges() bool {
	lead := dense.Dot(o.form.B, o.Y)
	if lead < 1e4 {
		return false
	}
	e := o.estimate(o.Y)
	return lead-o.total*e.Primal > 1e4*(1+e.Trace) && lead > 2*o.total*math.Abs(e.Primal)
}
