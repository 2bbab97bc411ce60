package corrective

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
)

func (o *Oracle) spectrum() *eja.Spectrum {
	if o.slacks == nil {
		o.slacks = eja.NewSpectrum(eja.Sum(o.form.Summands()...), o.Threads)
	}
	return o.slacks
}

// Estimate is a point and multipliers as they compare, in the form's units.
type Estimate struct {
	Y            []float64
	Primal, Dual float64 // the objectives c'x and b'y
	Trace        float64 // of x, with the free coordinates' magnitudes

	// Price sets these.
	Residual float64 // the norm of what c - A'y lacks to be in the dual cone, over 1 + |c|
	Depth    float64 // the largest eigenvalue of that lack, less its rounding
}

// Estimate returns the objectives of the learner's point and of y, which it keeps.
func (o *Oracle) Estimate(y []float64) Estimate {
	x := o.Point()
	e := Estimate{Y: y, Primal: dense.Dot(o.form.C, x)}
	e.Dual = dense.Dot(o.form.B, e.Y)
	for _, v := range x[:o.form.Free] {
		e.Trace += math.Abs(v)
	}
	o.form.TraceTerms(func(index int, coef float64) { e.Trace += coef * x[index] })
	return e
}

// Price finds how far the multipliers are from feasible, which takes the
// eigenvalues of c - A'y. Where the rows fix the trace, it shifts them until
// they are, so that b'y is a true bound.
func (o *Oracle) Price(ctx context.Context, e *Estimate) error {
	f := o.form
	o.setReduced(e.Y)
	free := o.summed[:f.Free]
	square, depth := dense.Dot(free, free), maxAbs(free)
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
	e.Residual, e.Depth = math.Sqrt(square)/(1+norm(f.C)), max(depth-1e-13*(1+maxAbs(e.Y)), 0)
	return nil
}

// Diverges reports that the multipliers' objective has passed the point's by so
// much that any feasible point must be orders larger than this one.
func (o *Oracle) Diverges() bool {
	lead := dense.Dot(o.form.B, o.y)
	if lead < 1e4 {
		return false
	}
	e := o.Estimate(o.y)
	return lead-o.total*e.Primal > 1e4*(1+e.Trace) && lead > 2*o.total*math.Abs(e.Primal)
}
