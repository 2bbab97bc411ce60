package dense

import "math"

// support says in which half of a merge's columns a row of z can be nonzero.
type support = int

const (
	leftHalf support = iota
	bothHalves
	rightHalf
	deflated // the row is an eigenvector already
)

// deflate forms the rank-one change that joins the halves, and sets aside each
// row that it leaves an eigenvector: one with a negligible coupling, or one of
// two with close values, once a rotation has moved its coupling to the other.
// Both lists that it returns ascend by value.
func (m *merge) deflate() (live, done []int) {
	t := m.tree
	d, order := t.d[m.lo:][:m.size], t.order[m.lo:][:m.size]
	link := t.e[m.lo+m.half-1]
	m.rho = 2 * math.Abs(link)
	coupling, kind := m.floats(0), m.ints(0)
	for i := range d {
		order[i] -= m.lo
		if row := m.z.Row(i); i < m.half {
			coupling[i], kind[i] = row[m.half-1]*(math.Sqrt2/2), leftHalf
		} else {
			coupling[i], kind[i] = row[m.half]*math.Copysign(math.Sqrt2/2, link), rightHalf
		}
	}
	sorted := m.ints(1)
	mergeByValue(sorted, order[:m.half], order[m.half:], d)
	// The 1 stands for the norm of the whole matrix.
	tolerance := 4 * epsilon * max(1, m.rho, -d[sorted[0]], d[sorted[m.size-1]])

	live, done = sorted[:0], m.ints(2)[:0]
	for _, i := range sorted {
		if m.rho*math.Abs(coupling[i]) <= tolerance {
			kind[i], done = deflated, append(done, i)
			continue
		}
		if last := len(live) - 1; last >= 0 {
			p := live[last]
			x, y := coupling[p], coupling[i]
			if math.Abs((d[i]-d[p])*x*y) <= tolerance*(x*x+y*y) {
				m.rotate(p, i)
				live, done = live[:last], append(done, p)
			}
		}
		live = append(live, i)
	}
	sortByValue(done, d)
	return live, done
}

// rotate moves the coupling of row p to row i.
func (m *merge) rotate(p, i int) {
	d, coupling, kind := m.tree.d[m.lo:], m.floats(0), m.ints(0)
	r := math.Sqrt(coupling[p]*coupling[p] + coupling[i]*coupling[i])
	c, s := coupling[i]/r, coupling[p]/r
	coupling[i] = r
	moved := s * s * (d[i] - d[p])
	d[p], d[i] = d[p]+moved, d[i]-moved
	if kind[p] != kind[i] {
		kind[i] = bothHalves
	}
	kind[p] = deflated
	// Row p becomes c·p - s·i, and row i becomes s·p + c·i.
	cos, sin := [1]float64{c}, [1]float64{-s}
	if p > i {
		p, i, sin[0] = i, p, s
	}
	rotateRows(m.z.from(p, 0), (i-p)*m.z.Stride, m.size, cos[:], sin[:])
}
