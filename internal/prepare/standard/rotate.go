package standard

import (
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

// rotation is a second-order cone constraint that is stated as the rotated cone it
// disguises. Only so can its two ends differ by many orders and keep their digits.
type rotation struct{ constraint, partner int }

// unmask returns p with its disguised rotated cones restated.
func unmask(p *model.Problem) (*model.Problem, []rotation) {
	var rotations []rotation
	for k := range p.ConeConstraints {
		partner := cones.Partner(&p.ConeConstraints[k])
		if partner == 0 {
			continue
		}
		if rotations == nil {
			q := *p
			p, q.ConeConstraints = &q, slices.Clone(q.ConeConstraints)
		}
		p.ConeConstraints[k] = cones.Rotated(&p.ConeConstraints[k], partner)
		rotations = append(rotations, rotation{k, partner})
	}
	return p, rotations
}

// back turns the rotated cone's multiplier into the user's.
func (r rotation) back(z []float64) {
	p, q := z[0], z[1]
	z[1] = z[r.partner]
	z[0], z[r.partner] = p+q/2, p-q/2
}

// forth is the inverse of back.
func (r rotation) forth(z []float64) {
	h, e := z[0], z[r.partner]
	z[r.partner] = z[1]
	z[0], z[1] = (h+e)/2, h-e
}
