package factored

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/tall"
	"github.com/scsolve/scsolve/internal/method"
	"github.com/scsolve/scsolve/internal/prepare/gram"
	"github.com/scsolve/scsolve/model"
	"github.com/scsolve/scsolve/mwu"
)

// Method is the factored learner and its oracle at work on one problem.
type Method struct {
	*lagrangian
	schedule
	watch
	settings method.Settings
	learner  *mwu.Factored
	metric   *metric
	memory   memory
	probe    probe
	inverse  *inverse // nil unless it is in use

	feasibility          bool // the problem has no objective
	costNorm, firstTrace float64
	filled, maxWidth     int // columns

	play method.Play
	step float64 // along the direction, as Respond found it
	grew bool    // the direction fills new columns
	kept snapshot
}

// snapshot is what an answer is made from.
type snapshot struct {
	v             dense.Matrix
	values, price []float64
}

// New returns the method for a problem that gram.Takes. It stalls once exhausted,
// which may be nil, accepts what its steps have cost in the units of StepFlops.
func New(p *model.Problem, s method.Settings, exhausted func(flops float64) bool) (*Method, error) {
	size := gram.Measure(p)
	if err := Fits(size, s.MemoryLimit); err != nil {
		return nil, err
	}
	f := gram.New(p)
	if f.Order == 0 {
		return nil, nil
	}
	loss := newLoss(f, &team{threads: s.Threads})
	m := &Method{lagrangian: newLagrangian(loss), settings: s, metric: newMetric(loss), watch: newWatch(s.Eps, exhausted), feasibility: p.Objective == nil}
	m.schedule = schedule{firmness: 1, lastStrain: math.Inf(1), nextInverse: firstInverse}
	m.probe.rng, m.costNorm = rand.New(rand.NewPCG(s.Seed, 13)), f.CostNorm()
	m.play = method.Play{Residual: math.NaN(), Gap: math.NaN()}
	m.firstTrace = dense.Dot(m.metric.prior, m.metric.prior)
	// Some optimum has a rank r with r(r+1)/2 at most the number of rows.
	m.maxWidth = padded(min(f.Order, int(math.Sqrt(2*float64(len(m.rows))))+2))
	for m.maxWidth > tall.Lanes && bytes(size, m.maxWidth) > float64(s.MemoryLimit) {
		m.maxWidth -= tall.Lanes
	}
	var err error
	if m.learner, err = mwu.NewFactored(f.Order, m.start().Data, s.Threads); err != nil {
		return nil, err
	}
	m.setPrices(m.price)
	return m, m.refresh(0)
}

// start returns the first factor, and sets the first prices.
func (m *Method) start() dense.Matrix {
	if a := m.settings.Start; a.X != nil {
		if v, y := m.form.Inject(a, min(m.maxWidth, 64)); v.Data != nil {
			wide := dense.New(v.Rows, padded(v.Cols))
			for i := range v.Rows {
				copy(wide.Row(i), v.Row(i))
			}
			for k := range y {
				m.rows[k].y, m.price[k] = y[k], y[k]
			}
			return wide
		}
	}
	v := randomBlock(m.probe.rng, m.form.Order, tall.Lanes)
	for i, size := range m.metric.prior {
		dense.Scale(v.Row(i), size/math.Sqrt(dense.Dot(v.Row(i), v.Row(i))), v.Row(i))
	}
	return v
}

// Play implements method.Method.
func (m *Method) Play(ctx context.Context) (method.Play, error) {
	err := m.review(ctx)
	return m.play, err
}

// Respond implements method.Method. It finds a direction, and the step along it.
func (m *Method) Respond(ctx context.Context) (err error) {
	if m.ending != nil {
		return m.ending
	}
	spent := m.spent
	if m.record < 100*m.settings.Eps {
		spent /= 3 // the end is in sight
	}
	if m.exhausted != nil && m.exhausted(spent) {
		return method.ErrStalled
	}
	m.settings.Counts.Rounds++
	if m.grew, m.wanting = m.wanting, false; m.grew {
		err = m.widen()
		m.step = m.search()
		return err
	}
	if err := m.adjust(); err != nil {
		return err
	}
	if m.considerInverse(ctx); m.inverse != nil {
		m.step = m.inverse.lead(m.lagrangian, m.metric, &m.memory)
	} else {
		m.memory.direct(m.lagrangian, m.metric, nil)
		m.step = m.search()
	}
	if m.step == 0 {
		m.memory.kept = 0
		m.memory.direct(m.lagrangian, m.metric, nil)
		m.step = m.search()
	}
	return nil
}

// Update implements method.Method.
func (m *Method) Update(context.Context) error {
	if err := m.learner.Update(m.step, m.d.Data); err != nil {
		return err
	}
	m.settings.Counts.Exponentials++
	m.steps++
	m.spent += StepFlops(gram.Size{Order: float64(m.v.Rows), Rows: float64(len(m.rows)), Entries: float64(m.entries / 2)}, m.v.Cols)
	m.follow(m.step)
	if m.slope = m.memory.learn(m.lagrangian, m.metric, m.step); m.grew {
		m.memory.kept = 0
	}
	return nil
}

// Answer implements method.Method.
func (m *Method) Answer(context.Context) judge.Answer {
	return m.form.Answer(m.v, m.values(nil), m.price)
}

func (m *Method) values(dst []float64) []float64 {
	dst = slices.Grow(dst[:0], len(m.rows))
	for k := range m.rows {
		dst = append(dst, m.rows[k].value)
	}
	return dst
}

// Keep implements method.Method.
func (m *Method) Keep() {
	s := &m.kept
	s.v = dense.View(m.v.Rows, m.v.Cols, append(s.v.Data[:0], m.v.Data...))
	s.price, s.values = append(s.price[:0], m.price...), m.values(s.values)
}

// Kept implements method.Method.
func (m *Method) Kept(ctx context.Context) judge.Answer {
	if m.kept.v.Data == nil {
		return m.Answer(ctx)
	}
	return m.form.Answer(m.kept.v, m.kept.values, m.kept.price)
}
