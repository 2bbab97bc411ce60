package lift

import (
	"slices"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/quadratic"
	"github.com/scsolve/scsolve/model"
)

// Back turns an answer to the lifted problem, a point or a ray, into one to the original.
// Here and in Forward, multipliers that are absent stay so, and a is left as it is.
func (l *Lifted) Back(a judge.Answer) judge.Answer {
	if len(l.rows) == 0 || a.Z == nil {
		return a
	}
	own := len(l.original.ConeConstraints)
	y := make([]float64, len(l.original.Rows))
	copy(y, a.Y)
	for k, r := range l.rows {
		y[r.position] = 0
		if z := a.Z[own+k].Data; z != nil {
			y[r.position] = -r.sign * max(z[0], 0) / r.scale
		}
	}
	a.Y, a.Z = y, a.Z[:own:own]
	return a
}

// BackProof is Back for a proof that there is no feasible point. The result's X is
// where to linearise the quadratic rows, so that their tangents prove it too.
//
// With weights m = α/s, the rows add up to x'Qx + ..., where Q = Σ m F'F. The cones'
// multipliers bound that below by a linear function with the slope -Σ F'w, and the
// tangent of that slope, at 2Qx = -Σ F'w, is no worse a bound.
func (l *Lifted) BackProof(a judge.Answer) judge.Answer {
	back := l.Back(a)
	if len(l.rows) == 0 || a.Z == nil {
		return back
	}
	var q quadratic.Form[model.Entry]
	slope := map[model.Entry]float64{}
	for k, r := range l.rows {
		y := back.Y[r.position]
		if y == 0 {
			continue
		}
		for _, t := range r.terms {
			q.Add(t.Left, t.Right, -y*t.Coef)
		}
		for i, w := range a.Z[len(back.Z)+k].Data[2:] {
			index, value := r.factor.Row(i)
			for at, j := range index {
				slope[r.entries[j]] -= value[at] * w
			}
		}
	}
	b := make([]float64, len(q.Keys))
	for i, e := range q.Keys {
		b[i] = slope[e] / 2
	}
	back.X = make([]judge.Value, len(l.original.Variables))
	for k, v := range l.original.Variables {
		back.X[k].Data = make([]float64, v.Cone.Len(v.Size))
	}
	for i, value := range q.Solve(b) {
		e := q.Keys[i]
		v, x := &l.original.Variables[e.Variable], back.X[e.Variable].Data
		other, sign := cones.Mirror(v.Cone, v.Size, e.Index)
		x[other], x[e.Index] = sign*value, value
	}
	return back
}

// Forward turns an answer to the original problem into a start for the lifted one.
func (l *Lifted) Forward(a judge.Answer) judge.Answer {
	if len(l.rows) == 0 || a.X == nil || a.Y == nil {
		return a
	}
	own := len(l.original.ConeConstraints)
	z := make([]judge.Value, own, own+len(l.rows))
	for k := copy(z, a.Z); k < own; k++ {
		c := &l.original.ConeConstraints[k]
		z[k].Data = make([]float64, c.Cone.Len(c.Size))
	}
	a.Y = slices.Clone(a.Y)
	for _, r := range l.rows {
		x := make([]float64, len(r.entries))
		for i, e := range r.entries {
			x[i] = entry(a.X[e.Variable], l.original.Variables[e.Variable].Size, e.Index)
		}
		m, multiplier := max(0, -r.sign*a.Y[r.position]), make([]float64, 2+r.factor.Rows)
		w := multiplier[2:]
		r.factor.MulVec(w, x)
		multiplier[0], multiplier[1] = m*r.scale, 2*m*dense.Dot(w, w)/r.scale
		for i := range w {
			w[i] *= -2 * m
		}
		a.Y[r.position], z = 0, append(z, judge.Value{Data: multiplier})
	}
	a.Z = z
	return a
}

func entry(v judge.Value, size, index int) float64 {
	if v.Factor == nil {
		return v.Data[index]
	}
	i, j, k := index/size, index%size, len(v.Factor)/size
	return dense.Dot(v.Factor[i*k:(i+1)*k], v.Factor[j*k:(j+1)*k])
}
