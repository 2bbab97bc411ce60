package recentred

import (
	"context"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/method"
)

// Respond implements method.Method.
func (m *Method) Respond(ctx context.Context) error {
	if err := m.stalled(); err != nil {
		return err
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
	passes, offset := 0, 0.0
	for o.mixer.reset(); !m.inside; passes++ {
		const extra = 3 // to end the solve
		if passes >= o.mostPasses && !closing || passes >= o.mostPasses+extra {
			break
		}
		if offset, err = o.wish(ctx); err != nil {
			return err
		}
		if passes >= o.leastPasses && !closing && offset < tune("OFF", 2) {
			break
		}
		o.pass()
		m.inside = closing && o.inside(ctx)
	}
	tolerance := o.tolerance * o.answer.sigma
	if closing {
		tolerance /= 1000
	}
	if !(o.alpha > -1e3) {
		return errUnstable
	}
	missed := o.refine(o.answer, o.total, tolerance, closing)
	o.tilt(missed, tolerance)
	if o.careful = missed.steps > 1 || o.careful && missed.steps > 0; missed.steps > 0 {
		o.setG()
		m.inside = m.inside && (missed.steps == 1 && o.Polyhedral() || o.inside(ctx))
	}
	m.missed = missed.left
	if l := &o.line; trace {
		fmt.Printf("%3d lost %d near w %.2f a %.2f far w %.3f place %.3f passes %d off %.1f a %.1e tau %.1e level %.1e res %.1e gap %.1e closing %v inside %v ref %d %.0e %.0e %.0e ridge %.0e fl %.0e %.0e\n", m.counts.Rounds, o.lost, l.widthAt(1), l.alpha, l.widthAt(0), place, passes, offset,
			o.alpha, o.weight(), m.level, m.residual, m.gap, closing, m.inside, missed.steps, missed.rows/tolerance, missed.columns/tolerance, missed.excess, o.system.Ridge, o.system.RowFloor, o.system.ColumnFloor)
	}
	return o.loss(ctx)
}

var _ = method.Nothing

// choosePlace returns how far along its line the answer goes, and whether that would end the solve.
func (m *Method) choosePlace() (place float64, closing bool) {
	o, l := m.oracle, &m.oracle.line
	// How far outside its cone a first answer may lie, against α. Passes bring a single
	// weight back from far away, and a curved cone less far, the more it is off centre.
	n, matrices := len(l.far), o.Orthant+2*len(o.SOCs)
	off := dense.MaxAbs(l.near[o.Orthant : n-1])
	const flat, deepest = 15, 1e-3
	place = max(l.reach(0, o.Orthant, flat), l.reach(n-1, n, flat), deepest,
		l.reach(o.Orthant, matrices, 3/(1+off*off)), l.reach(matrices, n-1, 6/(1+0.3*off*off)))
	closes := func(place float64) bool {
		return m.distance(place*l.sigma, l.tauAt(place), l.alphaAt(place)*o.degree) < 0.5
	}
	if !closes(place) {
		return place, false
	}
	// Go no further outside the cones than the goal needs.
	for safe := l.reach(0, n, 0); place < safe && closes(math.Min(1.3*place, safe)); {
		place = min(1.3*place, safe)
	}
	return place, true
}
