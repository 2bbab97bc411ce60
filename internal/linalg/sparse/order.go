package sparse

import (
	"context"
	"math"
	"slices"
)

// The order follows Amestoy, Davis and Duff, "An approximate minimum degree
// ordering algorithm". The graph that elimination leaves is held as a quotient
// graph: an eliminated node becomes an element, which stands for the clique of
// its neighbours, and variables with equal neighbourhoods are merged.

const none = -1

type nodeKind uint8

const (
	variable nodeKind = iota
	element
	retired // merged into a variable, absorbed by an element, or set aside as dense
)

type node struct {
	// A variable lists its elements and then its variables; an element lists its variables.
	links      []int32
	stamp      int   // equals quotient.clock when marked in the current pass
	elements   int32 // how many of a variable's links are elements
	weight     int32 // how many original nodes a variable stands for
	degree     int32 // a variable's approximate degree; an element's total weight
	outside    int32 // an element's weight outside the pivot's clique
	prev, next int32 // neighbours in the list of equal degree, or of equal hash
	hash       int32
	follower   int32 // the next original node that is ordered together with this one
	last       int32 // the end of the chain of followers
	kind       nodeKind
	inClique   bool
	stage      uint8
}

type quotient struct {
	nodes            []node
	byDegree, byHash []int32
	least            int32 // no variable has a smaller degree
	remaining        int32 // the weight of all variables
	clock            int
	stage            uint8 // only variables of this stage are listed by degree
	listed           int
	clique, order    []int32
}

// minimumDegree returns the nodes of a symmetric pattern, given by its lower
// triangle, in an order that keeps the Cholesky factor sparse. It returns nil
// once it is clear that factoring would cost more than maxFlops, or ctx ends.
func minimumDegree(ctx context.Context, lower *Matrix, stage []uint8, maxFlops float64) []int32 {
	q, dense := newQuotient(lower, stage)
	flops := 0.0
	for q.remaining > 0 {
		for q.listed == 0 {
			q.stage++
			for i := range q.nodes {
				if q.nodes[i].kind == variable {
					q.enlist(int32(i))
				}
			}
		}
		for q.byDegree[q.least] == none {
			q.least++
		}
		p := q.byDegree[q.least]
		q.eliminate(p)
		width, below := float64(q.nodes[p].weight), float64(q.nodes[p].degree)
		flops += width * below * below
		// The clique must be factored too, whatever comes next.
		if flops+(below*below*below+width*width*width)/3 > maxFlops || below > maxWidth && ctx.Err() != nil {
			return nil
		}
	}
	return append(q.order, dense...)
}

// newQuotient builds the graph without its dense nodes, which it returns: each
// would be rescanned at nearly every step, and belongs last anyway.
func newQuotient(lower *Matrix, stage []uint8) (q *quotient, dense []int32) {
	n := lower.Rows
	q = &quotient{
		nodes: make([]node, n), byDegree: filled(n+1, none), byHash: filled(n, none),
		order: make([]int32, 0, n),
	}
	total := 0
	for i := range n {
		for _, j := range lower.columns(i) {
			if int(j) != i {
				q.nodes[i].degree++
				q.nodes[j].degree++
				total += 2
			}
		}
	}
	last := uint8(0)
	for i, s := range stage {
		q.nodes[i].stage, last = s, max(last, s)
	}
	pool := make([]int32, total)
	limit := int32(16 + 10*math.Sqrt(float64(n)))
	for i := range q.nodes {
		v := &q.nodes[i]
		v.links, pool = pool[:0:v.degree], pool[v.degree:]
		v.weight, v.follower, v.last = 1, none, int32(i)
		if v.degree > limit && v.stage == last {
			v.kind = retired
			dense = append(dense, int32(i))
		}
	}
	for i := range n {
		v := &q.nodes[i]
		for _, j := range lower.columns(i) {
			if u := &q.nodes[j]; u != v && v.kind == variable && u.kind == variable {
				v.links, u.links = append(v.links, j), append(u.links, int32(i))
			}
		}
	}
	for i := range q.nodes {
		if v := &q.nodes[i]; v.kind == variable {
			v.degree = int32(len(v.links))
			q.enlist(int32(i))
			q.remaining++
		}
	}
	slices.SortStableFunc(dense, func(a, b int32) int { return int(q.nodes[a].degree - q.nodes[b].degree) })
	return q, dense
}

func filled(n int, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}

func (q *quotient) enlist(i int32) {
	v := &q.nodes[i]
	if v.stage != q.stage {
		return
	}
	q.listed++
	v.prev, v.next = none, q.byDegree[v.degree]
	if v.next != none {
		q.nodes[v.next].prev = i
	}
	q.byDegree[v.degree] = i
	q.least = min(q.least, v.degree)
}

func (q *quotient) delist(v *node) {
	if v.stage != q.stage {
		return
	}
	q.listed--
	if v.next != none {
		q.nodes[v.next].prev = v.prev
	}
	if v.prev != none {
		q.nodes[v.prev].next = v.next
	} else {
		q.byDegree[v.degree] = v.next
	}
}

// merge makes variable j a part of node i.
func (q *quotient) merge(i, j int32) {
	v, u := &q.nodes[i], &q.nodes[j]
	q.nodes[v.last].follower, v.last = j, u.last
	v.weight += u.weight
	u.kind, u.links = retired, nil
}

// eliminate turns variable p into an element and updates its neighbours.
func (q *quotient) eliminate(p int32) {
	pivot := &q.nodes[p]
	q.delist(pivot)
	pivot.kind = element
	q.clique = q.clique[:0]
	for _, e := range pivot.links[:pivot.elements] {
		if old := &q.nodes[e]; old.kind == element {
			q.gather(old.links)
			old.kind, old.links = retired, nil
		}
	}
	q.gather(pivot.links[pivot.elements:])
	q.weighElements()
	for _, i := range q.clique {
		q.prune(i, p)
	}
	q.mergeTwins()

	members, weight := q.clique[:0], int32(0)
	for _, i := range q.clique {
		v := &q.nodes[i]
		v.inClique = false
		if v.kind == variable {
			members = append(members, i)
			weight += v.weight
		}
	}
	q.remaining -= pivot.weight
	for _, i := range members {
		v := &q.nodes[i]
		v.degree = min(v.degree+weight, q.remaining) - v.weight
		q.enlist(i)
	}
	pivot.links, pivot.degree = append(pivot.links[:0], members...), weight
	for i := p; i != none; i = q.nodes[i].follower {
		q.order = append(q.order, i)
	}
}

// gather adds the live variables of list to the pivot's clique.
func (q *quotient) gather(list []int32) {
	for _, i := range list {
		if v := &q.nodes[i]; v.kind == variable && !v.inClique {
			v.inClique = true
			q.delist(v)
			q.clique = append(q.clique, i)
		}
	}
}

// weighElements finds, for each element that meets the clique, its weight outside it.
func (q *quotient) weighElements() {
	q.clock++
	for _, i := range q.clique {
		v := &q.nodes[i]
		for _, e := range v.links[:v.elements] {
			other := &q.nodes[e]
			if other.stamp != q.clock {
				other.stamp, other.outside = q.clock, other.degree
			}
			other.outside -= v.weight
		}
	}
}

// prune drops the links of variable i that the new element p covers, links it
// to p, and bounds its degree outside the clique.
func (q *quotient) prune(i, p int32) {
	v := &q.nodes[i]
	kept, degree, hash := v.links[:0], 0, uint(0)
	for _, e := range v.links[:v.elements] {
		switch other := &q.nodes[e]; {
		case other.kind != element:
		case other.outside == 0:
			other.kind, other.links = retired, nil
		default:
			kept, degree, hash = append(kept, e), degree+int(other.outside), hash+uint(e)
		}
	}
	elements := len(kept)
	for _, j := range v.links[v.elements:] {
		if u := &q.nodes[j]; u.kind == variable && !u.inClique {
			kept, degree, hash = append(kept, j), degree+int(u.weight), hash+uint(j)
		}
	}
	if len(kept) == 0 && v.stage == q.stage {
		q.merge(p, i) // all its neighbours are the pivot's, so it goes with the pivot at no cost
		return
	}
	kept = append(kept, p)
	kept[len(kept)-1], kept[elements] = kept[elements], p
	v.links, v.elements = kept, int32(elements+1)
	v.degree = int32(min(int(v.degree), degree))
	v.hash = int32(hash % uint(len(q.byHash)))
	v.next, q.byHash[v.hash] = q.byHash[v.hash], i
}

// mergeTwins merges the clique's variables that have the same links.
func (q *quotient) mergeTwins() {
	for _, member := range q.clique {
		if q.nodes[member].kind != variable {
			continue
		}
		bucket := &q.byHash[q.nodes[member].hash]
		for i := *bucket; i != none; i = q.nodes[i].next {
			v := &q.nodes[i]
			if v.kind != variable || v.next == none {
				continue
			}
			q.clock++
			for _, link := range v.links {
				q.nodes[link].stamp = q.clock
			}
			for j := v.next; j != none; j = q.nodes[j].next {
				if u := &q.nodes[j]; u.kind == variable && u.stage == v.stage && len(u.links) == len(v.links) && q.allMarked(u.links) {
					q.merge(i, j)
				}
			}
		}
		*bucket = none
	}
}

func (q *quotient) allMarked(links []int32) bool {
	for _, link := range links {
		if q.nodes[link].stamp != q.clock {
			return false
		}
	}
	return true
}
