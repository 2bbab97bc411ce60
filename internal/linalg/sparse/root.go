package sparse

import "math"

// Root returns F = √D L'P, so that F'F is the matrix last factored, which must have
// come from Analyze. F has no row for a pivot that was dropped.
func (c *Cholesky) Root() *Matrix {
	f := &Matrix{Cols: len(c.order), Start: []int{0}}
	// Column j of L has the values under its diagonal: first in a run, and then at rows.
	add := func(j int, values []float64, rows []int32) {
		if c.pivot[j] == 0 {
			return
		}
		root, run := math.Sqrt(c.pivot[j]), len(values)-len(rows)
		f.Index, f.Value = append(f.Index, c.order[j]), append(f.Value, root)
		for q, v := range values {
			i := j + 1 + q
			if q >= run {
				i = int(rows[q-run])
			}
			if v != 0 {
				f.Index, f.Value = append(f.Index, c.order[i]), append(f.Value, root*v)
			}
		}
		f.Rows, f.Start = f.Rows+1, append(f.Start, len(f.Index))
	}
	for _, t := range c.tasks {
		for j := t.first; j < t.thinEnd; j++ {
			lo, hi := c.thin.Start[j], c.thin.Start[j+1]
			add(j, c.thin.Values[lo:hi], c.thin.Rows[lo:hi])
		}
		for _, p := range t.panels {
			for r := range p.u.Rows {
				add(p.first+r, p.u.Data[r*p.u.Stride:][r+1:p.u.Cols], p.rows)
			}
		}
	}
	return f
}
