package corrective

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/corrective/curvature"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/mwu"
)

// Oracle drives one learner on one form.
type Oracle struct {
	method.Settings
	Tuning
	form    *standard.Form
	learner *mwu.Proximal
	system  *curvature.System
	costly  bool          // an exponential costs more than a few passes over x
	slacks  *eja.Spectrum // see spectrum

	// identity is u with A'u = e if there is one, so that the rows fix the trace.
	identity []float64
	rate     []float64 // turns the vector coordinates of a linear function into a change of z

	// The learner has been charged total·c and credited A'y. The mark is the same
	// pair when the stage began, and base is z there.
	y, markY, base   []float64
	total, markTotal float64
	eta              float64   // the stage's step
	guess            []float64 // and its first multipliers

	trust, caution float64 // δ over the residual, for a correction and for the start of a stage
	opening        float64 // the next line search's first step
	slow           float64 // about how many recent rounds did not halve the residual

	fall      float64   // the potential's slope against the direction
	residual  []float64 // Ax - b
	direction []float64
	summed    []float64 // A' times the direction
	gain      []float64 // the change of z for a unit step
}

// NewOracle returns an oracle whose learner has not played yet.
func NewOracle(f *standard.Form, settings method.Settings) (*Oracle, error) {
	m, n := len(f.B), len(f.C)
	o := &Oracle{
		Settings: settings, Tuning: forVectors, form: f, costly: len(f.Matrices) > 0,
		system: curvature.New(f, settings.Threads, settings.MemoryLimit),
		trust:  firstTrust, caution: leastCaution,
		rate: make([]float64, f.Vectors()), base: make([]float64, n), summed: make([]float64, n), gain: make([]float64, n),
	}
	for _, vector := range []*[]float64{&o.y, &o.markY, &o.guess, &o.residual, &o.direction} {
		*vector = make([]float64, m)
	}
	for j := range o.rate {
		if o.rate[j] = 1; j >= f.Free+f.Orthant {
			o.rate[j] = 0.5 // a second-order cone's inner product is twice the dot product
		}
	}
	o.setFreeRates()
	var trace float64
	o.identity, trace = findTraceRow(f, o.summed)
	if o.costly {
		if o.Tuning = forMatrices; o.identity == nil {
			o.identity, trace = findIdentity(o.team(), f, o.summed, o.gain)
		}
	}
	var err error
	o.learner, err = mwu.NewProximal(f.Summands(), mwu.ProximalSettings{Free: f.Free, Trace: trace, Threads: settings.Threads})
	return o, err
}

// Costly reports whether Price, or an exponential, costs more than a few passes over x.
func (o *Oracle) Costly() bool { return o.costly }

// Point returns the learner's point. The next round overwrites it.
func (o *Oracle) Point() []float64 { return o.learner.Point() }

// Multipliers returns the mean of the multipliers over all stages. c - A'y is then
// -z over the summed steps, so it is always close to feasible.
func (o *Oracle) Multipliers() []float64 {
	y := make([]float64, len(o.y))
	dense.Scale(y, 1/o.total, o.y)
	return y
}

// Latest returns their mean over this stage alone, which is closer to optimal once the run has settled.
func (o *Oracle) Latest() []float64 {
	y := slices.Clone(o.y)
	dense.Axpy(y, -1, o.markY)
	dense.Scale(y, 1/(o.total-o.markTotal), y)
	return y
}

// Residual returns Ax - b. The next round overwrites it.
func (o *Oracle) Residual() []float64 { return o.residual }

// Step returns the sum of the stages' steps.
func (o *Oracle) Step() float64 { return o.total }

func (o *Oracle) team() dense.Team { return dense.Team(o.Threads) }

// try has the learner play z + step·gain.
func (o *Oracle) try(ctx context.Context, step float64) error {
	o.Counts.Exponentials++
	return o.learner.Try(ctx, o.gain, -step)
}

// accept keeps the point last tried.
func (o *Oracle) accept() {
	o.learner.Accept()
	if o.identity != nil {
		dense.Axpy(o.y, -o.learner.Shift(), o.identity)
	}
	o.form.A.DotRows(o.team(), o.residual, o.Point())
	dense.Axpy(o.residual, -1, o.form.B)
}

// setReduced sets summed to A'y - c.
func (o *Oracle) setReduced(y []float64) {
	o.team().Scale(o.summed, -1, o.form.C)
	o.form.A.AddRows(o.team(), o.summed, y)
}

// setGain sets the gain to that of the linear function summed.
func (o *Oracle) setGain() {
	n := len(o.rate)
	dense.MulElem(o.gain[:n], o.rate, o.summed[:n])
	o.team().Scale(o.gain[n:], 1, o.summed[n:])
}

func maxAbs(x []float64) (largest float64) {
	for _, v := range x {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	return largest
}

func norm(x []float64) float64 { return math.Sqrt(dense.Dot(x, x)) }
