package judge

import (
	"context"
	"fmt"
	"math"

	"github.com/scsolve/scsolve/internal/cones"
	"github.com/scsolve/scsolve/model"
)

const (
	// rounding is the relative error allowed to a sum, against the magnitudes of its terms.
	rounding = 512 * roundoff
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
		if err := c.member(c.variableShape(k), x[k], memberRounding); err != nil {
			return fmt.Errorf("variable %q %w", v.Name, err)
		}
		cones.TraceTerms(v.Cone, v.Size, func(index int, coef float64) { trace += coef * x[k].At(v.Cone, v.Size, index) })
		if v.Lower == nil && v.Upper == nil {
			continue
		}
		for i, value := range x[k].Data {
			lower, upper := cones.Bounds(v, i)
			if slack := c.boundSlack(math.Abs(value)); value+slack < lower || value-slack > upper {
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

// boundSlack returns how far an entry of that magnitude may pass a bound. A large
// one may be a shift, and gets no more than a row would.
func (c *Checker) boundSlack(magnitude float64) float64 {
	const modest = 1e3
	if c.released || magnitude <= modest {
		return memberRounding * magnitude
	}
	return max(memberRounding*modest, allowance*magnitude)
}

// Multipliers reports one that uses a limit its row does not have, or that is outside its cone.
func (c *Checker) Multipliers(y []float64, z []Value) error {
	return c.multipliers(y, c.restated(z), memberRounding)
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
		if err := c.member(c.constraintShape(k), z[k], tolerance); err != nil {
			return fmt.Errorf("the multiplier of %q %w", Constraint(c.p, len(c.p.Rows)+k), err)
		}
	}
	return nil
}

// member returns an error that reads on from the value's name.
func (c *Checker) member(s shape, v Value, tolerance float64) error {
	largest := max(maxAbs(v.Data), maxAbs(v.Factor))
	if math.IsNaN(largest) || math.IsInf(largest, 0) {
		return fmt.Errorf("holds %v", largest)
	}
	if v.Factor != nil || s.cone == model.Free || largest == 0 {
		return nil
	}
	x, allowed := v.Data, 0.0 // in an orthant, a sign survives rounding
	if cones.Curved(s.cone) {
		x = c.levelled(s, x, largest)
		allowed = tolerance * maxAbs(x)
	}
	if s.cone.Parts() > 0 {
		if i, j, ok := symmetric(s, x, allowed); !ok {
			return fmt.Errorf("lacks its symmetry at entry (%d,%d)", i, j)
		}
		allowed *= math.Sqrt(float64(s.size))
	}
	if c.definite(s, x, allowed) {
		return nil
	}
	if least := c.least(context.Background(), s, x); least < -allowed || math.IsNaN(least) {
		return fmt.Errorf("is outside the %v cone: it has the eigenvalue %g", s.cone, least)
	}
	return nil
}

func symmetric(s shape, x []float64, allowed float64) (i, j int, ok bool) {
	n, sign := s.size, 1.0
	for part := range s.cone.Parts() {
		m := x[part*n*n:]
		for i := range n {
			for j := i; j < n; j++ {
				if math.Abs(m[i*n+j]-sign*m[j*n+i]) > allowed {
					return i, j, false
				}
			}
		}
		sign = -1
	}
	return 0, 0, true
}

// levelled returns x with its long axes shortened, so that they cannot hide a
// negative eigenvalue: to largeEntry in a matrix, and in a vector to a thousandth of
// the largest entry, which leaves the shortest axis a few roundings of the longest.
func (c *Checker) levelled(s shape, x []float64, largest float64) []float64 {
	family, level := cones.Of(s.cone), largeEntry
	if s.cone.Parts() == 0 && !c.released {
		level = min(level, largest/1e3)
	}
	if largest <= level || family.Axes(s.size) == 1 {
		return x
	}
	factors := zeroed(&c.spectra.factors, family.Axes(s.size))
	for axis := range factors {
		head, _ := family.Head(s.size, axis)
		factors[axis] = math.Sqrt(level / max(x[head], level))
	}
	scaled := zeroed(&c.spectra.scales, len(x))
	cones.Stretch(scaled, x, s.cone, s.size, factors)
	return scaled
}
