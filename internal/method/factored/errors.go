package factored

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// standing is the oracle's estimate of what the judge would find. Its errors are relative.
type standing struct {
	objective, bound float64
	violation        float64 // of the worst row, on its own scale
	gap              float64 // or, if it is more, what the violations are worth
	// unit is the negative eigenvalue of the loss that amounts to an error of one.
	unit float64
	// drift is |SV|/|V|, the size of the loss on the span of V.
	drift float64
	trace float64
}

func (s standing) primal() float64 { return max(s.violation, s.gap) }

// stand measures the learner's point against the prices.
func (l *lagrangian) stand(costNorm float64) (s standing) {
	var worst [maxParts]float64
	parts := min(maxParts, 1+len(l.rows)/partWork)
	total := l.sum(parts, 4*len(l.rows), func(first, last int) (t sums) {
		for part := first; part < last; part++ {
			most := 0.0
			for k := part * len(l.rows) / parts; k < (part+1)*len(l.rows)/parts; k++ {
				r, price := &l.rows[k], l.price[k]
				t[0] += price * r.value
				if price > 0 {
					t[1] += price * r.lower
				} else if price < 0 {
					t[1] += price * r.upper
				}
				nearest := r.value
				if nearest < r.lower {
					nearest = r.lower
				} else if nearest > r.upper {
					nearest = r.upper
				}
				t[2] += math.Abs(price * (nearest - r.value))
				// A row is judged by its limit, or by its coefficients if the limit is
				// smaller. Even so it must match a small limit to half the digits.
				miss, limit, unit := math.Abs(nearest-r.value), math.Abs(nearest), float64(l.units[k])
				if miss > most*limit && miss > most*unit {
					most = miss / max(limit, unit)
				}
				if size := 2*limit + miss; limit > 1e-10*unit && miss*miss > most*size*size {
					most = miss * miss / (size * size)
				}
			}
			worst[part] = most
		}
		return t
	})
	point := l.sum(l.v.Rows, len(l.v.Data), func(lo, hi int) sums {
		v, g := span(l.v, lo, hi), span(l.gradient, lo, hi)
		return sums{dense.Dot(v, g), dense.Dot(v, v), dense.Dot(g, g)}
	})
	for _, v := range worst[:parts] {
		s.violation = max(s.violation, v)
	}
	s.objective, s.bound, s.trace = l.form.Constant+point[0]+total[0], l.form.Constant+total[1], point[1]
	scale := 1 + math.Abs(s.objective) + math.Abs(s.bound)
	s.gap = max(math.Abs(s.objective-s.bound), total[2]) / scale
	s.unit = min(scale/s.trace, (1+costNorm)/math.Sqrt(float64(l.v.Rows)))
	s.drift = math.Sqrt(point[2] / max(s.trace, math.SmallestNonzeroFloat64))
	return s
}
