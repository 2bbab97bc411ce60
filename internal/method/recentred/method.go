package recentred

import (
	"context"
	"errors"
	"fmt"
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
	learner  *mwu.Recentred
	oracle   *oracle
	started  bool

	estimate
	kept     point
	prospect prospect
	peak     float64 // the origin's largest size since b and c were computed
}

// New returns the method for a form. It fails if that needs more memory than the limit.
func New(form *standard.Problem, settings method.Settings) (*Method, error) {
	const bytesPerCoordinate = 20 * 8
	sys, err := system.New(form.Form, settings.Threads, settings.MemoryLimit-bytesPerCoordinate*int64(len(form.C)))
	if err != nil {
		return nil, err
	}
	sys.Ridge = tune("RIDGE", 1e-14)
	cone := eja.Sum(append(form.Summands(), eja.Orthant(1))...)
	learner, err := mwu.NewRecentred(cone, settings.Threads)
	if err != nil {
		return nil, err
	}
	e := newEmbedding(form.Form, sys, cone, settings.Threads)
	e.frame = learner.Frame()
	m := &Method{form: form, settings: settings, counts: settings.Counts, learner: learner, oracle: newOracle(e, cone, settings.Threads)}
	m.estimate = newEstimate(form, settings.Eps)
	return m, nil
}

// Play implements method.Method.
func (m *Method) Play(ctx context.Context) (play method.Play, err error) {
	if !m.started {
		m.started = true
		if start := m.settings.Start; start.X != nil {
			x, y := m.form.Inject(start, m.settings.TracePrice)
			err = m.warmStart(ctx, x, y, tune("WARM", 1e-6))
		} else {
			err = m.coldStart(ctx)
		}
		if err != nil {
			return play, err
		}
	}
	play = m.assess()
	if play.Claim == method.Nothing && m.prospect.worthTrying(m.oracle.weight()) {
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

// Respond implements method.Method.
func (m *Method) Respond(ctx context.Context) error {
	if m.stalled() {
		return method.ErrStalled
	}
	o, l := m.oracle, &m.oracle.line
	if err := o.survey(ctx); err != nil {
		return err
	}
	n := len(l.far)
	wc, wo := maxAbs(l.near[o.Orthant:n-1]), max(maxAbs(l.near[:o.Orthant]), math.Abs(l.near[n-1]))
	room := tune("BOLD", 10) / (1 + tune("FEED", 0)*wo*wo)
	curved := tune("CBOLD", 3) / (1 + tune("CFEED", 1)*wc*wc)
	place := max(l.reach(0, o.Orthant, room), l.reach(n-1, n, room), l.reach(o.Orthant, n-1, curved), tune("DEEP", 1e-3))
	distance := func(place float64) float64 {
		return m.distance(place*l.sigma, l.tauAt(place), l.alphaAt(place)*o.degree)
	}
	const margin = 0.5
	closing, safe := distance(place) < margin, max(l.reach(0, n, 0), place)
	if closing {
		// Go no further outside the cones than the goal needs.
		for step := 0; step < 30 && place < safe && distance(min(1.3*place, safe)) < margin; step++ {
			place = min(1.3*place, safe)
		}
	}
	o.moveTo(place * l.sigma)
	width := l.widthAt(place)
	m.inside = closing && width <= 1
	pass := 0
	for ; !m.inside && (pass < o.passes || closing && pass < o.passes+int(tune("EXTRA", 3))); pass++ {
		if err := o.pass(ctx, pass); err != nil {
			return err
		}
		m.inside = closing && o.inside(ctx)
	}
	tolerance := o.tolerance * o.answer.sigma
	if closing {
		tolerance /= 1000
	}
	o.exact = closing
	steps, left := o.refine(o.answer, o.total, tolerance)
	o.exact = false
	if o.careful = steps > int(tune("CARE", 1)) || o.careful && steps > 0; steps > 0 {
		o.setG()
		m.inside = m.inside && (steps == 1 && o.Polyhedral() || o.inside(ctx))
	}
	m.missed = left
	m.counts.Rounds, o.factorisations = m.counts.Rounds+o.factorisations, 0
	if trace {
		fmt.Printf("%3d lost %d near w %.2f a %.2f far w %.3f place %.3f w %.3f passes %d a %.2e/%.2e tau %.2e lin %.2e level %.2e res %.1e gap %.1e closing %v inside %v ref %d %.0e ridge %.0e fl %.0e %.0e\n", m.counts.Rounds, l.lost, l.widthAt(1), l.alpha, l.widthAt(0), place, width, pass,
			o.alpha, l.alphaAt(place), o.weight(), o.answer.x[o.n], m.level, m.residual, m.gap, closing, m.inside, steps, left/tolerance, o.system.Ridge, o.system.RowFloor, o.system.ColumnFloor)
	}
	return o.loss(ctx)
}

// Update implements method.Method.
func (m *Method) Update(context.Context) error {
	o, p := m.oracle, m.oracle.answer
	root := math.Sqrt(o.meanProduct())
	tau, next := o.tau(p), o.weight()*o.factors[len(o.factors)-1]*root*o.roots[len(o.factors)-1]
	// Where τ falls so fast that the pair's own is near zero, the learner's stands for it.
	scale := tau
	if tau < next/10 {
		scale, m.inside = next, false
	}
	dense.Axpy(o.point[:o.Free], tau-scale, o.originX)
	dense.Axpy(p.y, tau-scale, o.originY)
	m.setPoint(o.point, p.y, scale)
	m.level, m.product, m.missed = p.sigma/scale, root*root*o.degree/(scale*scale), m.missed/scale+(1-tau/scale)
	o.moveOrigin(1/scale, o.point, p.y)
	size := max(maxAbs(o.originX), maxAbs(o.originY))
	if m.peak = max(m.peak, size); size < m.peak/100 {
		o.resetData()
		m.peak = size
	}
	m.counts.Exponentials++
	return m.learner.Reweight(o.spectrum, o.factors)
}
