package recentred

import (
	"context"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method"
)

// Respond implements method.Method.
func (m *Method) Respond(ctx context.Context) error {
	if m.idle > patience {
		return method.ErrStalled
	}
	o := m.oracle
	err := o.survey(ctx)
	if m.counts.Rounds, o.factorisations = m.counts.Rounds+o.factorisations, 0; err != nil {
		return err
	}
	place, closing := m.choosePlace()
	o.moveTo(place * o.line.sigma)
	if m.inside = closing && o.line.widthAt(place) <= 1; !closing {
		o.reweigh()
	}
	if err := m.centre(ctx, closing); err != nil {
		return err
	}
	if !(o.alpha > -1) { // the passes ran away, so a short step is taken without them
		dense.Scale(o.total, 2, o.unit)
		o.careful, m.inside, closing = true, false, false
		o.span()
		if o.moveTo(max(place, 0.5) * o.line.sigma); !(o.alpha > -1e3) {
			return errUnstable
		}
	}
	m.mend(ctx, closing)
	return o.loss(ctx)
}

// mend refines the answer, and more closely if it is to close the solve.
func (m *Method) mend(ctx context.Context, closing bool) {
	o := m.oracle
	tolerance := o.tolerance * o.answer.sigma
	goal := tolerance
	if m.closed = m.inside; closing {
		goal /= 1000
	}
	missed := o.refine(o.answer, o.total, goal, closing)
	o.tilt(missed, tolerance)
	if o.careful = missed.steps > 1 || o.careful && missed.steps > 0; missed.steps > 0 {
		o.setG()
		m.inside = m.inside && (missed.steps == 1 && o.Polyhedral() || o.inside(ctx))
	}
	m.missed = missed.left
}

// centre makes passes until the answer is near enough to the centre or, to close the
// solve, inside the cones.
func (m *Method) centre(ctx context.Context, closing bool) error {
	const leastPasses, toClose, nearEnough = 2, 3, 2
	o, most := m.oracle, m.oracle.passes
	if closing {
		most += toClose
	}
	o.mixer.reset()
	for pass := 0; !m.inside && pass < most; pass++ {
		offset, err := o.wish(ctx)
		if err != nil {
			return err
		}
		if pass >= leastPasses && !closing && offset < nearEnough {
			break
		}
		o.pass()
		m.inside = closing && o.inside(ctx)
	}
	return nil
}

// choosePlace returns how far along its line the answer goes, and whether that would end the solve.
func (m *Method) choosePlace() (place float64, closing bool) {
	o, l := m.oracle, &m.oracle.line
	// How far outside its cone a first answer may lie, against α. Passes bring a single
	// weight back from far away, and a curved cone less far, the more it is off centre.
	n, matrices := len(l.far), o.Orthant+2*len(o.SOCs)
	off := dense.MaxAbs(l.near[o.Orthant : n-1])
	const deepest = 1e-3 // but for the last step
	flat := 15.0
	if m.settings.Start.X != nil {
		flat = 100 // most weights are on their final side already
	}
	furthest := max(l.reach(0, o.Orthant, flat), l.reach(n-1, n, flat), 1e-9,
		l.reach(o.Orthant, matrices, 3/(1+off*off)), l.reach(matrices, n-1, 6/(1+0.3*off*off)))
	closes := func(place float64) bool {
		return m.distance(place*l.sigma, l.tauAt(place), l.alphaAt(place)*o.degree) < 0.5
	}
	for place = max(furthest, deepest); !closes(place); place = max(place/4, furthest) {
		if !(place > furthest) {
			return max(furthest, deepest), false
		}
	}
	// Go no further outside the cones than the goal needs.
	for safe := l.reach(0, n, 0); place < safe && closes(min(1.3*place, safe)); {
		place = min(1.3*place, safe)
	}
	return place, true
}
