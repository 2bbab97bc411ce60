package sparse

import "math"

// eliminate turns variable p into an element and updates its neighbours.
func (q *quotient) eliminate(p int32) {
	pivot := &q.vertices[p]
	q.delist(pivot)
	q.remaining -= q.weight[p]
	q.weight[p], q.pivots = 0, append(q.pivots, p)
	if pivot.drift > 0 {
		q.resolve(pivot, none)
	}
	whole := q.gather(p, pivot)
	clique := q.weigh(p, whole)
	for _, i := range clique {
		q.prune(i, p)
	}
	q.clock += q.heaviest + 1
	if len(clique) > 1 {
		q.mergeTwins(clique)
	} else if len(clique) == 1 && q.weight[clique[0]] != 0 {
		q.byHash[q.vertices[clique[0]].prev] = none
	}

	members, total := whole[:0], int32(0)
	for _, i := range whole {
		if weight := -q.weight[i]; weight > 0 {
			q.weight[i], members, total = weight, append(members, i), total+weight
		}
	}
	for _, i := range members {
		v := &q.vertices[i]
		v.degree = min(v.degree+total, q.remaining) - q.weight[i]
		if v.score = v.degree; v.drift == 0 && v.degree > plainDegree {
			v.score = fillScore(v.degree, total-q.weight[i], q.weight[i])
		}
		q.enlist(i, v)
	}
	pivot.length, pivot.degree = int32(len(members)), total
	q.heaviest = max(q.heaviest, int(total))
}

// plainDegree is the degree up to which it is a variable's score.
const plainDegree = 8

// fillScore returns the degree that would make as much fill as a variable does, of
// whose neighbours so many are joined already, shared among the variable's nodes
// (Rothberg and Eisenstat, "Node selection strategies for bottom-up sparse matrix
// ordering"). Both discounts are given only in part: in full, they let one clique
// sweep through a mesh a few nodes at a time.
func fillScore(degree, joined, weight int32) int32 {
	d, j := float32(degree), float32(joined)
	fill := float32(d*d) - float32(0.75*j*j)
	if weight > 1 {
		fill /= squareRoot(squareRoot(float32(weight)))
	}
	return min(max(plainDegree, int32(squareRoot(fill))), degree)
}

func squareRoot(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// gather makes the pivot's list that of the variables that it reaches, and absorbs its elements.
func (q *quotient) gather(p int32, pivot *vertex) []int32 {
	if pivot.elements == 0 {
		own := q.links(pivot)
		return q.take(own[:0], own)
	}
	if cap(q.pool)-len(q.pool) < int(q.remaining) {
		q.compact()
	}
	own, clique := q.links(pivot), q.pool[len(q.pool):]
	for _, e := range own[:pivot.elements] {
		old := &q.vertices[e]
		clique = q.take(clique, q.links(old))
		old.length, old.next, q.mark[e] = 0, p, 0
	}
	clique = q.take(clique, own[pivot.elements:])
	pivot.start, q.pool = len(q.pool), q.pool[:len(q.pool)+len(clique)]
	return clique
}

// take adds to the clique the variables of list that it lacks.
func (q *quotient) take(clique, list []int32) []int32 {
	weight := q.weight
	for _, i := range list {
		if w := weight[i]; w > 0 {
			weight[i], clique = -w, append(clique, i)
			q.delist(&q.vertices[i])
		}
	}
	return clique
}

// weighElements finds, for each element that meets the clique, its weight outside it.
func (q *quotient) weighElements(clique []int32) {
	mark, clock, vertices := q.mark, q.clock, q.vertices
	for _, i := range clique {
		v, weight := &vertices[i], int(q.weight[i])
		for _, e := range q.pool[v.start : v.start+int(v.elements)] {
			if m := mark[e]; m >= clock {
				mark[e] = m + weight
			} else if m != 0 {
				mark[e] = clock + int(vertices[e].degree) + weight
			}
		}
	}
}

// prune drops the links of variable i that the new element p covers, links it
// to p, and bounds its degree outside the clique.
func (q *quotient) prune(i, p int32) {
	v := &q.vertices[i]
	list, mark, clock := q.links(v), q.mark, q.clock
	kept, degree, hash := 0, 0, int32(0)
	for _, e := range list[:v.elements] {
		if outside := mark[e] - clock; outside > 0 {
			list[kept] = e
			kept, degree, hash = kept+1, degree+outside, hash+e
		} else if outside == 0 {
			mark[e], q.vertices[e].length, q.vertices[e].next = 0, 0, p
		}
	}
	elements, weight := kept, q.weight
	for _, j := range list[v.elements:] {
		if w := weight[j]; w > 0 {
			list[kept] = j
			kept, degree, hash = kept+1, degree+int(w), hash+j
		}
	}
	if kept == 0 && v.stage == q.stage {
		// All its neighbours are the pivot's, so it goes with the pivot at no cost.
		q.remaining += weight[i]
		weight[i], q.leader[i], v.length = 0, p, 0
		return
	}
	// The link that led to p is gone, so there is room. The newest element comes first.
	list = list[:kept+1]
	list[kept] = list[elements]
	list[elements] = list[0]
	list[0] = p
	v.length, v.elements, v.degree = int32(kept+1), int32(elements+1), int32(min(int(v.degree), degree))
	v.prev = hash & int32(len(q.byHash)-1)
	v.next, q.byHash[v.prev] = q.byHash[v.prev], i
}

// mergeTwins merges the clique's variables that have the same links.
func (q *quotient) mergeTwins(clique []int32) {
	for _, member := range clique {
		if q.weight[member] == 0 {
			continue
		}
		bucket := &q.byHash[q.vertices[member].prev]
		for i := *bucket; i != none; i = q.vertices[i].next {
			q.mergeInto(i)
		}
		*bucket = none
	}
}

// mergeInto merges into variable i its twins among those that follow it in its bucket.
func (q *quotient) mergeInto(i int32) {
	v, marked := &q.vertices[i], false
	for link := &v.next; *link != none; {
		j := *link
		u := &q.vertices[j]
		if u.length == v.length && u.elements == v.elements && u.stage == v.stage {
			if !marked {
				for _, k := range q.links(v)[1:] {
					q.mark[k] = q.clock
				}
				marked = true
			}
			if q.allMarked(q.links(u)[1:]) {
				q.weight[i] += q.weight[j]
				q.weight[j], q.leader[j], u.length, *link = 0, i, 0, u.next
				continue
			}
		}
		link = &u.next
	}
	q.clock++
}

func (q *quotient) allMarked(list []int32) bool {
	for _, k := range list {
		if q.mark[k] != q.clock {
			return false
		}
	}
	return true
}
