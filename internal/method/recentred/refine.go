package recentred

import (
	"math"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// refiner restores a pair's equations where the factor alone cannot: rounding and
// regularisation leave it wrong in a few directions. It uses generalised conjugate
// residuals, with the factor as the preconditioner.
type refiner struct {
	*embedding
	point   []float64 // Tx̂ of the pair last measured
	miss    []float64 // its residuals: of the rows, and of the inexact columns
	balance float64   // the size of x over that of s
	changes []*pair   // made when first needed
	images  [][]float64
}

func newRefiner(e *embedding) *refiner {
	return &refiner{embedding: e, point: make([]float64, e.n+1), miss: make([]float64, len(e.B)+len(e.inexact))}
}

// measure sets dst to what p misses, and returns Tx̂. A nil total is zero.
func (f *refiner) measure(dst []float64, p *pair, total []float64) []float64 {
	job, m := f.jobs[0], len(f.B)
	f.repose(job, p, nil, total)
	f.A.DotRows(f.team, dst[:m], job.Columns)
	for i, v := range job.Rows {
		dst[i] = v - dst[i]
	}
	for k, j := range f.inexact {
		dst[m+k] = job.Scalars[j] * f.balance
	}
	return job.Columns
}

// shortfall is what a pair misses of its equations.
type shortfall struct {
	rows, columns float64 // before it was refined
	left, excess  float64 // after; and that over the tolerance
	steps         int
}

// refine brings what p misses under tolerance, or as near as it can. Unless it must be
// exact, it leaves what may be the rounding of p's largest entry.
func (f *refiner) refine(p *pair, total []float64, tolerance float64, exact bool) shortfall {
	copy(f.point, f.measure(f.miss, p, total))
	const rounding = 2e-15
	rows, columns := dense.MaxAbs(f.miss[:len(f.B)]), dense.MaxAbs(f.miss[len(f.B):])
	left, steps := max(rows, columns), 0
	if left > tolerance && !exact {
		tolerance = max(tolerance, rounding*dense.MaxAbs(f.point))
	}
	const most = 8
	idle := 0
	for job, m := f.jobs[0], len(f.B); left > tolerance && steps < most && idle < 2; steps++ {
		if steps == len(f.changes) {
			f.changes, f.images = append(f.changes, f.newPair()), append(f.images, make([]float64, len(f.miss)))
		}
		change, image := f.changes[steps], f.images[steps]
		copy(job.Rows, f.miss)
		clear(job.Columns)
		clear(job.Scalars)
		for k, j := range f.inexact {
			job.Scalars[j] = f.miss[m+k] / f.balance
		}
		f.system.Solve(f.jobs[:1]...)
		change.zero()
		f.take(change, job)
		f.measure(image, change, nil)
		for k, earlier := range f.images[:steps] {
			along := dense.Dot(image, earlier)
			dense.Axpy(image, -along, earlier)
			change.add(-along, f.changes[k])
		}
		length := math.Sqrt(dense.Dot(image, image))
		if !(length > 0 && length < math.Inf(1)) {
			break
		}
		dense.Scale(image, 1/length, image)
		dense.Scale(change.x, 1/length, change.x)
		dense.Scale(change.y, 1/length, change.y)
		step, before := -dense.Dot(f.miss, image), dense.Dot(f.miss, f.miss)
		// A change that is large in the learner's frame and mends little chases rounding.
		if step*step < 0.2*before {
			if idle++; math.Abs(step)*dense.MaxAbs(change.x[f.Free:]) > 1 {
				break
			}
		}
		p.add(step, change)
		dense.Axpy(f.miss, step, image)
		left = dense.MaxAbs(f.miss)
	}
	if steps > 0 {
		f.apply(f.point, p.x)
	}
	return shortfall{rows, columns, left, left / tolerance, steps}
}
