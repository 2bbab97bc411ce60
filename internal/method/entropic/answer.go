package entropic

import (
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/internal/judge"
	"github.com/scsolve/scsolve/internal/prepare/standard"
	"github.com/scsolve/scsolve/model"
)

// point returns the user's variables, within their bounds and on their trace.
func (f *form) point(x []float64) []judge.Value {
	values := make([]judge.Value, len(f.user.Variables))
	for k := range values {
		v := &f.user.Variables[k]
		data := make([]float64, v.Cone.Len(v.Size))
		f.eachEntry(k, func(i, j int, scale float64) { data[i] = scale * x[j] })
		for i := range max(len(v.Lower), len(v.Upper)) {
			lower, upper := cones.Bounds(v, i)
			data[i] = min(max(data[i], lower), upper)
		}
		values[k].Data = data
	}
	standard.FitTrace(f.user, values)
	return values
}

// multipliers returns the user's, each moved to the nearest that has a right sign.
func (f *form) multipliers(y []float64) judge.Answer {
	constraints := f.user.ConeConstraints
	a := judge.Answer{Y: make([]float64, len(f.user.Rows)), Z: make([]judge.Value, len(constraints))}
	for k, c := range constraints {
		a.Z[k].Data = make([]float64, c.Cone.Len(c.Size))
	}
	for i, r := range f.rows {
		v := y[i] * r.scale
		if r.second > 0 && (v > 0) != (r.limit() == r.lower) {
			// Rounding in a multiplier of a far limit would be magnified, and the second row's has less.
			v = math.Copysign(min(math.Abs(v), math.Abs(y[r.second])*r.scale/max(r.width(), 1)), v)
		}
		switch {
		case v > 0 && math.IsInf(r.lower, 0), v < 0 && math.IsInf(r.upper, 0):
		case i < len(a.Y):
			a.Y[i] = v
		case r.constraint > 0:
			c := &constraints[r.constraint-1]
			cones.AddCoef(a.Z[r.constraint-1].Data, c.Cone, c.Size, r.entry, v)
		}
	}
	for k, c := range constraints {
		z := a.Z[k].Data
		if c.Cone != model.NonNeg && eja.Apply(cones.Algebra(c.Cone, c.Size), z, z, func(v float64) float64 { return max(v, 0) }) != nil {
			clear(z)
		}
	}
	return a
}

// inject sets x, but for its slacks, and y from an earlier answer.
func (f *form) inject(x, y []float64, a judge.Answer) {
	for k, value := range a.X {
		if value.Data != nil {
			f.eachEntry(k, func(i, j int, scale float64) { x[j] = value.Data[i] / scale })
		}
	}
	for i, v := range a.Y {
		if scale := f.rows[i].scale; scale > 0 {
			y[i] = v / scale
		}
	}
}
