package standard

import (
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/model"
)

// digest is a hash of a sequence of places and numbers. Were two to collide, a solve
// would work on the wrong matrix, and the judge would refuse its answer.
type digest uint64

func (d *digest) add(a, b int, v float64) {
	h := (uint64(*d) ^ uint64(a)<<32 ^ uint64(uint32(b))) * 0x9e3779b97f4a7c15
	h = (h ^ h>>29 ^ math.Float64bits(v)) * 0xbf58476d1ce4e5b9
	*d = digest(h ^ h>>32)
}

// Coefficients identifies all of a problem but its limits, constants and linear costs,
// and the values of its bounds.
func Coefficients(p *model.Problem) uint64 {
	var d digest
	d.add(len(p.Variables), int(p.Trace.Kind), 0)
	for k := range p.Variables {
		v := &p.Variables[k]
		d.add(int(v.Cone), v.Size, 0)
		for i := range max(len(v.Lower), len(v.Upper)) {
			if lower, upper := cones.Bounds(v, i); !math.IsInf(lower, 0) || !math.IsInf(upper, 0) {
				d.add(k, i, 0)
			}
		}
	}
	for i := range p.Rows {
		d.add(i, len(p.Rows[i].Terms), 0)
		for _, t := range p.Rows[i].Terms {
			d.add(t.Variable, t.Index, t.Coef)
		}
	}
	for k := range p.ConeConstraints {
		c := &p.ConeConstraints[k]
		d.add(int(c.Cone), c.Size, float64(len(c.Terms)))
		for _, t := range c.Terms {
			d.add(t.Entry, 0, 0)
			d.add(t.Variable, t.Index, t.Coef)
		}
	}
	for _, t := range p.Quadratic {
		d.add(t.Left.Variable, t.Left.Index, float64(t.Row))
		d.add(t.Right.Variable, t.Right.Index, t.Coef)
	}
	if p.Objective != nil {
		d.add(int(p.Objective.Sense), 0, 0)
	}
	return uint64(d)
}

// Refreshed returns the form of a problem that has the Coefficients of s's. It shares
// its matrices and scaling with s, which is of no more use. It is nil if the new numbers call for others.
func (s *Problem) Refreshed(p *model.Problem) *Problem {
	if s.folding != nil || s.origin != nil {
		return nil
	}
	t := *s
	t.program = reduce(p, s.program)
	if t.Dual {
		t.orientation, t.base = newDual(t.program, s.base)
	} else {
		t.orientation, t.base = newPrimal(t.program, s.base)
	}
	if t.orientation.layout() != s.orientation.layout() {
		return nil
	}
	f := *s.Form
	f.B, f.C = t.scaling.sides(t.base)
	for _, r := range s.reductions {
		d, ok := r.(*substitution)
		if !ok {
			return nil
		}
		f.B, f.C = d.sides(f.B, f.C)
	}
	const drift = 100
	for _, sides := range [2][2][]float64{{f.B, s.B}, {f.C, s.C}} {
		if now := dense.MaxAbs(sides[0]); now > drift || now < 1.0/drift/drift && dense.MaxAbs(sides[1]) > 0 {
			return nil
		}
	}
	t.Form, t.unsplit = &f, &f
	return &t
}
