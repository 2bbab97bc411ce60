package driver

import (
	"math"

	"github.com/scsolve/scsolve/internal/method/factored"
	"github.com/scsolve/scsolve/internal/prepare/gram"
	"github.com/scsolve/scsolve/model"
)

// cost is what a solve is expected to take. Time is counted in flops of the dense
// kernels, so that the choice of method is the same on every machine.
type cost struct{ flops, bytes float64 }

// within returns the flops, or +Inf if the solve would pass the memory limit.
func (c cost) within(limit int64) float64 {
	if c.bytes > float64(limit) {
		return math.Inf(1)
	}
	return c.flops
}

// addBlock adds a matrix of order n that is held whole, and read by so many rows
// through so many entries.
func (c *cost) addBlock(n, rows, entries float64) {
	const rounds = 18
	newton := rows*rows*rows/3 + min(10*entries*entries, 2*rows*n*n*n)
	c.flops += rounds * (newton + 20*n*n*n + 2000*n*n + 1e5)
	c.bytes += 112*n*n + 8*rows*rows
}

// denseCost is the cost of holding every matrix whole.
func denseCost(p *model.Problem) (c cost) {
	type tally struct {
		last          int
		rows, entries float64
	}
	read := make([]tally, len(p.Variables))
	note := func(variable, row int, entries float64) {
		t := &read[variable]
		if t.entries += entries; t.last != row+1 {
			t.last, t.rows = row+1, t.rows+1
		}
	}
	for i := range p.Rows {
		for _, t := range p.Rows[i].Terms {
			note(t.Variable, i, 1)
		}
	}
	for _, t := range p.Outer {
		if n := float64(len(t.Vector)); t.Row != model.InObjective {
			note(t.Variable, t.Row, n*n/2)
		}
	}
	add := func(cone model.Cone, size int, t tally) {
		// Rows beyond the number of its entries are not independent.
		n := float64(size * cone.Parts())
		c.addBlock(n, min(t.rows, n*float64(size+1)/2), t.entries)
	}
	for k, v := range p.Variables {
		if v.Cone >= model.PSD {
			add(v.Cone, v.Size, read[k])
		}
	}
	for k := range p.ConeConstraints {
		if m := &p.ConeConstraints[k]; m.Cone == model.PSD {
			add(m.Cone, m.Size, tally{rows: distinctEntries(p, m.Terms), entries: float64(len(m.Terms))})
		}
	}
	return c
}

// distinctEntries counts the entries of variables that the terms read, or more if
// the terms of one entry are not together.
func distinctEntries(p *model.Problem, terms []model.EntryTerm) float64 {
	runs, scalars := 0, 0
	seen := map[int]bool{}
	for k, t := range terms {
		if k > 0 && t.Variable == terms[k-1].Variable && t.Index == terms[k-1].Index {
			continue
		}
		if runs++; (k == 0 || t.Variable != terms[k-1].Variable) && !seen[t.Variable] {
			v := &p.Variables[t.Variable]
			seen[t.Variable], scalars = true, scalars+v.Cone.Len(v.Size)
		}
	}
	return float64(min(runs, scalars))
}

// factoredFlops is the usual time of the factored method, on a problem that suits it.
func factoredFlops(p *model.Problem, eps float64) float64 {
	const stepsPerDigit, width = 120, 8
	return stepsPerDigit * max(-math.Log10(eps), 2) * factored.StepFlops(gram.Measure(p), width)
}
