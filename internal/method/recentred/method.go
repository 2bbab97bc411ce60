package recentred

import (
	"context"
	"errors"
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/method/recentred/system"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/mwu"
)

var errOverflow = errors.New("the linear system overflowed")

// Method is the recentred learner with its oracle.
type Method struct {
	form     *standard.Problem
	settings method.Settings
	counts   *method.Counts
	cone     eja.Cone
	learner  *mwu.Recentred
	oracle   *oracle
	started  bool

	estimate
	kept     point
	prospect prospect
	clash    clash   // until it has been offered
	peak     float64 // the origin's largest size since b and c were computed
}

// New returns the method for a form. It fails if that needs more memory than the limit.
// If free columns make the linear system unstable while the gap is wide, it asks
// givesWay, unless that is nil, whether to end.
func New(ctx context.Context, form *standard.Problem, settings method.Settings, givesWay func() bool) (*Method, error) {
	const bytesPerCoordinate = 20 * 8
	sys, err := system.New(ctx, form.Form, settings.Threads, settings.MemoryLimit-bytesPerCoordinate*int64(len(form.C)))
	if err != nil {
		return nil, err
	}
	cone := eja.Sum(append(form.Summands(), eja.Orthant(1))...)
	m := &Method{cone: cone, oracle: newOracle(newEmbedding(form.Form, sys, cone, settings.Threads), cone, settings.Threads)}
	m.x, m.y = make([]float64, len(form.C)), make([]float64, len(form.B))
	return m, m.Restart(form, settings, givesWay)
}

// Restart makes the method as new, for a form that has the matrices of its last.
func (m *Method) Restart(form *standard.Problem, settings method.Settings, givesWay func() bool) error {
	learner, err := mwu.NewRecentred(m.cone, settings.Threads)
	if err != nil {
		return err
	}
	*m = Method{
		form: form, settings: settings, counts: settings.Counts, cone: m.cone, learner: learner, oracle: m.oracle,
		estimate: newEstimate(form, settings, point{x: m.x, y: m.y}),
	}
	o := m.oracle
	o.Form, o.frame = form.Form, learner.Frame()
	o.regulariser = regulariser{givesWay: func() bool { return givesWay != nil && m.gap > 1e-3 && givesWay() }}
	o.resetWeights(m.cone)
	clear(o.originX)
	clear(o.originY)
	return nil
}

// Play implements method.Method.
func (m *Method) Play(ctx context.Context) (play method.Play, err error) {
	if !m.started {
		m.started = true
		if start := m.settings.Start; start.X != nil {
			x, y := m.form.Inject(start, m.settings.TracePrice)
			err = m.warmStart(ctx, x, y)
		} else {
			err = m.coldStart(ctx)
		}
		if err != nil {
			return play, err
		}
	}
	play = m.assess()
	if play.Claim == method.Nothing && (m.prospect.worthTrying(m.oracle.weight()) || m.clash.found()) {
		play.Claim = method.NoPoint
	}
	if d := m.prospect.doubt; d < 0.9*m.best.doubt && d > 1e-30 {
		m.best.doubt, m.idle = d, 0
	}
	m.oracle.keepsRay = m.prospect.doubt < 0.3
	return play, nil
}

// Answer implements method.Method.
func (m *Method) Answer(context.Context) judge.Answer {
	return m.answer(m.point)
}

// Keep implements method.Method.
func (m *Method) Keep() {
	m.kept = point{append(m.kept.x[:0], m.x...), append(m.kept.y[:0], m.y...), m.inside}
}

// Kept implements method.Method.
func (m *Method) Kept(context.Context) judge.Answer {
	if m.kept.x == nil {
		x := make([]float64, len(m.form.C))
		m.form.TraceTerms(func(index int, coef float64) { x[index] = coef })
		return m.form.Answer(x, make([]float64, len(m.form.B)))
	}
	return m.answer(m.kept)
}

func (m *Method) answer(p point) judge.Answer {
	if !p.inside {
		p.x = m.form.Projected(p.x)
	}
	return m.form.Answer(p.x, p.y)
}

// Update implements method.Method.
func (m *Method) Update(context.Context) error {
	o, p := m.oracle, m.oracle.answer
	root := math.Sqrt(o.meanProduct())
	tau, next := o.tau(p), o.weight()*o.factors[len(o.factors)-1]*root*o.roots[len(o.factors)-1]
	// Where τ falls so fast that the pair's own is near zero, the learner's stands for it.
	scale := tau
	if tau < next/10 {
		scale, m.inside, m.closed = next, false, false
	}
	dense.Axpy(o.point[:o.Free], tau-scale, o.originX)
	dense.Axpy(p.y, tau-scale, o.originY)
	m.setPoint(o.point, p.y, scale)
	m.level, m.product, m.missed = p.sigma/scale, root*root*o.degree/(scale*scale), m.missed/scale+(1-tau/scale)
	o.moveOrigin(1/scale, o.point, p.y)
	size := max(dense.MaxAbs(o.originX), dense.MaxAbs(o.originY))
	if m.peak = max(m.peak, size); size < m.peak/100 {
		o.resetData()
		m.peak = size
	}
	m.counts.Exponentials++
	return m.learner.Reweight(o.spectrum, o.factors)
}
