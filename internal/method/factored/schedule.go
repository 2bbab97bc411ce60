package factored

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/tall"
)

const (
	// settledShare is how small the gradient must be, beside the violation, before
	// the prices become multipliers. Much more makes the multipliers diverge.
	settledShare = 0.05
	// The penalties double if a change of multipliers came quickly and left more than
	// slowGain of the strain. Beyond maxFirmness the prices would be rounding.
	slowGain, maxFirmness = 0.6, 1e8
	// spare is the share of every row's squared length under which a column is not in use.
	spare = 1e-6
)

// schedule says when the multipliers, the penalties and the preconditioner change.
type schedule struct {
	steps    int
	spent    float64 // in flops
	slope    float64 // the gradient's square, in the preconditioner's norm
	firmness float64 // the penalties, relative to the loss

	repriced, refreshed int     // the steps at which these last happened
	lastStrain          float64 // at the last repricing
	freshStrain         float64 // at the last refreshing
	// refuting says that the problem seems infeasible. The penalties then dwarf the
	// cost and stay as they are, so that the prices tend to a proof.
	refuting    bool
	nextInverse int
}

// settled reports whether V has come close enough to the Lagrangian's minimum.
func (m *Method) settled() bool {
	return m.steps > m.repriced && !m.refuting && (m.step == 0 || m.slope*math.Sqrt(1+m.firmness) <= settledShare*m.strain)
}

// adjust makes the changes that are due before a step.
func (m *Method) adjust() error {
	switch {
	case m.doubting && !m.refuting:
		for k := range m.rows {
			m.rows[k].y, m.rows[k].penalty = 0, 1e12*m.rows[k].penalty
		}
		m.refuting, m.inverse, m.nextInverse = true, nil, math.MaxInt
		m.record, m.recordAt = math.Inf(1), m.steps
		m.follow(0)
		return m.refresh(0)
	case m.settled():
		return m.reprice()
	case m.steps >= 20+2*m.refreshed:
		// Under penalties that are too weak, V runs away and never settles.
		if m.strain > 2*m.freshStrain && m.repriced <= m.refreshed {
			m.firmness = min(4*m.firmness, maxFirmness)
		}
		return m.refresh(0)
	}
	return nil
}

// reprice makes the prices the multipliers.
func (m *Method) reprice() error {
	m.each(len(m.rows), len(m.rows), func(lo, hi int) {
		for k := lo; k < hi; k++ {
			m.rows[k].y = m.price[k]
		}
	})
	quick := m.steps-m.repriced <= 5+m.steps/20
	firmer := quick && m.step != 0 && m.strain > slowGain*m.lastStrain && m.firmness < maxFirmness
	if m.repriced, m.lastStrain = m.steps, m.strain; firmer {
		m.firmness, m.lastStrain = 2*m.firmness, 2*m.strain
	}
	if firmer || m.steps >= 5+m.refreshed*3/2 {
		return m.refresh(0)
	}
	m.follow(0)
	m.slope = m.memory.learn(m.lagrangian, m.metric, 0)
	return nil
}

// used returns how many of the leading columns of V hold a share of some row. The
// columns must be sorted by weight.
func (m *Method) used(v dense.Matrix) int {
	used := 1
	for i, size := range m.metric.size {
		row := v.Row(i)
		for c := used; c < len(row); c++ {
			if row[c]*row[c] > m.spare()*size*size {
				used = c + 1
			}
		}
	}
	return used
}

// spare is tighter than its constant where dropping a column would show in the answer.
func (m *Method) spare() float64 { return min(spare, m.primalEps/10) }

// refresh sorts the factor's columns, drops those not in use, and makes room for
// more. Then it fits the penalties and the preconditioner to the point.
func (m *Method) refresh(more int) error {
	factor := func() dense.Matrix {
		v, width := m.learner.Factor()
		return dense.View(m.form.Order, width, v)
	}
	width := factor().Cols
	if err := m.learner.Resize(width, width); err != nil {
		return err
	}
	m.filled = m.used(factor())
	if wanted := min(padded(m.filled+more), m.maxWidth); wanted != width || more > 0 {
		m.filled = min(m.filled, wanted)
		if err := m.learner.Resize(m.filled, wanted); err != nil {
			return err
		}
	}
	m.adopt(factor())
	m.metric.measure(m.lagrangian)
	if !m.refuting {
		m.metric.penalize(m.lagrangian, m.firmness)
	}
	m.follow(0)
	m.freshStrain = m.strain
	m.metric.condition(m.lagrangian)
	m.memory.forget(m.v)
	m.slope, m.refreshed = m.memory.learn(m.lagrangian, m.metric, 0), m.steps
	return nil
}

func padded(columns int) int { return (columns + tall.Lanes - 1) / tall.Lanes * tall.Lanes }

// widen gives the factor new columns, and aims them along the probe's vectors.
func (m *Method) widen() error {
	p, more := &m.probe, 1
	for more < len(p.values) && p.values[more] < 0.1*p.values[0] {
		more++
	}
	if err := m.refresh(more); err != nil {
		return err
	}
	clear(m.d.Data)
	for c := range min(m.v.Cols-m.filled, p.w.Cols) {
		// A vector that is not wanted yet gets a seed, too small to make the step uphill.
		ratio := p.values[c] / p.values[0]
		by := math.Sqrt(max(ratio, 0.01/max(1, -ratio)))
		for i := range m.d.Rows {
			m.d.Row(i)[m.filled+c] = by * p.w.Row(i)[c]
		}
	}
	p.w = dense.Matrix{}
	return nil
}

// considerInverse factors the loss where steps have been many and the factor is
// small, and gives that up if it needs so large a shift that it says nothing new.
func (m *Method) considerInverse(ctx context.Context) {
	const trial, useless = 80, 3e-3
	if v := m.inverse; v != nil {
		if v.steps >= trial && v.leastShift > useless {
			m.inverse, m.memory.kept = nil, 0
		}
		return
	}
	if m.steps < m.nextInverse || len(m.form.Outers) > 0 || !m.metric.holdsLengths(m.lagrangian) {
		return
	}
	fill := math.Sqrt(float64(m.nextInverse) / firstInverse)
	m.nextInverse = 16 * m.steps
	if v := newInverse(ctx, m.loss, 20*fill*fill*float64(m.entries)); v != nil && float64(v.factor.Nonzeros()) <= fill*float64(m.entries) {
		m.inverse, m.memory.kept = v, 0
	}
}

// firstInverse is the step at which a factorisation as sparse as the loss itself is tried.
const firstInverse = 60
