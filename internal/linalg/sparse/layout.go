package sparse

import "github.com/scsolve/scsolve/internal/linalg/dense"

// A panel is a supernode that the dense kernels handle. Row j of u is its column j.
type panel struct {
	u           dense.Panel
	first, task int
	rows        []int32 // those under its own
	slots       []int32 // the same, as a solve reaches them
	updates     []update
	inputs      []input
}

// An update is the rows from lo to hi of a panel, which are columns of a later one.
type update struct{ panel, lo, hi int32 }

// site is a supernode while its rows are being found.
type site struct {
	parent, seen int32 // seen is the last row found
	first, panel int32 // panel is none for a thin column
	next         int   // where its next row goes
}

// layOut numbers the columns for good, finds the pattern of the factor, and allocates it.
func (c *Cholesky) layOut(a *analysis) {
	nodes, nodeOf := a.supernodes()
	sequence, tasks := arrange(nodes)
	n, renumber := len(a.order), inverse(sequence)
	c.tasks, c.thin.Start = tasks, make([]int32, n+1)
	sites, siteOf := make([]site, len(nodes)), make([]int32, n)
	column, panelRows := int32(0), 0
	for k, old := range sequence {
		node, s := nodes[old], &sites[k]
		*s = site{parent: none, seen: none, first: column, panel: none, next: int(c.thin.Start[column])}
		if node.parent != none {
			s.parent = renumber[node.parent]
		}
		entries := node.below
		if !node.thin {
			s.panel, s.next, entries = int32(len(c.panels)), panelRows, 0
			c.panels = append(c.panels, panel{first: int(column), u: dense.Panel{Rows: int(node.width)}})
			panelRows += int(node.below)
		}
		for range node.width {
			siteOf[column], c.thin.Start[column+1] = int32(k), c.thin.Start[column]+entries
			column++
		}
	}
	c.order, c.sign = make([]int32, n), make([]int8, n)
	placed := make([]int32, len(nodes))
	for j, i := range a.order {
		k := renumber[nodeOf[j]]
		column := sites[k].first + placed[k]
		placed[k]++
		if c.order[column], c.sign[column] = i, 1; a.negative != nil && a.negative[i] {
			c.sign[column] = -1
		}
	}
	c.rank = inverse(c.order)
	byRow := c.permuted(a.lower)
	c.findRows(byRow, sites, siteOf, make([]int32, panelRows))
	c.allocate(sites, siteOf)
	c.listInputs(byRow)
	c.listUpdates(sites, siteOf)
	c.connect()
}

// findRows adds each row, in turn, to the supernodes on the paths from its
// entries up to its own. It gives each entry of the matrix its place among
// the thin entries, or else within its column of a panel.
func (c *Cholesky) findRows(byRow permuted, sites []site, siteOf, pool []int32) {
	n := len(c.order)
	c.thin.Rows, c.crossingStart = make([]int32, c.thin.Start[n]), make([]int32, n+1)
	crossings := make([]dense.Crossing, 0, len(c.thin.Rows))
	base := make([]int, len(c.panels))
	for _, s := range sites {
		if s.panel != none {
			base[s.panel] = s.next
		}
	}
	for i := range int32(n) {
		own := siteOf[i]
		sites[own].seen = i
		for q := byRow.start[i]; q < byRow.start[i+1]; q++ {
			e := &byRow.entries[q]
			k := siteOf[e.column]
			for s := &sites[k]; s.seen != i; s = &sites[s.parent] {
				if s.panel == none {
					c.thin.Rows[s.next], crossings = i, append(crossings, dense.Crossing{At: int32(s.next), Column: s.first})
				} else {
					pool[s.next] = i
				}
				s.seen = i
				s.next++
			}
			switch s := &sites[k]; {
			case s.panel == none:
				e.place = uint32(s.next - 1)
			case k == own:
				e.place = uint32(i - s.first)
			default:
				e.place = uint32(c.panels[s.panel].u.Rows + s.next - 1 - base[s.panel])
			}
		}
		c.crossingStart[i+1] = int32(len(crossings))
	}
	c.crossings = crossings
	for _, s := range sites {
		if s.panel != none {
			p := &c.panels[s.panel]
			p.rows = pool[base[s.panel]:s.next]
			p.slots, p.u.Cols = p.rows, p.u.Rows+len(p.rows)
			p.u.Stride = dense.PanelStride(p.u.Cols)
		}
	}
}

// allocate makes room for the values, and gives the tasks their panels.
func (c *Cholesky) allocate(sites []site, siteOf []int32) {
	n, thin := len(c.order), len(c.thin.Rows)
	c.size = (thin + 7) &^ 7
	offset := c.size
	for _, p := range c.panels {
		c.size += p.u.Rows * p.u.Stride
		c.widest, c.tallest = max(c.widest, p.u.Rows), max(c.tallest, p.u.Stride)
	}
	storage := dense.MakeLarge[float64](c.size)
	c.thin.Values, c.pivot, c.inverse = storage[:thin], make([]float64, n), make([]float64, n)
	for k := range c.panels {
		u := &c.panels[k].u
		u.Data, offset = storage[offset:][:u.Rows*u.Stride], offset+u.Rows*u.Stride
	}
	for k := range c.tasks {
		if t := &c.tasks[k]; t.thinEnd < t.end {
			t.panels = c.panels[sites[siteOf[t.thinEnd]].panel : sites[siteOf[t.end-1]].panel+1]
			for p := range t.panels {
				t.panels[p].task = k
			}
		}
	}
}

// listUpdates gives each panel the earlier ones that have rows among its columns.
func (c *Cholesky) listUpdates(sites []site, siteOf []int32) {
	each := func(visit func(target int32, u update)) {
		for k := range c.panels {
			rows := c.panels[k].rows
			for lo, hi := 0, 0; lo < len(rows); lo = hi {
				target := siteOf[rows[lo]]
				for hi < len(rows) && siteOf[rows[hi]] == target {
					hi++
				}
				visit(sites[target].panel, update{int32(k), int32(lo), int32(hi)})
			}
		}
	}
	count, total := make([]int, len(c.panels)), 0
	each(func(target int32, _ update) { count[target]++; total++ })
	pool := make([]update, total)
	for k, size := range count {
		c.panels[k].updates, pool = pool[:0:size], pool[size:]
	}
	each(func(target int32, u update) { c.panels[target].updates = append(c.panels[target].updates, u) })
}
