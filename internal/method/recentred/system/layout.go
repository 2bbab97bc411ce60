package system

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// clique is a set of rows that all meet.
type clique struct {
	rows  []int32
	place []int32 // of each pair in the sparse matrix, as a packed triangle
}

// layout says what becomes of each column, and where the matrix has entries. Its
// unknowns are the rows and then the nodes.
type layout struct {
	nodes []int32 // the columns that stay
	node  []int32 // each column's unknown, or -1 if it is eliminated

	// Eliminated columns that are nearly dense on the same rows are multiplied as a panel.
	panel   clique
	inPanel []int32
	// The other eliminated columns meet row i at the entries meets[meetStart[i]:meetStart[i+1]].
	meetStart []int
	meets     []meeting

	lower  *sparse.Matrix // each row ends with its diagonal; nil if the matrix is dense
	places [][]int32      // of the blocks' cliques
	factor *sparse.Cholesky
	cost   float64 // of one round, in multiply-adds of a dense product
	bytes  float64
}

type meeting struct{ column, entry int32 }

// Sparse work is slower than dense work by about these factors.
const (
	scatterCost = 25
	factorCost  = 2
	entryCost   = 200 // an entry of the factor, over a round's solves
)

// chooseLayout compares the normal equations with systems that keep long columns.
func (s *System) chooseLayout(ctx context.Context, limit float64) (*layout, error) {
	var lengths []int
	const short = 24 // no column up to this length is worth a node
	for j := range s.columns.Rows {
		if n := len(s.columns.pattern(j)); n > short && !s.mustStay(j) {
			lengths = append(lengths, n)
		}
	}
	slices.Sort(lengths)
	slices.Reverse(lengths)
	// k nodes cost less than a clique as long as they are well under its size.
	k := 0
	for k < len(lengths) && lengths[k] > 2*k {
		k++
	}
	for k > 0 && k < len(lengths) && 2*lengths[k-1] < 3*lengths[k] {
		k--
	}
	var best *layout
	need := math.Inf(1)
	try := func(longest int) {
		l := s.newLayout(ctx, longest, limit)
		if need = min(need, l.bytes); l.bytes <= limit && (best == nil || l.cost < best.cost) {
			best = l
		}
	}
	if k > 0 {
		try(lengths[k-1] - 1)
	}
	if best != nil && best.lower == nil {
		best = nil // in a dense matrix, a node saves nothing
	}
	if best == nil || cube(lengths[0])+entryCost*square(lengths[0])/2 < best.cost {
		try(math.MaxInt)
	}
	const analysisCost = 2000 // of an entry, spread over the rounds
	if k < len(lengths) && (best == nil || len(best.inPanel) < len(best.panel.rows) && best.cost > analysisCost*float64(len(s.columns.Index))) {
		try(short)
	}
	if err := ctx.Err(); err != nil && best == nil {
		return nil, err
	}
	if best == nil {
		const mebibyte = 1 << 20
		return nil, fmt.Errorf("the linear system of %d rows needs about %.0f MiB, above the %.0f MiB that the memory limit leaves",
			len(s.rows), math.Ceil(need/mebibyte), max(limit, 0)/mebibyte)
	}
	return best, nil
}

func square(n int) float64 { return float64(n) * float64(n) }
func cube(n int) float64   { return square(n) * float64(n) / 6 }

// newLayout keeps the columns longer than longest. If the matrix would need more
// than limit bytes, or ctx ends, the result says how many and is otherwise of no use.
func (s *System) newLayout(ctx context.Context, longest int, limit float64) *layout {
	c, m := s.columns, len(s.rows)
	l := &layout{node: make([]int32, c.Rows)}
	for j := range c.Rows {
		if l.node[j] = -1; len(c.pattern(j)) > longest || s.mustStay(j) {
			l.node[j] = int32(m + len(l.nodes))
			l.nodes = append(l.nodes, int32(j))
		}
	}
	largest := l.gather(c)
	n, pairs := m+len(l.nodes), square(len(l.panel.rows))/2
	for _, b := range s.blocks {
		largest, pairs = max(largest, len(b.rows)), pairs+square(len(b.rows))/2
	}
	asDense := func() *layout {
		l.lower, l.places, l.factor, l.panel.place = nil, nil, nil, nil
		l.cost, l.bytes = l.cost+cube(n)+entryCost*square(n)/8, 8*square(n)
		return l
	}
	if n <= 12 || 10*largest >= 7*n {
		return asDense()
	}
	const bytesPerPair = 28
	if l.bytes = bytesPerPair * max(pairs, square(largest)/2); l.bytes > limit || pairs > math.MaxInt32/2 {
		return asDense()
	}
	if !s.findPattern(l, min(square(n)/5+200, limit/bytesPerPair, math.MaxInt32/2)) {
		return asDense()
	}
	var negative []bool
	if len(l.nodes) > 0 {
		negative = make([]bool, n)
		for i := m; i < n; i++ {
			negative[i] = true
		}
	}
	l.factor = sparse.AnalyzeWithin(ctx, l.lower, sparse.Structure{Negative: negative, Stage: s.stages(l), Threads: s.threads}, math.Inf(1))
	if l.factor == nil {
		l.bytes = math.Inf(1)
		return l
	}
	cost := factorCost*l.factor.Flops()/2 + entryCost*float64(l.factor.Nonzeros())/2
	if cost > cube(n)+entryCost*square(n)/8 && 8*square(n) <= limit {
		return asDense()
	}
	l.cost, l.bytes = l.cost+cost, bytesPerPair*float64(len(l.lower.Index))+10*float64(l.factor.Nonzeros())
	return l
}

// stages puts last the rows that have long columns alone, or returns nil if there are
// none or very many. Before those columns' nodes, such a row's pivot would be its floor.
func (s *System) stages(l *layout) (stage []uint8) {
	bare := make([]bool, len(s.rows))
	for _, j := range l.nodes {
		for _, i := range s.columns.pattern(int(j)) {
			bare[i] = bare[i] || !s.mustStay(int(j)) && l.meetStart[i] == l.meetStart[i+1]
		}
	}
	for _, i := range l.panel.rows {
		bare[i] = false
	}
	for _, b := range s.blocks {
		for _, i := range b.rows {
			bare[i] = false
		}
	}
	count := 0
	for i, is := range bare {
		if is {
			if count++; stage == nil {
				stage = make([]uint8, l.lower.Rows)
			}
			stage[i] = 1
		}
	}
	if count > 100 {
		return nil
	}
	return stage
}

// gather sorts the eliminated columns into the panel and the rest, and returns the
// size of the largest clique that they make.
func (l *layout) gather(c *columns) (largest int) {
	const long = 16
	mark, pairs := make([]int32, c.Cols), 0.0
	for j := range c.Rows {
		if rows := c.pattern(j); l.node[j] < 0 && len(rows) > long {
			l.inPanel, pairs = append(l.inPanel, int32(j)), pairs+square(len(rows))
			for _, i := range rows {
				mark[i] = 1
			}
		}
	}
	for i, marked := range mark {
		if marked != 0 {
			l.panel.rows = append(l.panel.rows, int32(i))
		}
	}
	product := square(len(l.panel.rows)) * float64(len(l.inPanel))
	if len(l.inPanel) < long || scatterCost*pairs < product || pairs < 2*square(len(l.panel.rows)) {
		l.inPanel, l.panel.rows, product = nil, nil, 0
	}
	l.cost, largest = product/2, len(l.panel.rows)
	each := func(visit func(j int, rows []int32)) {
		for j := range c.Rows {
			if rows := c.pattern(j); l.node[j] < 0 && (l.inPanel == nil || len(rows) <= long) {
				visit(j, rows)
			}
		}
	}
	next := make([]int, c.Cols+2)
	each(func(_ int, rows []int32) {
		l.cost, largest = l.cost+scatterCost*square(len(rows))/2, max(largest, len(rows))
		for _, i := range rows {
			next[i+2]++
		}
	})
	for i := range c.Cols {
		next[i+2] += next[i+1]
	}
	l.meets = make([]meeting, next[c.Cols+1])
	each(func(j int, rows []int32) {
		for e, i := range rows {
			l.meets[next[i+1]] = meeting{int32(j), int32(c.Start[j] + e)}
			next[i+1]++
		}
	})
	l.meetStart = next[:c.Cols+1]
	return largest
}

// findPattern sets the sparse pattern, unless it has more than most entries.
func (s *System) findPattern(l *layout, most float64) bool {
	c, m := s.columns, len(s.rows)
	type member struct{ clique, a int32 }
	cliques := []clique{l.panel}
	for _, b := range s.blocks {
		cliques = append(cliques, b.clique)
	}
	var members [][]member
	for k := range cliques {
		q := &cliques[k]
		if q.place = make([]int32, triangle(len(q.rows))); members == nil && len(q.rows) > 0 {
			members = make([][]member, m)
		}
		for a, i := range q.rows {
			members[i] = append(members[i], member{int32(k), int32(a)})
		}
	}
	n := m + len(l.nodes)
	lower := &sparse.Matrix{Rows: n, Cols: n, Start: make([]int, 1, n+1), Index: make([]int32, 0, n+2*len(c.Index))}
	after := make([]int32, m) // one past where each row was last put
	for i := range int32(m) {
		first := int32(len(lower.Index))
		put := func(k int32) {
			if k < i && after[k] <= first {
				lower.Index = append(lower.Index, k)
				after[k] = int32(len(lower.Index))
			}
		}
		for _, meet := range l.meets[l.meetStart[i]:l.meetStart[i+1]] {
			for _, k := range c.Index[c.Start[meet.column]:meet.entry] {
				put(k)
			}
		}
		if s.q != nil {
			for _, k := range s.q.Index[s.q.Start[i]:s.q.Start[i+1]] {
				put(k)
			}
		}
		var mine []member
		if members != nil {
			mine = members[i]
		}
		for _, in := range mine {
			for _, k := range cliques[in.clique].rows {
				put(k)
			}
		}
		lower.Index = append(lower.Index, i)
		after[i] = int32(len(lower.Index))
		for _, in := range mine {
			q := &cliques[in.clique]
			for b, k := range q.rows {
				if k <= i {
					q.place[triangle(max(int(in.a), b))+min(int(in.a), b)] = after[k] - 1
				}
			}
		}
		if lower.Start = append(lower.Start, len(lower.Index)); float64(len(lower.Index)) > most {
			return false
		}
	}
	for _, j := range l.nodes {
		lower.Index = append(lower.Index, c.pattern(int(j))...)
		coupled, _ := s.couplings(int(j))
		for _, k := range coupled {
			lower.Index = append(lower.Index, l.node[k])
		}
		lower.Index = append(lower.Index, l.node[j])
		lower.Start = append(lower.Start, len(lower.Index))
	}
	l.lower, l.panel = lower, cliques[0]
	for _, q := range cliques[1:] {
		l.places = append(l.places, q.place)
	}
	return true
}

// allocate makes room for the matrix of the chosen layout.
func (s *System) allocate() {
	n := len(s.rows) + len(s.nodes)
	if s.lower == nil {
		s.matrix, s.floor = dense.New(n, n), make([]float64, n)
		s.values = s.matrix.Data
	} else {
		s.values = make([]float64, len(s.lower.Index))
	}
	const panelWidth = 512
	r := len(s.panel.rows)
	s.strip, s.inStrip = dense.New(min(len(s.inPanel), panelWidth), r), make([]int32, len(s.rows))
	for a, i := range s.panel.rows {
		s.inStrip[i] = int32(a)
	}
	spots, rows := 0, 0
	for k, b := range s.blocks {
		if s.lower != nil {
			b.place = s.places[k]
		}
		const shared = 3e5 // work that is worth two threads
		if spots, rows = max(spots, len(b.spots)), max(rows, len(b.rows)); b.images.Data != nil {
			r = max(r, len(b.rows))
		} else if b.work < shared {
			b.sums = make([]float64, triangle(len(b.rows)))
			s.small = append(s.small, b)
		}
	}
	s.product = make([]float64, r*r)
	s.scratch = make([]scratch, s.threads)
	for t := range s.scratch {
		s.scratch[t] = scratch{image: make([]float64, spots), sums: make([]float64, max(rows, len(s.rows)))}
	}
	s.floored = make([]bool, len(s.rows))
	for i := range s.rows {
		s.floored[i] = s.a.Start[i] == s.a.Start[i+1]
	}
	for _, j := range s.nodes {
		for _, i := range s.columns.pattern(int(j)) {
			s.floored[i] = true
		}
	}
}
