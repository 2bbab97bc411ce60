package recentred

import (
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// clash is a ray of points, or of multipliers, that owes nothing to the cones. Either may be nil.
type clash struct{ x, y []float64 }

func (c clash) found() bool { return c.x != nil || c.y != nil }

func (c clash) ray(ofPoint bool) []float64 {
	if ofPoint {
		return c.x
	}
	return c.y
}

// findClashes looks for rows that contradict each other, and for free columns that
// cancel at a gain, whatever the cones hold. The linear system then has no solution, so
// the run could not show it. But what the least-squares start misses, solved for again,
// grows along the system's null vector, which is the proof. primal and dual are the
// start's sizes.
func (o *oracle) findClashes(primal, dual float64) (c clash) {
	const plain, solves, singular = 1e-7, 2, 1e12
	job := o.jobs[0]
	o.apply(o.work, o.ofSigma.x)
	clear(o.work[:o.Free])
	o.A.DotRows(o.team, job.Rows, o.work[:o.n])
	dense.Axpy(job.Rows, -1, o.b)
	if miss := dense.MaxAbs(job.Rows); miss > plain*min(primal, 1) {
		dense.Scale(job.Rows, -1, job.Rows)
		for range solves {
			clear(job.Columns)
			clear(job.Scalars)
			o.system.Solve(job)
		}
		if dense.MaxAbs(job.Rows) > singular*miss {
			c.y = slices.Clone(job.Rows)
		}
	}
	if miss := dense.MaxAbs(o.c[:o.Free]); miss > plain*min(dual, 1) {
		dense.Scale(job.Columns[:o.Free], -1, o.c[:o.Free])
		for range solves {
			clear(job.Scalars[copy(job.Scalars, job.Columns[:o.Free]):])
			clear(job.Columns)
			clear(job.Rows)
			o.system.Solve(job)
		}
		if clear(job.Columns[o.Free:]); dense.MaxAbs(job.Columns) > singular*miss {
			c.x = slices.Clone(job.Columns)
		}
	}
	return c
}
