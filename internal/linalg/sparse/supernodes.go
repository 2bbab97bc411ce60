package sparse

import "math"

// A supernode is a set of columns that are stored with one pattern. A thin one
// is a single column, which scalar loops handle; all its descendants are thin.
type supernode struct {
	width  int32
	below  int32 // a bound on the rows under its own
	parent int32
	thin   bool
}

// group is a supernode in the making, kept at its last column.
type group struct {
	width, below   int32
	longest        int32 // the most entries of one of its columns
	child, sibling int32
	cost           float32
	padding        float32 // the part of the cost that goes to stored zeros
	thin           bool
}

// grouping merges the columns of an elimination tree.
type grouping struct {
	*elimination
	groups []group
	into   []int32 // a later column of the same group, or the column itself
}

// supernodes returns the supernodes, children first, and that of each column.
func (e *elimination) supernodes() (nodes []supernode, nodeOf []int32) {
	g := grouping{e, make([]group, len(e.parent)), make([]int32, len(e.parent))}
	g.joinNested()
	g.amalgamate()
	g.bundle()
	return g.split()
}

// resolve points every column at the last of its group.
func (g grouping) resolve() {
	for j := len(g.into) - 1; j >= 0; j-- {
		g.into[j] = g.into[g.into[j]]
	}
}

// joinNested groups the runs of columns that need no padding.
func (g grouping) joinNested() {
	for j, p := range g.parent {
		own := &g.groups[j]
		own.width++
		own.longest = own.width + g.count[j] - 1
		own.below, own.child, own.thin, g.into[j] = g.count[j]-1, none, true, int32(j)
		own.cost += float32(thinCost(own.below))
		if p != none && g.count[p] == own.below && g.groups[p].width == 0 {
			g.groups[p].width, g.groups[p].cost, g.into[j] = own.width, own.cost, p
		}
	}
	g.resolve()
}

// amalgamate joins a group to its parent where the stored zeros cost less than that saves.
func (g grouping) amalgamate() {
	entries := 0 // of thin columns, which are counted in 32 bits
	for j, p := range g.parent {
		if int(g.into[j]) != j {
			continue
		}
		own := &g.groups[j]
		entries += int(own.width) * int(own.width+own.below)
		if cost := float32(panelCost(own.width, own.below)); !own.thin || cost < own.cost || entries > math.MaxInt32 {
			own.thin, own.cost, entries = false, cost, entries-int(own.width)*int(own.width+own.below)
		}
		for c := own.child; c != none; c = g.groups[c].sibling {
			if own.absorb(&g.groups[c]) {
				g.into[c] = int32(j)
			}
		}
		if p == none {
			continue
		}
		// The child with the most rows has the first turn.
		up := &g.groups[g.into[p]]
		link := &up.child
		if *link != none && g.groups[*link].below > own.below {
			link = &g.groups[*link].sibling
		}
		own.sibling, *link, up.thin = *link, int32(j), up.thin && own.thin
	}
	g.resolve()
}

// absorb takes in a child if that is cheaper than to leave it alone, or in a bundle with
// its siblings. Zeros may cost at most what one more panel would: otherwise each
// column of a chain would join it, since it alone is dearer as a panel.
func (s *group) absorb(child *group) bool {
	cost := panelCost(s.width+child.width, s.below)
	if cost >= float64(s.cost+child.cost) {
		return false
	}
	if full, each := bundled(s.longest); child.sibling != none && 2*child.width <= full && cost >= float64(s.cost)+each*float64(child.width) {
		return false
	}
	added := cost + overhead(child.below) - panelCost(s.width, s.below) - panelCost(child.width, child.below)
	padding := s.padding + child.padding + float32(added)
	if float64(padding) > 1.5*overhead(max(child.below, s.below))+0.05*cost {
		return false
	}
	s.width, s.longest, s.cost, s.padding, s.thin = s.width+child.width, max(s.longest, child.longest), float32(cost), padding, false
	return true
}

// bundle joins narrow siblings that fill much of their parent's pattern, such as
// the columns of a dense block of constraints, so that they update it by a product.
func (g grouping) bundle() {
	for j := range g.groups {
		g.groups[j].child = none // now the bundle that is being filled
	}
	for j, p := range g.parent {
		own := &g.groups[j]
		if p == none || int(g.into[j]) != j || own.below < 8 {
			continue
		}
		up := &g.groups[g.into[p]]
		full, each := bundled(up.longest)
		if up.thin || 2*own.width > full || each*float64(own.width) > float64(own.cost) {
			continue
		}
		if last := up.child; last != none && g.groups[last].width+own.width <= full {
			own.width, own.below, own.thin, g.into[last] = g.groups[last].width+own.width, up.width+up.below, false, int32(j)
		}
		up.child = int32(j)
	}
	g.resolve()
}

// pieceWidth is the width of the panels that a group is cut into. Narrow ones waste
// less above the diagonal and give threads more to share; wide ones multiply faster.
func (s group) pieceWidth() int32 {
	if s.thin {
		return 1
	}
	most := min(max((s.width+s.below)/10, 64), 192)
	pieces := (s.width + most - 1) / most
	return ((s.width+pieces-1)/pieces + 7) / 8 * 8
}

// split cuts the groups into supernodes. Those of one group have consecutive numbers.
func (g grouping) split() (nodes []supernode, nodeOf []int32) {
	count := int32(0)
	for j := range g.groups {
		if s := &g.groups[j]; int(g.into[j]) == j {
			s.child, s.sibling = count, s.pieceWidth() // now its first piece, and their width
			count += (s.width + s.sibling - 1) / s.sibling
		}
	}
	nodes, nodeOf = make([]supernode, count), make([]int32, len(g.parent))
	for j := range nodeOf {
		s := &g.groups[g.into[j]]
		node := &nodes[s.child]
		s.width-- // now its columns still to come
		nodeOf[j], *node = s.child, supernode{width: node.width + 1, below: s.below + s.width, parent: none, thin: s.thin}
		if node.width == s.sibling && s.width > 0 {
			s.child++
			node.parent = s.child
		}
	}
	for j, p := range g.parent {
		if node := &nodes[nodeOf[j]]; p != none && nodeOf[p] != nodeOf[j] && (node.parent == none || nodeOf[p] < node.parent) {
			node.parent = nodeOf[p]
		}
	}
	return nodes, nodeOf
}
