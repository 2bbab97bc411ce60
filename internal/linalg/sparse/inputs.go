package sparse

import "math"

// absent is the source of a diagonal entry that the pattern lacks.
const absent = math.MaxUint32

// An input is an entry of the matrix under the diagonal, and its place in a panel or among the thin entries.
type input struct{ source, place uint32 }

// permuted is the pattern of P A P' under the diagonal, by rows.
type permuted struct {
	start   []int
	entries []permutedEntry
}

type permutedEntry struct {
	column int32
	input
}

// permuted renumbers the pattern by column of the factor, and notes where its diagonal is.
func (c *Cholesky) permuted(lower *Matrix) permuted {
	if c.entries = len(lower.Index); uint64(c.entries) >= absent {
		panic("sparse: the pattern has too many entries")
	}
	rank := c.rank
	start := make([]int, len(rank)+2)
	for i, r := range rank {
		for _, j := range lower.columns(i) {
			if int(j) != i {
				start[max(r, rank[j])+2]++
			}
		}
	}
	for i := range rank {
		start[i+2] += start[i+1]
	}
	entries, diagonal := make([]permutedEntry, start[len(rank)+1]), make([]uint32, len(rank))
	for i, r := range rank {
		diagonal[r] = absent
		for k, j := range lower.columns(i) {
			if source := uint32(lower.Start[i] + k); int(j) == i {
				diagonal[r] = source
			} else {
				at := &start[max(r, rank[j])+1]
				entries[*at] = permutedEntry{min(r, rank[j]), input{source: source}}
				*at++
			}
		}
	}
	c.diagonal = diagonal
	return permuted{start, entries}
}

// listInputs hands the entries to the panels, and to the tasks for their thin columns.
func (c *Cholesky) listInputs(byRow permuted) {
	type target struct{ list, offset uint32 }
	targets := make([]target, len(c.order))
	lists := make([]*[]input, 0, len(c.tasks)+len(c.panels))
	for k := range c.tasks {
		t := &c.tasks[k]
		for j := t.first; j < t.thinEnd; j++ {
			targets[j].list = uint32(len(lists))
		}
		lists = append(lists, &t.inputs)
		for i := range t.panels {
			p := &t.panels[i]
			for r := range p.u.Rows {
				targets[p.first+r] = target{uint32(len(lists)), uint32(r * p.u.Stride)}
			}
			lists = append(lists, &p.inputs)
		}
	}
	next, pool := make([]int, len(lists)+1), make([]input, len(byRow.entries))
	for _, e := range byRow.entries {
		next[targets[e.column].list+1]++
	}
	for k, list := range lists {
		next[k+1] += next[k]
		*list = pool[next[k]:next[k+1]]
	}
	for _, e := range byRow.entries {
		to := targets[e.column]
		pool[next[to.list]] = input{e.source, e.place + to.offset}
		next[to.list]++
	}
}

// load copies the matrix's entries to their places, and its diagonal from lo to hi to the pivots.
func (c *Cholesky) load(dst []float64, inputs []input, lo, hi int) {
	values, pivot := c.values, c.pivot[lo:hi]
	for _, in := range inputs {
		dst[in.place] = values[in.source]
	}
	for j, source := range c.diagonal[lo:hi] {
		if pivot[j] = 0; source != absent {
			pivot[j] = values[source]
		}
	}
}
