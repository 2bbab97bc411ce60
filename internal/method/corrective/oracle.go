package corrective

import (
	"context"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/corrective/curvature"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/mwu"
)

// Oracle keeps one fixed-frame learner on the rows of one form. Its caller charges
// the objective, with Tangent, Try and Accept, and Aim and Correct restore Ax = b.
type Oracle struct {
	method.Settings
	Learner  *mwu.Proximal
	Rates    curvature.Rates // at first 1; the caller's to change between stages
	Y        []float64       // Correct adds the multipliers that it credits the learner with
	Residual []float64       // Ax - b

	tuning   Tuning
	form     *standard.Form
	system   *curvature.System
	costly   bool      // an exponential costs more than a few passes over x
	identity []float64 // u with A'u = e, if the learner is to keep the trace that the rows fix

	trust, caution float64 // δ over the residual, for a correction and for the start of a stage
	opening        float64 // the next line search's first step
	slow           float64 // about how many recent rounds did not halve the residual

	fall           float64 // the potential's slope against the direction
	direction, rhs []float64
	summed         []float64 // a linear function, such as A' times the direction
	gain           []float64 // the change of z that it makes in a unit step
}

// NewOracle returns an oracle whose learner has not played yet. If identity is not
// nil, it is u with A'u = e, and the rates of the cones must stay 1.
func NewOracle(f *standard.Form, identity []float64, tuning Tuning, settings method.Settings) (o *Oracle, err error) {
	m, n, one := len(f.B), len(f.C), []float64{1}
	o = &Oracle{
		Settings: settings, tuning: tuning, form: f, costly: len(f.Matrices) > 0, identity: identity,
		Rates:  curvature.Rates{Vectors: slices.Repeat(one, f.Vectors()), Matrices: slices.Repeat(one, len(f.Matrices)), Base: 1},
		system: curvature.New(f, settings.Threads, settings.MemoryLimit),
		trust:  firstTrust, caution: leastCaution, opening: 1, summed: make([]float64, n), gain: make([]float64, n),
	}
	for _, vector := range []*[]float64{&o.Y, &o.Residual, &o.direction, &o.rhs} {
		*vector = make([]float64, m)
	}
	o.Learner, err = mwu.NewProximal(f.Summands(), mwu.ProximalSettings{Free: f.Free, Trace: dense.Dot(identity, f.B), Threads: settings.Threads})
	if err == nil && settings.Regret {
		o.Learner.KeepAccount()
	}
	return o, err
}

// Regret implements method.Accountable.
func (o *Oracle) Regret() (regret, bound float64) { return o.Learner.Regret(), o.Learner.Bound() }

// Tangent changes y so that the loss step·(cost - A'y) restores Ax = b to first
// order. The sunken weights go on as that loss would have moved them. guess, which
// may be nil, is an estimate of the change.
func (o *Oracle) Tangent(ctx context.Context, y, cost, guess []float64, step float64) error {
	const tolerance = 0.03
	o.Counts.Rounds++
	o.setCurvature(ctx, max(o.trust, o.caution), max(dense.MaxAbs(o.Residual), 1e-16))
	o.setReduced(y, cost)
	o.system.Respond(o.rhs, o.summed)
	dense.Axpy(o.rhs, 1/step, o.Residual)
	dense.Scale(o.rhs, -1, o.rhs)
	o.system.Solve(ctx, o.direction, o.rhs, guess, tolerance)
	dense.Axpy(y, 1, o.direction)
	return ctx.Err()
}

// Try has the learner play its answer to the loss step·(cost - A'y), and returns
// the largest log-weight, before any normalising.
func (o *Oracle) Try(ctx context.Context, y, cost []float64, step float64) (top float64, err error) {
	o.setReduced(y, cost)
	o.setGain()
	err = o.try(ctx, step)
	return o.top(), err
}

// Accept begins a stage at the point last tried, whose step was that share of the tangent's.
func (o *Oracle) Accept(share float64) {
	// A step that had to shrink was blocked by a small weight that the tangent moved too freely.
	if share < 0.5 {
		o.caution = min(5*max(o.trust, o.caution)/share, mostCaution)
	} else if share == 1 {
		o.caution = max(o.caution/3, leastCaution)
	}
	o.opening, o.slow = 1, o.slow/2
	o.accept()
}

func (o *Oracle) team() dense.Team { return dense.Team(o.Threads) }

func (o *Oracle) top() float64 { return o.Learner.Peak() + o.Learner.Shift() }

// try has the learner play z + step·gain.
func (o *Oracle) try(ctx context.Context, step float64) error {
	o.Counts.Exponentials++
	return o.Learner.Try(ctx, o.gain, -step)
}

func (o *Oracle) accept() {
	o.Learner.Accept()
	if o.identity != nil {
		dense.Axpy(o.Y, -o.Learner.Shift(), o.identity)
	}
	o.form.A.DotRows(o.team(), o.Residual, o.Learner.Point())
	dense.Axpy(o.Residual, -1, o.form.B)
}

// setReduced sets summed to A'y - cost.
func (o *Oracle) setReduced(y, cost []float64) {
	o.team().Scale(o.summed, -1, cost)
	o.form.A.AddRows(o.team(), o.summed, y)
}

// setGain sets the gain to that of the linear function summed.
func (o *Oracle) setGain() {
	f := o.form
	vectors := o.gain[:f.Vectors()]
	dense.MulElem(vectors, o.Rates.Vectors, o.summed)
	socs := vectors[f.Free+f.Orthant:]
	dense.Scale(socs, 0.5, socs) // their inner product is twice the dot product
	for k, b := range f.Matrices {
		o.team().Scale(b.Of(o.gain), o.Rates.Matrices[k], b.Of(o.summed))
	}
}
