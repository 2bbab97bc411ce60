package entropic

import (
	"context"
	"math"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// start has the learner play its first point: the earlier answer, or else a
// multiple of the identity. The slacks meet their rows as far as their cones allow.
func (m *Method) start(ctx context.Context) error {
	f, o := m.form, m.oracle
	x := o.Learner.Exponent()
	level := f.level(x, o.Residual)
	if dense.Scale(x, level, x); o.Start.X != nil {
		f.inject(x, o.Y, o.Start)
	}
	for _, s := range f.defined {
		x[s.index] = 0
	}
	residual := o.Residual
	f.A.DotRows(1, residual, x)
	dense.Axpy(residual, -1, f.B)
	for _, s := range f.defined {
		x[s.index] = -residual[s.row] / s.coef
	}
	spectrum := eja.NewSpectrum(eja.Sum(f.Summands()...), o.Threads)
	if err := spectrum.DecomposeContext(ctx, x[f.Free:]); err != nil {
		return err
	}
	floor := level
	if o.Start.X != nil {
		floor *= 1e-6
	}
	logs := spectrum.Values()
	for i, v := range logs {
		logs[i] = math.Log(max(math.Abs(v), floor))
	}
	spectrum.Compose(x[f.Free:], logs)
	if _, err := o.Try(ctx, o.Y, f.C, 0); err != nil {
		return err
	}
	o.Accept(1)
	return nil
}

// level sets e to the identity on the variables' cones, and returns the multiple of it
// that best meets the rows whose limits keep the point from zero. image is scratch.
func (f *form) level(e, image []float64) float64 {
	f.TraceTerms(func(index int, coef float64) { e[index] = coef })
	socs := e[f.Free+f.Orthant : f.Vectors()]
	dense.Scale(socs, 0.5, socs)
	for _, s := range f.defined {
		e[s.index] = 0
	}
	f.A.DotRows(1, image, e)
	var along, square, largest float64
	for i, r := range f.rows {
		if r.lower > 0 || r.upper < 0 {
			along, square, largest = along+image[i]*f.B[i], square+image[i]*image[i], max(largest, math.Abs(f.B[i]))
		}
	}
	switch {
	case along > 0 && square > 1e-6:
		return along / square
	case largest > 0:
		return largest
	}
	return 1
}
