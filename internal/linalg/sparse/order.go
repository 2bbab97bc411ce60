package sparse

import (
	"cmp"
	"context"
	"slices"
)

// The order follows Amestoy, Davis and Duff, "An approximate minimum degree
// ordering algorithm". The graph that elimination leaves is held as a quotient
// graph: an eliminated node becomes an element, which stands for the clique of
// its neighbours, and variables with equal neighbourhoods are merged.

type vertex struct {
	// A variable lists its elements and then its variables; an element lists its variables.
	start            int
	length, elements int32
	degree           int32 // a variable's approximate degree; an element's total weight
	prev, next       int32 // neighbours in the list of equal score; or the hash, and the next that has it
	score            int32 // the least goes first
	drift            int32 // the size of the cliques that it has joined since its list was pruned
	stage            uint8
}

type quotient struct {
	vertices []vertex
	pool     []int32 // the lists; its spare capacity takes new elements
	// weight is how many original nodes a variable stands for, negated while it
	// is in the pivot's clique. It is zero for all but variables.
	weight []int32
	// mark is zero for an absorbed element. Less the clock, it is the weight
	// outside the pivot's clique of an element that meets it.
	mark            []int
	clock, heaviest int
	leader          []int32 // the node that a merged variable is ordered with
	byScore, byHash []int32
	least           int32 // no variable has a smaller score
	remaining       int32 // the weight of all variables
	stage           uint8 // only variables of this stage are listed by score
	listed          int
	pivots          []int32
	postponement
}

// minimumDegree returns the nodes in an order that keeps the Cholesky factor
// sparse, lower stages first. It returns nil once it is clear that factoring
// would cost more than maxFlops, or ctx ends.
func minimumDegree(ctx context.Context, g graph, stage []uint8, maxFlops float64) []int32 {
	q, dense := newQuotient(g, stage)
	q.enlistStage()
	flops := 0.0
	for q.remaining > 0 {
		for q.listed == 0 {
			for ; len(dense) > 0 && q.vertices[dense[0]].stage == q.stage; dense = dense[1:] {
				q.pivots = append(q.pivots, dense[0])
			}
			q.stage++
			q.enlistStage()
		}
		for q.byScore[q.least] == none {
			q.least++
		}
		p, before := q.byScore[q.least], q.remaining
		q.eliminate(p)
		width, below := float64(before-q.remaining), float64(q.vertices[p].degree)
		flops += width * below * below
		// The clique must be factored too, whatever comes next.
		if flops+(below*below*below+width*width*width)/3 > maxFlops || below > 256 && ctx.Err() != nil {
			return nil
		}
	}
	q.pivots = append(q.pivots, dense...)
	return q.order()
}

// newQuotient builds the graph without the dense nodes, which it returns: each goes last in its stage.
func newQuotient(g graph, stage []uint8) (q *quotient, dense []int32) {
	n := g.size()
	buckets := 1
	for buckets < n/4 {
		buckets *= 2
	}
	q = &quotient{
		vertices: make([]vertex, n), pool: make([]int32, 0, len(g.links)+len(g.links)/4+2*n),
		weight: filled(n, 1), mark: make([]int, n), clock: 2, leader: filled(n, none),
		byScore: filled(n+1, none), byHash: filled(buckets, none), pivots: make([]int32, 0, n),
	}
	crowded := g.crowded()
	for i, s := range stage {
		q.vertices[i].stage = s
	}
	for i := range int32(n) {
		if len(g.of(i)) > crowded {
			q.weight[i], dense = 0, append(dense, i)
		}
	}
	for i := range int32(n) {
		v := &q.vertices[i]
		v.start, q.mark[i] = len(q.pool), 1
		if len(dense) == 0 {
			q.pool = append(q.pool, g.of(i)...)
		} else if q.weight[i] != 0 {
			for _, j := range g.of(i) {
				if q.weight[j] != 0 {
					q.pool = append(q.pool, j)
				}
			}
		}
		v.length = int32(len(q.pool) - v.start)
		v.degree, v.score = v.length, v.length
	}
	q.remaining = int32(n - len(dense))
	slices.SortStableFunc(dense, func(a, b int32) int {
		return cmp.Or(cmp.Compare(q.vertices[a].stage, q.vertices[b].stage), len(g.of(a))-len(g.of(b)))
	})
	return q, dense
}

// order lists each pivot followed by the nodes that were merged into it.
func (q *quotient) order() []int32 {
	order, at := make([]int32, len(q.leader)), q.weight
	for i, p := range q.leader {
		if p == none {
			continue
		}
		for q.leader[p] != none {
			p = q.leader[p]
		}
		for j := int32(i); j != p; {
			j, q.leader[j] = q.leader[j], p
		}
		at[p]++
	}
	next := int32(0)
	for _, p := range q.pivots {
		order[next] = p
		at[p], next = next+1, next+1+at[p]
	}
	for i, p := range q.leader {
		if p != none {
			order[at[p]] = int32(i)
			at[p]++
		}
	}
	return order
}

func (q *quotient) links(v *vertex) []int32 { return q.pool[v.start : v.start+int(v.length)] }

func (q *quotient) enlistStage() {
	for i, weight := range q.weight {
		if weight > 0 {
			q.enlist(int32(i), &q.vertices[i])
		}
	}
}

func (q *quotient) enlist(i int32, v *vertex) {
	if v.stage != q.stage {
		return
	}
	q.listed++
	v.prev, v.next = none, q.byScore[v.score]
	if v.next != none {
		q.vertices[v.next].prev = i
	}
	q.byScore[v.score], q.least = i, min(q.least, v.score)
}

func (q *quotient) delist(v *vertex) {
	if v.stage != q.stage {
		return
	}
	q.listed--
	if v.next != none {
		q.vertices[v.next].prev = v.prev
	}
	if v.prev != none {
		q.vertices[v.prev].next = v.next
	} else {
		q.byScore[v.score] = v.next
	}
}

// compact moves the lists that are still in use to a new pool.
func (q *quotient) compact() {
	pool := make([]int32, 0, cap(q.pool))
	for i := range q.vertices {
		v := &q.vertices[i]
		list := q.links(v)
		v.start, pool = len(pool), append(pool, list...)
	}
	q.pool = pool
}
