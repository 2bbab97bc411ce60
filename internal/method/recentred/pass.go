package recentred

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// A first answer's two sides are not each other's inverses, so the learner's step
// cannot reach both. A pass asks again with the same factor, for the total 2√(α + g²)
// at which they would be.

// passBudget returns how many passes a round may take. A dear factor is worth more of them.
func (e *embedding) passBudget() int {
	const perCoordinate, perCube = 400, 25
	factor, pass := e.system.Cost()
	pass += perCoordinate * float64(e.n)
	for _, b := range e.Matrices {
		pass += perCube * float64(b.Cone.Len(b.Size)*b.Size)
	}
	more := int(min(0.3*factor/pass, 6))
	if len(e.Matrices) > 0 {
		return 3 + more
	}
	return 5 + more
}

// wish sets shift to the change of total that a pass would ask for. It returns about
// how far off centre the next round would start without it.
func (o *oracle) wish(ctx context.Context) (offset float64, err error) {
	if err := o.decomposeG(ctx); err != nil {
		return 0, err
	}
	alpha, change := o.meanProduct(), o.shift[o.Free:]
	for k, v := range o.spectrum.Values() {
		o.factors[k] = 2 * math.Sqrt(alpha*o.roots[k]*o.roots[k]+v*v)
	}
	o.spectrum.Compose(change, o.factors)
	dense.Axpy(change, -1, o.total)
	for k, v := range change[:o.Orthant] {
		if v = math.Abs(v) * o.factors[k]; v > offset {
			offset = v
		}
	}
	k := o.Orthant
	for _, b := range o.curved {
		rank := rankOf(b)
		v := dense.MaxAbs(b.Of(o.shift)) * max(o.factors[k], o.factors[k+rank-1]) / (o.roots[k] * o.roots[k])
		offset, k = max(offset, v), k+rank
	}
	return offset / (4 * alpha), nil
}

// pass grants the last wish, mixed with those before it.
func (o *oracle) pass() {
	const damping = 0.85 // single weights overshoot
	change := o.shift[o.Free:]
	dense.Scale(change[:o.Orthant], damping, change[:o.Orthant])
	change[len(change)-1] *= damping
	o.mixer.mix(change)
	dense.Axpy(o.total, 1, change)
	o.repose(o.jobs[0], o.answer, o.shift, o.total)
	o.system.Solve(o.jobs[:1]...)
	o.take(o.answer, o.jobs[0])
	o.settleTau()
}

// mixer is Anderson's acceleration of an iteration x ← x + f(x).
type mixer struct {
	calls, held int
	last, step  []float64 // the last f, and what it was turned into
	// Orthonormal differences of f, and the like differences of x + f.
	ofF, ofImage [4][]float64
}

func (m *mixer) reset() { m.calls, m.held = 0, 0 }

// mix turns f into the next step.
func (m *mixer) mix(f []float64) {
	const ridge = 1e-3
	if m.held == len(m.ofF) {
		m.held = 0
	}
	if m.calls++; m.calls > 1 {
		df, image := append(m.ofF[m.held][:0], f...), append(m.ofImage[m.held][:0], m.step...)
		dense.Axpy(df, -1, m.last)
		dense.Axpy(image, 1, df)
		for k, earlier := range m.ofF[:m.held] {
			along := dense.Dot(df, earlier)
			dense.Axpy(df, -along, earlier)
			dense.Axpy(image, -along, m.ofImage[k])
		}
		unit := 1 / math.Sqrt(dense.Dot(df, df)+ridge*dense.Dot(f, f)+1e-300)
		dense.Scale(df, unit, df)
		dense.Scale(image, unit, image)
		m.ofF[m.held], m.ofImage[m.held] = df, image
		m.held++
	}
	m.last = append(m.last[:0], f...)
	for k, df := range m.ofF[:m.held] {
		dense.Axpy(f, -dense.Dot(df, m.last), m.ofImage[k])
	}
	m.step = append(m.step[:0], f...)
}
