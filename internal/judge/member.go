package judge

import (
	"context"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

const (
	// unit is the relative error of one operation.
	unit = 0x1p-53
	// rounding is the relative error allowed to a sum, against the magnitudes of its terms.
	rounding = 512 * unit
	// memberRounding is how far a point may lie outside its cones, or off its
	// trace, against its own size. It leaves room for a point saved with 12 digits.
	memberRounding = 1e-11
	// largeEntry is the size above which a diagonal entry excuses no more rounding in the others.
	largeEntry = 1e5
)

// Point reports a variable that is outside its cone or bounds, or a wrong trace.
func (c *Checker) Point(x []Value) error {
	trace := 0.0
	for k := range c.p.Variables {
		v := &c.p.Variables[k]
		if err := c.member(v.Cone, v.Size, x[k], memberRounding); err != nil {
			return fmt.Errorf("variable %q %w", v.Name, err)
		}
		cones.TraceTerms(v.Cone, v.Size, func(index int, coef float64) { trace += coef * x[k].at(v.Size, index) })
		if v.Lower == nil && v.Upper == nil {
			continue
		}
		for i, value := range x[k].Data {
			lower, upper := cones.Bounds(v, i)
			if slack := memberRounding * math.Abs(value); value+slack < lower || value-slack > upper {
				return fmt.Errorf("entry %d of variable %q is %g, outside its bounds [%g, %g]", i, v.Name, value, lower, upper)
			}
		}
	}
	t := c.p.Trace
	excess := trace - t.Value
	if t.Kind == model.FixedTrace {
		excess = math.Abs(excess)
	}
	if t.Kind != model.FreeTrace && (excess > memberRounding*t.Value || math.IsNaN(excess)) {
		return fmt.Errorf("the trace is %.15g, not %v", trace, t)
	}
	return nil
}

// Multipliers reports one that uses a limit its row does not have, or that is outside its cone.
func (c *Checker) Multipliers(y []float64, z []Value) error {
	return c.multipliers(y, z, memberRounding)
}

func (c *Checker) multipliers(y []float64, z []Value, tolerance float64) error {
	for i, v := range y {
		if v == 0 {
			continue
		}
		if product := v * limit(&c.p.Rows[i], v); math.IsInf(product, 0) || math.IsNaN(product) {
			return fmt.Errorf("the multiplier %g of %q uses a limit that the row does not have", v, Constraint(c.p, i))
		}
	}
	for k := range z {
		constraint := &c.p.ConeConstraints[k]
		if err := c.member(constraint.Cone, constraint.Size, z[k], tolerance); err != nil {
			return fmt.Errorf("the multiplier of %q %w", Constraint(c.p, len(c.p.Rows)+k), err)
		}
	}
	return nil
}

// limit returns the limit of the row that the multiplier y uses.
func limit(r *model.Row, y float64) float64 {
	lower, upper := cones.Limits(r.Min, r.Max)
	if y > 0 {
		return lower
	}
	return upper
}

// member returns an error that reads on from the value's name.
func (c *Checker) member(cone model.Cone, size int, v Value, tolerance float64) error {
	largest := max(maxAbs(v.Data), maxAbs(v.Factor))
	if math.IsNaN(largest) || math.IsInf(largest, 0) {
		return fmt.Errorf("holds %v", largest)
	}
	if v.Factor != nil || cone == model.Free || largest == 0 {
		return nil
	}
	if largest > largeEntry && cone > model.SOC {
		v.Data = levelled(cone, size, v.Data)
		largest = maxAbs(v.Data)
	}
	allowed := tolerance * largest
	switch {
	case cone == model.NonNeg:
		allowed = 0 // a sign survives rounding
	case cone.Parts() > 0:
		for index, value := range v.Data {
			if other, sign := cones.Mirror(cone, size, index); math.Abs(value-sign*v.Data[other]) > allowed {
				return fmt.Errorf("lacks its symmetry at entry (%d,%d)", index/size%size, index%size)
			}
		}
		allowed *= math.Sqrt(float64(size))
		if cone == model.PSD && c.definite(size, v.Data, allowed) {
			return nil
		}
	}
	for _, value := range c.eigenvalues(context.Background(), cone, size, v.Data) {
		if value < -allowed || math.IsNaN(value) {
			return fmt.Errorf("is outside the %v cone: it has the eigenvalue %g", cone, value)
		}
	}
	return nil
}

// levelled returns x with its large diagonal entries scaled down to largeEntry, by
// a map that keeps the cone, so that they cannot hide a negative eigenvalue.
func levelled(cone model.Cone, size int, x []float64) []float64 {
	shrink := func(diagonal float64) float64 { return math.Sqrt(largeEntry / max(diagonal, largeEntry)) }
	scaled := make([]float64, len(x))
	for index, value := range x {
		i, j := index/size%size*(size+1), index%size*(size+1)
		if cone == model.RotatedSOC {
			if i, j = 0, 1; index < 2 {
				i, j = index, index
			}
		}
		scaled[index] = value * shrink(x[i]) * shrink(x[j])
	}
	return scaled
}
