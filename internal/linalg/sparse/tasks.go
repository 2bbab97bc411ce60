package sparse

import (
	"cmp"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/par"
)

const (
	// taskCount is about how many tasks a factor is cut into, and leastTask the
	// cost under which one would not repay its hand-off. The cut does not depend
	// on the threads, so neither does the order of any sum.
	taskCount = 48
	leastTask = 150e3
	// wideTop is the width from which a panel above the subtrees is a task of its own:
	// it may gather much more work from its descendants than it costs itself.
	wideTop = 40
	// sortWindow is the run of thin columns that is sorted: short enough to keep its rows in cache.
	sortWindow = 2048
)

// A task is a run of columns that one thread handles: thin ones, and then panels.
type task struct {
	first, thinEnd, end int
	panels              []panel
	inputs              []input // of the thin columns
	cost                float64

	// In a solve, a task reaches the rows of later tasks through slots of its own.
	firstSlot    int
	outside      []int32 // the row of each slot
	inflow       []flow  // the slots of earlier tasks that stand for its rows
	below, above []int32 // the tasks that reach it, and that it reaches
}

type flow struct{ slot, row int32 }

// arrange returns the supernodes in their final order, and the tasks. Whole
// subtrees come first, since they wait for nothing.
func arrange(nodes []supernode) (sequence []int32, tasks []task) {
	parent, level := make([]int32, len(nodes)), make([]int32, len(nodes))
	subtree, total := make([]float64, len(nodes)), 0.0
	for k, s := range nodes {
		cost := s.cost()
		parent[k], subtree[k], total = s.parent, subtree[k]+cost, total+cost
		if s.parent != none {
			subtree[s.parent] += subtree[k]
			level[s.parent] = max(level[s.parent], level[k]+1)
		}
	}
	grain := max(total/taskCount, leastTask)
	if total < 4*leastTask {
		grain = 2 * total
	}
	sequence = make([]int32, 0, len(nodes))
	var open task
	var panels []int32
	var keys []uint64
	closeTask := func() {
		if open.end == open.first {
			return
		}
		// Columns of one level are independent, and those of one length make the loops predictable.
		for window := range slices.Chunk(sequence[len(sequence)-(open.thinEnd-open.first):], sortWindow) {
			keys = sortThin(window, nodes, level, keys)
		}
		sequence, tasks = append(sequence, panels...), append(tasks, open)
		open, panels = task{first: open.end, thinEnd: open.end, end: open.end}, panels[:0]
	}
	add := func(k int32) {
		if nodes[k].thin {
			sequence = append(sequence, k)
			open.thinEnd++
		} else {
			panels = append(panels, k)
		}
		open.end, open.cost = open.end+int(nodes[k].width), open.cost+nodes[k].cost()
	}
	var top []int32
	for _, k := range inverse(postorder(parent)) {
		if subtree[k] > grain {
			top = append(top, k)
		} else if add(k); open.cost > grain/2 && (parent[k] == none || subtree[parent[k]] > grain) {
			closeTask()
		}
	}
	closeTask()
	for at, k := range top {
		if add(k); open.cost > grain/4 || nodes[k].width >= wideTop && open.cost > leastTask/16 || at+1 == len(top) || top[at+1] != parent[k] && open.cost > grain/16 {
			closeTask()
		}
	}
	return sequence, tasks
}

// sortThin sorts a run of thin supernodes by level, and then by length. keys is scratch space.
func sortThin(run []int32, nodes []supernode, level []int32, keys []uint64) []uint64 {
	const levels, lengths = 16, 16
	var start [levels*lengths + 1]int32
	keys = keys[:0]
	for _, k := range run {
		key := levels*lengths - 1 // the high levels keep their order
		if level[k] < levels-1 {
			key = int(level[k]*lengths + min(nodes[k].below, lengths-1))
		}
		keys = append(keys, uint64(key)<<32|uint64(k))
		start[key+1]++
	}
	for key := range levels * lengths {
		start[key+1] += start[key]
	}
	for _, key := range keys {
		run[start[key>>32]] = int32(uint32(key))
		start[key>>32]++
	}
	return keys
}

// connect gives the tasks their slots and neighbours, and orders them for threads.
func (c *Cholesky) connect() {
	n := len(c.order)
	c.slots, c.solving = n, c.thin
	c.queue, c.progress = make([]int32, len(c.tasks)), make([]par.Progress, len(c.tasks))
	if len(c.tasks) <= 1 {
		return
	}
	owner, slot := make([]int32, n), make([]int32, n)
	for k, t := range c.tasks {
		for j := t.first; j < t.end; j++ {
			owner[j] = int32(k)
		}
	}
	c.solving.Rows = slices.Clone(c.thin.Rows)
	for k := range c.tasks {
		t := &c.tasks[k]
		t.firstSlot = c.slots
		redirect := func(rows []int32) {
			for q, i := range rows {
				if int(i) < t.end {
					continue
				}
				if int(slot[i]) < t.firstSlot {
					up := &c.tasks[owner[i]]
					if len(up.below) == 0 || int(up.below[len(up.below)-1]) != k {
						up.below, t.above = append(up.below, int32(k)), append(t.above, owner[i])
					}
					slot[i], t.outside, up.inflow = int32(c.slots), append(t.outside, i), append(up.inflow, flow{int32(c.slots), i})
					c.slots++
				}
				rows[q] = slot[i]
			}
		}
		for p := len(t.panels) - 1; p >= 0; p-- {
			t.panels[p].slots = slices.Clone(t.panels[p].rows)
			redirect(t.panels[p].slots)
		}
		redirect(c.solving.Rows[c.thin.Start[t.first]:c.thin.Start[t.thinEnd]])
	}
	// The task with the longest chain of work after it goes first.
	chain := make([]float64, len(c.tasks))
	for k := len(c.tasks) - 1; k >= 0; k-- {
		for _, up := range c.tasks[k].above {
			chain[k] = max(chain[k], chain[up])
		}
		chain[k], c.queue[k] = chain[k]+c.tasks[k].cost, int32(k)
	}
	slices.SortStableFunc(c.queue, func(a, b int32) int { return cmp.Compare(chain[b], chain[a]) })
}
