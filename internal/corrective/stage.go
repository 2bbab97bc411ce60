package corrective

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/dense"
	"github.com/scsolve/scsolve/internal/knob"
)

var (
	kEta0  = knob.F("eta0", 1)
	kLift  = knob.F("lift", 3)
	kFloor = knob.F("floor", 40)
	kBeta  = knob.F("beta", 1)
	kZ0    = knob.F("z0", 0)
)

// Start has the learner play its first point, whose log-weights are near level.
func (o *Oracle) Start(ctx context.Context, level float64) error {
	o.form.TraceTerms(func(index int, coef float64) { o.base[index] = (level + kZ0) * coef })
	dense.MulElem(o.base[:len(o.rate)], o.base[:len(o.rate)], o.rate)
	return o.begin(ctx, o.guess, kEta0, math.Inf(1))
}

// Resume is Start from an earlier point and multipliers, which were reached with the given step.
func (o *Oracle) Resume(ctx context.Context, x, y []float64, step float64) error {
	f := o.form
	f.A.MulVec(o.residual, x)
	dense.Axpy(o.residual, -1, f.B)
	doubt := max(maxAbs(o.residual), 1e-14)
	spectrum := o.spectrum()
	if err := spectrum.DecomposeContext(ctx, x[f.Free:]); err != nil {
		return err
	}
	logs, peak := make([]float64, len(spectrum.Values())), math.Inf(-1)
	for i, v := range spectrum.Values() {
		logs[i] = math.Log(max(v, 0) + knob.F("wdelta", 0.01)*doubt)
		peak = max(peak, logs[i])
	}
	copy(o.base, x[:f.Free])
	spectrum.Compose(o.base[f.Free:], logs)
	return o.begin(ctx, y, max(min(step, knob.F("weta", 10)/doubt), kEta0), peak)
}

// Advance ends the stage and begins one that multiplies the summed steps by growth.
// Its multipliers are those that keep Ax = b to first order.
func (o *Oracle) Advance(ctx context.Context, growth float64) error {
	o.Counts.Rounds++
	eta, y, latest := o.total*(growth-1), o.Multipliers(), o.Latest()
	o.mark()
	trust := o.trust
	o.trust = max(trust, o.caution)
	o.setCurvature(ctx, max(maxAbs(o.residual), 1e-16))
	o.trust = trust
	o.form.Adjoint(o.summed, y)
	dense.Axpy(o.summed, -1, o.form.C)
	rhs := o.guess
	o.System.Respond(rhs, o.summed)
	dense.Axpy(rhs, kMerge/eta, o.residual)
	dense.Scale(rhs, -1, rhs)
	dense.Axpy(latest, -1, y)
	o.System.Solve(ctx, o.direction, rhs, latest, kCGP)
	dense.Axpy(y, 1, o.direction)
	copy(o.guess, y)
	err := o.begin(ctx, o.guess, eta, o.learner.Peak())
	if o.eta < 0.5*eta {
		o.caution = min(max(o.caution, trust)*kPUp*(eta/o.eta)/2, kPMax)
	} else if o.eta == eta {
		o.caution = max(o.caution/kPDn, kPTrust)
	}
	return err
}

var (
	kPTrust = knob.F("ptrust", 0.01)
	kPUp    = knob.F("pup", 10)
	kPDn    = knob.F("pdn", 3)
	kPMax   = knob.F("pmax", 1e4)
	kMerge  = knob.F("merge", 1)
	kCGP    = knob.F("cgp", 0.1)
)

func (o *Oracle) mark() {
	copy(o.base, o.learner.Exponent())
	copy(o.markY, o.y)
	o.markTotal = o.total
	// A free coordinate moves as fast as a weight of its size would.
	for j, x := range o.base[:o.form.Free] {
		o.rate[j] = kBeta * max(1, math.Abs(x))
	}
}

// Retreat undoes the stage and begins it again with a quarter of its step.
func (o *Oracle) Retreat(ctx context.Context) error {
	o.Counts.Rounds++
	return o.begin(ctx, o.guess, o.eta/4, math.Inf(1))
}

// begin charges η(c - A'y) to the learner as it was at the mark. η shrinks until
// that lifts the largest log-weight only a little above peak.
func (o *Oracle) begin(ctx context.Context, y []float64, eta, peak float64) error {
	copy(o.learner.Exponent(), o.base)
	o.form.Adjoint(o.summed, y)
	dense.Axpy(o.summed, -1, o.form.C)
	o.setGain()
	o.eta, o.opening, o.slow = eta, 1, o.slow/2
	for range 200 {
		if err := o.try(ctx, o.eta); err != nil {
			return err
		}
		lift := o.lift(peak)
		if lift <= kLift || math.IsNaN(lift) {
			break
		}
		if o.costly {
			o.eta *= min(max(0.8*kLift/lift, 0.1), 0.6)
		} else {
			o.eta /= 1.5
		}
	}
	copy(o.y, o.markY)
	dense.Axpy(o.y, o.eta, y)
	o.total = o.markTotal + o.eta
	o.accept()
	return nil
}

func (o *Oracle) spectrum() *eja.Spectrum {
	if o.slacks == nil {
		o.slacks = eja.NewSpectrum(eja.Sum(o.form.Summands()...), o.Threads)
	}
	return o.slacks
}

// Estimate is the state of a stage, in the form's units.
type Estimate struct {
	Y            []float64
	Primal, Dual float64 // the objectives c'x and b'y
	Trace        float64 // of x, with the free coordinates' magnitudes

	// Price sets these.
	Residual float64 // the norm of what c - A'y lacks to be in the dual cone, over 1 + |c|
	Depth    float64 // the largest eigenvalue of that lack
}

// Estimate returns the stage's multipliers and objectives.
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
	f.Adjoint(o.summed, e.Y)
	dense.Axpy(o.summed, -1, f.C)
	free := o.summed[:f.Free]
	square, depth := dense.Dot(free, free), maxAbs(free)
	o.setGain()
	spectrum := o.spectrum()
	if err := spectrum.DecomposeValuesContext(ctx, o.gain[f.Free:]); err != nil {
		return err
	}
	if least, greatest := spectrum.Extremes(); o.identity != nil {
		const clear = 1e-13 // keeps the shifted matrix definite through rounding
		dense.Axpy(e.Y, -greatest-clear*math.Abs(least), o.identity)
		e.Dual = dense.Dot(f.B, e.Y)
	} else {
		for _, v := range spectrum.Values() {
			if v > 0 {
				square, depth = square+v*v, max(depth, v)
			}
		}
	}
	e.Residual, e.Depth = math.Sqrt(square)/(1+norm(f.C)), depth
	return nil
}

// Costly reports whether Price, or an exponential, costs more than a few passes over x.
func (o *Oracle) Costly() bool { return o.costly }

// Eta returns the stage's step.
func (o *Oracle) Eta() float64 { return o.eta }
