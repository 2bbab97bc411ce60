package factored

import "math"

func (q quartic) at(t float64) float64    { return t * (q[0] + t*(q[1]+t*(q[2]+t*q[3]))) }
func (q quartic) slope(t float64) float64 { return q[0] + t*(2*q[1]+t*(3*q[2]+t*4*q[3])) }
func (q quartic) bend(t float64) float64  { return 2*q[1] + t*(6*q[2]+t*12*q[3]) }

// longest is the step that stands for one without end.
const longest = 1e30

// least returns the first minimum beyond 0 of a quartic that starts downhill.
func (q quartic) least() float64 {
	return firstMinimum(q.guess(), 1e-9, q.derivatives)
}

func (q quartic) derivatives(t float64) (slope, bend float64) { return q.slope(t), q.bend(t) }

// guess returns the least step at which a rising term alone makes up for the fall.
func (q quartic) guess() float64 {
	t := math.Inf(1)
	if q[1] > 0 {
		t = -q[0] / (2 * q[1])
	}
	if q[3] > 0 {
		t = min(t, max(math.Cbrt(-q[0]/(4*q[3])), math.Sqrt(max(-q[1], 0)/(2*q[3]))))
	}
	if !(t > 0 && t < longest) {
		return 1
	}
	return t
}

// firstMinimum finds where a slope turns from negative to positive, by Newton's
// method from t, kept within a bracket.
func firstMinimum(t, tolerance float64, derivatives func(t float64) (slope, bend float64)) float64 {
	lo, hi := 0.0, math.Inf(1)
	for range 200 {
		slope, bend := derivatives(t)
		if slope < 0 {
			lo = t
		} else {
			hi = t
		}
		next := t - slope/bend
		if !(bend > 0 && next >= lo && next <= min(hi, 4*t)) {
			next = min((lo+hi)/2, 4*t)
		}
		if math.Abs(next-t) <= tolerance*t || next > longest {
			return next
		}
		t = next
	}
	return lo
}

// search returns the step along the direction at which the Lagrangian is least,
// or 0 if the direction is not downhill. Equalities make it a quartic; each
// inequality adds a piece.
func (l *lagrangian) search() float64 { return l.least(l.trace()) }

// least is search, given what trace returned.
func (l *lagrangian) least(q quartic) float64 {
	if !(q[0] < 0 || q[0] == 0 && q[1] < 0) {
		return 0
	}
	if len(l.inequalities) == 0 {
		return q.least()
	}
	now := l.sum(len(l.inequalities), 3*len(l.inequalities), func(lo, hi int) (s sums) {
		for _, k := range l.inequalities[lo:hi] {
			if c, penalty := l.changes[k], l.rows[k].penalty; l.price[k] != 0 {
				s[0], s[1], s[2] = s[0]+penalty*c.Slope*c.Slope, s[1]+penalty*c.Slope*c.Bend, s[2]+penalty*c.Bend*c.Bend
			}
		}
		return s
	})
	start := quartic{q[0], q[1] + now[0]/2, q[2] + now[1], q[3] + now[2]/2}.guess()
	return firstMinimum(start, 1e-2, func(t float64) (float64, float64) {
		s := l.sum(len(l.inequalities), 4*len(l.inequalities), func(lo, hi int) (s sums) {
			for _, k := range l.inequalities[lo:hi] {
				r, c := &l.rows[k], l.changes[k]
				price, rate := r.priceAt(r.value+t*(c.Slope+t*c.Bend)), c.Slope+2*t*c.Bend
				s[0] += (l.price[k] - price) * rate
				if s[1] += (l.price[k] - price) * 2 * c.Bend; price != 0 {
					s[1] += r.penalty * rate * rate
				}
			}
			return s
		})
		return q.slope(t) + s[0], q.bend(t) + s[1]
	})
}

// rise returns the change of the Lagrangian over a step t, given what trace returned.
func (l *lagrangian) rise(q quartic, t float64) float64 {
	return q.at(t) + l.sum(len(l.inequalities), 4*len(l.inequalities), func(lo, hi int) (s sums) {
		for _, k := range l.inequalities[lo:hi] {
			r, by := &l.rows[k], t*(l.changes[k].Slope+t*l.changes[k].Bend)
			before, after := l.price[k], r.priceAt(r.value+by)
			s[0] += (after-before)*(after+before)/(2*r.penalty) + before*by
		}
		return s
	})[0]
}
