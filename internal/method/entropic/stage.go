package entropic

import (
	"context"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method/corrective"
)

const (
	// mostLift is how far the start of a stage may raise a log-weight.
	mostLift = 12
	// longestStep is the ηw past which a stage gains nothing that a double can hold.
	longestStep = 1e13
)

// stage is one proximal step.
type stage struct {
	eta, total float64   // this stage's step, and the sum of all so far
	last       []float64 // the multipliers with which the last stage ended
	mean       []float64 // the multipliers of the stages before, weighted by their steps
	rounds     int       // the corrections so far
	planned    bool      // the oracle's answer is the next stage's loss
	opening    bool      // the steps have grown, or the weights are still rising: the stage is progress in itself

	unit, heaviest float64 // the least and the greatest weight of an entropy
	lightest       float64 // the least of all cones' weights, or 0 if there is a free coordinate
	entropic       []bool  // for each eigenvalue

	longest, peak         float64   // the records of total and of the entropic log-weights
	exponent, point, logs []float64 // where the stage began
	gradient              []float64 // of the objective, there
	stiffness             []float64 // how much faster than a weight each free coordinate moves
}

func newStage(f *form) stage {
	n := len(f.C)
	s := stage{
		mean: make([]float64, len(f.B)), unit: math.Inf(1), peak: math.Inf(-1),
		exponent: make([]float64, n), point: make([]float64, n), gradient: make([]float64, n), stiffness: make([]float64, f.Free),
	}
	for _, c := range f.columns {
		if c.weight > 0 {
			s.unit, s.heaviest = min(s.unit, c.weight), max(s.heaviest, c.weight)
		}
	}
	for _, w := range f.weight[f.Free : f.Free+f.Orthant] {
		s.entropic = append(s.entropic, w > 0)
	}
	for _, b := range f.SOCs {
		s.entropic = append(s.entropic, f.weight[b.Start] > 0, f.weight[b.Start] > 0)
	}
	for _, b := range f.Matrices {
		s.entropic = append(s.entropic, slices.Repeat([]bool{f.weight[b.Start] > 0}, b.Size)...)
	}
	if f.Free == 0 && !slices.Contains(s.entropic, false) {
		s.lightest = s.unit
	}
	return s
}

// plan ends a stage, and finds the loss that begins the next.
func (m *Method) plan(ctx context.Context) error {
	f, o := m.form, m.oracle
	copy(m.exponent, o.Learner.Exponent())
	copy(m.point, o.Learner.Point())
	m.logs = append(m.logs[:0], o.Learner.LogWeights()...)

	// The gradient of tr(x ln x) is z + e, times 2 on a second-order cone, and that of x²/2 is x.
	g := m.gradient
	copy(g, m.exponent)
	socs := g[f.Free+f.Orthant : f.Vectors()]
	dense.Scale(socs, 2, socs)
	f.TraceTerms(func(index int, coef float64) { g[index] += coef })
	dense.MulElem(g, g, f.weight)
	dense.Axpy(g, 1, f.C)

	size := math.Exp(m.entropicPeak())
	for j, x := range m.point[:f.Free] {
		m.stiffness[j] = corrective.FreeRate * max(size, math.Abs(x))
	}
	// The last multipliers would repeat the last stage's move, corrections and all. Under
	// their mean, every weight that has sunk sinks on.
	m.last = append(m.last[:0], o.Y...)
	share, secant := 1.0, slices.Clone(o.Y)
	if m.total > 0 {
		share = m.eta / m.total
	}
	dense.Scale(m.mean, 1-share, m.mean)
	dense.Axpy(m.mean, share, o.Y)
	dense.Axpy(secant, -1, m.mean)
	copy(o.Y, m.mean)
	m.eta, m.rounds = min(m.nextStep(), longestStep/m.unit), 0
	m.setRates()
	return o.Tangent(ctx, o.Y, g, secant, 1)
}

// nextStep returns η, given how hard the last stage was.
func (m *Method) nextStep() float64 {
	switch {
	case m.lightest > 0 && (m.eta == 0 || m.total*m.unit > 1):
		return math.Inf(1)
	case m.eta == 0:
		return 3 / max(m.heaviest, dense.MaxAbs(m.form.C))
	case m.rounds <= 1:
		return 7 * m.total
	case m.rounds <= 5:
		return 3 * m.total
	}
	return m.total
}

func (m *Method) setRates() {
	f, rates := m.form, &m.oracle.Rates
	for j, w := range f.weight[:f.Vectors()] {
		eta := m.eta
		if j < f.Free {
			eta *= m.stiffness[j]
		}
		rates.Vectors[j] = eta / (1 + w*eta)
	}
	for k, b := range f.Matrices {
		rates.Matrices[k] = m.eta / (1 + f.weight[b.Start]*m.eta)
	}
	rates.Base = m.eta / (1 + m.heaviest*m.eta)
}

// entropicPeak returns the largest entropic log-weight where the stage began, or 0 if there is none.
func (m *Method) entropicPeak() float64 {
	peak := math.Inf(-1)
	for i, l := range m.logs {
		if m.entropic[i] && l > peak {
			peak = l
		}
	}
	if math.IsInf(peak, -1) {
		return 0
	}
	return peak
}

// advance charges the loss that plan found. η shrinks until no weight rises far
// above both its own last value and the entropic ones.
func (m *Method) advance(ctx context.Context) error {
	o, peak := m.oracle, m.entropicPeak()
	for range 100 {
		if _, err := o.Try(ctx, o.Y, m.gradient, 1); err != nil {
			return err
		}
		lift := 0.0
		for i, l := range o.Learner.LogWeights() {
			if l-peak > lift {
				lift = max(lift, l-max(peak, m.logs[i]))
			}
		}
		if lift <= mostLift {
			break
		}
		shrink := min(max(0.8*mostLift/lift, 0.02), 0.6)
		rate, slowest := shrink*m.eta/(1+m.lightest*m.eta), o.Rates.Base
		m.eta = rate / (1 - m.lightest*rate)
		m.setRates()
		// A heavy entropy's step hardly shrinks with η, so its move is shortened through y.
		part := shrink * slowest / o.Rates.Base
		dense.Scale(o.Y, part, o.Y)
		dense.Axpy(o.Y, 1-part, m.last)
	}
	o.Accept(1)
	m.total += m.eta
	if m.opening = m.total > 1.5*m.longest && m.total*m.unit <= longestStep || peak > m.peak+1; m.opening {
		m.longest, m.peak = m.total, max(m.peak, peak)
	}
	return nil
}
