package sparse

// A variable with a long list may join thousands of small cliques, and to prune
// it each time would take time quadratic in its length. So it is passed over
// until those cliques add up to twice that length. Meanwhile its list is stale,
// and its degree only grows.

// longList is the least length of a list whose pruning is postponed.
const longList = 24

// postponement is the scratch space for stale lists.
type postponement struct {
	due, late, spare []int32
	seen             []int32 // for each element, the last call of resolve that met it
	resolved         int32
}

// weigh finds the weight outside the clique of the elements that meet it, and
// returns the members that are due to be pruned.
func (q *quotient) weigh(p int32, clique []int32) []int32 {
	due, late, saved := q.due[:0], q.late[:0], 0
	for _, i := range clique {
		v := &q.vertices[i]
		if drift := v.drift + int32(len(clique)); v.length >= longList && drift/2 <= v.length {
			v.drift, late, saved = drift, append(late, i), saved+int(v.length)
			continue
		}
		if due = append(due, i); v.drift > 0 {
			q.resolve(v, p)
		}
	}
	q.due, q.late = due, late
	if len(late) == 0 {
		q.weighElements(clique)
		return clique
	}
	if q.weighDirectly(due, 2*saved) {
		return due
	}
	for _, i := range late {
		q.resolve(&q.vertices[i], p)
	}
	q.weighElements(clique)
	return clique
}

// weighDirectly weighs the elements of the given variables by their own lists,
// unless these are longer than budget.
func (q *quotient) weighDirectly(variables []int32, budget int) bool {
	elements := q.spare[:0]
	for _, i := range variables {
		v := &q.vertices[i]
		for _, e := range q.links(v)[:v.elements] {
			if m := q.mark[e]; m != 0 && m < q.clock {
				q.mark[e], elements, budget = q.clock, append(elements, e), budget-int(q.vertices[e].length)
			}
		}
		if budget < 0 {
			q.clock++
			return false
		}
	}
	for _, e := range elements {
		outside := int32(0)
		for _, j := range q.links(&q.vertices[e]) {
			outside += max(q.weight[j], 0)
		}
		q.mark[e] += int(outside)
	}
	q.spare = elements
	return true
}

// resolve brings a stale list up to date: each eliminated node in it gives way
// to the element that has absorbed it. The element p is left out.
func (q *quotient) resolve(v *vertex, p int32) {
	if q.seen == nil {
		q.seen = make([]int32, len(q.vertices))
	}
	q.resolved++
	list, variables := q.links(v), q.spare[:0]
	elements := list[:0]
	for _, j := range list {
		if q.weight[j] != 0 {
			variables = append(variables, j)
			continue
		}
		if q.leader[j] != none {
			continue
		}
		e := j
		for q.mark[e] == 0 {
			e = q.vertices[e].next
		}
		for j != e {
			j, q.vertices[j].next = q.vertices[j].next, e
		}
		if e != p && q.seen[e] != q.resolved {
			q.seen[e], elements = q.resolved, append(elements, e)
		}
	}
	v.elements, v.length, v.drift = int32(len(elements)), int32(len(append(elements, variables...))), 0
	q.spare = variables
}
