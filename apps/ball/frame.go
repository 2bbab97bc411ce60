package ball

import (
	"cmp"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/par"
)

// scanValues is the least number of coordinates worth a thread.
const scanValues = 1 << 15

// frame measures the points from their mean, in a unit near their spread, so that
// neither their offset nor their size costs precision. It copies no coordinates.
type frame struct {
	*Points
	origin  []float64
	unit    float64 // a power of two
	threads int

	// slack is taken off every radius: it adds to the answer and moves nothing.
	slack float64

	// reaches holds, after a scan, the radius that each point needs, less slack, in units.
	reaches []float64
}

func newFrame(p *Points, threads int) *frame {
	n := p.Len()
	f := &frame{Points: p, origin: make([]float64, p.Dim), threads: threads, reaches: make([]float64, n)}
	// Summing differences keeps the mean of equal points exact.
	first, offset, spread := p.at(0), make([]float64, p.Dim), 0.0
	for i := range n {
		difference(offset, p.at(i), first, 1)
		dense.Axpy(f.origin, 1/float64(n), offset)
		for _, v := range offset {
			if v = math.Abs(v); v > spread {
				spread = v
			}
		}
	}
	dense.Axpy(f.origin, 1, first)
	if p.Radii != nil {
		f.slack = slices.Min(p.Radii)
		spread = max(spread, slices.Max(p.Radii)-f.slack)
	}
	_, exponent := math.Frexp(spread)
	f.unit = math.Ldexp(1, max(exponent, -1000))
	return f
}

// difference sets dst to scale·(x − y).
func difference(dst, x, y []float64, scale float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for j := range dst {
		dst[j] = scale * (x[j] - y[j])
	}
}

// excess returns the radius of point i, less slack, in units.
func (f *frame) excess(i int) float64 { return (f.radius(i) - f.slack) / f.unit }

// length returns the radius, in the data's units, that a reach stands for.
func (f *frame) length(reach float64) float64 { return reach*f.unit + f.slack }

// scan measures every point from center, which is in the data's units, and
// returns the longest reach.
func (f *frame) scan(center []float64) float64 {
	parts := max(1, min(4*f.threads, len(f.Coords)/scanValues))
	par.Run(f.threads, parts, par.Func(func(part int) {
		lo, hi := par.Span(len(f.reaches), parts, part)
		for i, scale := lo, 1/f.unit; i < hi; i++ {
			f.reaches[i] = distance(f.at(i), center, scale) + f.excess(i)
		}
	}))
	return slices.Max(f.reaches)
}

// distance returns scale·|x − y|.
func distance(x, y []float64, scale float64) float64 {
	y = y[:len(x)]
	var even, odd float64
	j := 1
	for ; j < len(x); j += 2 {
		a, b := scale*(x[j-1]-y[j-1]), scale*(x[j]-y[j])
		even, odd = even+a*a, odd+b*b
	}
	if j == len(x) {
		a := scale * (x[j-1] - y[j-1])
		even += a * a
	}
	return math.Sqrt(even + odd)
}

// farthest returns up to count points that reach beyond least and are not in
// taken, which ascends. The longest reaches come first.
func (f *frame) farthest(count int, least float64, taken []int) []int {
	var found []int
	trim := func() {
		slices.SortFunc(found, func(i, j int) int { return cmp.Or(cmp.Compare(f.reaches[j], f.reaches[i]), i-j) })
		// Copies of a point sort together, and one will do.
		found = slices.CompactFunc(found, func(i, j int) bool { return f.radius(i) == f.radius(j) && slices.Equal(f.at(i), f.at(j)) })
		if len(found) >= count {
			found = found[:count]
			least = f.reaches[found[count-1]]
		}
	}
	for i, reach := range f.reaches {
		if reach <= least {
			continue
		}
		if _, in := slices.BinarySearch(taken, i); !in {
			if found = append(found, i); len(found) == 2*count {
				trim()
			}
		}
	}
	trim()
	return found
}

// bound returns a reach that every enclosing ball has, from weights on some points.
//
// An enclosing ball has (R − rᵢ)² ≥ |c − pᵢ|². Averaged under the weights, that
// gives (R − mean r)² + var r ≥ var p, whatever c is.
func (f *frame) bound(members []int, weights []float64) float64 {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	if !(total > 0) || math.IsInf(total, 1) {
		return 0
	}
	mean, offset, meanRadius := make([]float64, f.Dim), make([]float64, f.Dim), 0.0
	for k, i := range members {
		difference(offset, f.at(i), f.origin, 1/f.unit)
		dense.Axpy(mean, weights[k]/total, offset)
		meanRadius += weights[k] / total * f.excess(i)
	}
	variance := 0.0
	for k, i := range members {
		difference(offset, f.at(i), f.origin, 1/f.unit)
		d, r := distance(offset, mean, 1), f.excess(i)-meanRadius
		variance += weights[k] / total * (d - r) * (d + r)
	}
	return meanRadius + math.Sqrt(max(variance, 0))
}
