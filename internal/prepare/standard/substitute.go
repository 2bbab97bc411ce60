package standard

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// A free column has no weight, and so no pivot of its own in the oracle's system. Where
// one of its rows can be solved for it at a small cost in entries, both go.

// line is a sparse row or column.
type line struct {
	index []int32
	value []float64
}

func (l line) dot(x []float64) (sum float64) {
	for k, j := range l.index {
		sum += l.value[k] * x[j]
	}
	return sum
}

// take subtracts factor times the line from x. What cancels to rounding is zero.
func (l line) take(x []float64, factor float64) {
	for k, j := range l.index {
		x[j] = difference(x[j], factor*l.value[k])
	}
}

func difference(a, b float64) float64 {
	if math.Abs(a-b) <= cancellation*math.Abs(a) {
		return 0
	}
	return a - b
}

// pivot is a row that was solved for a free column, with the two as they then were.
type pivot struct {
	i, j        int32
	coef        float64
	row, column line
	b, c        float64
}

// substitution relates a form to the one that its pivots leave.
type substitution struct {
	from   *Form
	pivots []pivot
	kept
	offset float64 // taken out of the objective
}

// substituter holds the rows as they change, and for each free column the rows that have it.
type substituter struct {
	*substitution
	lines []line
	has   [][]int32
	arena line
}

func newSubstituter(f *Form) *substituter {
	s := &substituter{substitution: &substitution{from: f}, lines: make([]line, len(f.B))}
	s.index()
	return s
}

// substitute returns f without the free columns that can go, or f and nil if most cannot.
func substitute(f *Form) (*Form, *substitution) {
	if f.Free == 0 {
		return f, nil
	}
	s := newSubstituter(f)
	for longest := 2; longest <= 16; longest *= 2 {
		for j, rows := range s.has {
			if len(rows) > 0 && len(rows) <= longest {
				s.try(int32(j), longest)
			}
		}
	}
	if 2*len(s.pivots) < f.Free {
		return f, nil
	}
	return s.rest(), s.substitution
}

func (s *substituter) index() {
	f := s.from
	counts := make([]int32, f.Free)
	total := 0
	for i := range s.lines {
		index, value := f.A.Row(i)
		s.lines[i] = line{index, value}
		for k := 0; k < len(index) && int(index[k]) < f.Free; k++ {
			counts[index[k]]++
			total++
		}
	}
	room := make([]int32, total)
	s.has = make([][]int32, f.Free)
	for j, n := range counts {
		s.has[j], room = room[:0:n], room[n:]
	}
	for i, l := range s.lines {
		for k := 0; k < len(l.index) && int(l.index[k]) < f.Free; k++ {
			s.has[l.index[k]] = append(s.has[l.index[k]], int32(i))
		}
	}
}

// fresh returns an empty line with room for n entries.
func (s *substituter) fresh(n int) line {
	a := &s.arena
	if len(a.index) < n {
		*a = line{make([]int32, n+4096), make([]float64, n+4096)}
	}
	l := line{a.index[:0:n], a.value[:0:n]}
	a.index, a.value = a.index[n:], a.value[n:]
	return l
}

// try eliminates column j by its shortest row whose entry is large enough to divide by.
func (s *substituter) try(j int32, longest int) {
	const columnGrowth, rowGrowth, mostFill, longestRow = 10, 30, 30, 200
	f, rows := s.from, s.has[j]
	if f.P != nil && f.P.Start[j] < f.P.Start[j+1] {
		return
	}
	entry := func(i int32) float64 {
		k, _ := slices.BinarySearch(s.lines[i].index, j)
		return s.lines[i].value[k]
	}
	largest := 0.0
	for _, i := range rows {
		if len(s.lines[i].index) > max(longestRow, longest) && len(rows) > 1 {
			return
		}
		largest = max(largest, math.Abs(entry(i)))
	}
	best, length := int32(-1), math.MaxInt
	for _, i := range rows {
		l, v := s.lines[i], math.Abs(entry(i))
		n := len(l.index)
		if n >= length || v < largest/columnGrowth || f.Q != nil && f.Q.Start[i] < f.Q.Start[i+1] {
			continue
		}
		if len(rows) > 1 && (n > longest || (n-2)*(len(rows)-2) > mostFill || longest < longestRow && s.hasLongColumn(l)) {
			continue
		}
		if !slices.ContainsFunc(l.value, func(other float64) bool { return math.Abs(other) > rowGrowth*v }) {
			best, length = i, n
		}
	}
	if best < 0 {
		return
	}
	p := pivot{i: best, j: j, coef: entry(best), row: s.lines[best], column: s.fresh(len(rows) - 1)}
	for _, i := range rows {
		if i != best {
			p.column.index, p.column.value = append(p.column.index, i), append(p.column.value, entry(i))
		}
	}
	for k, i := range p.column.index {
		s.subtract(i, p.column.value[k]/p.coef, p.row)
	}
	for _, k := range p.row.index {
		s.drop(best, k)
	}
	s.pivots = append(s.pivots, p)
}

// hasLongColumn reports whether a row has a free column that is slow to search.
func (s *substituter) hasLongColumn(l line) bool {
	return slices.ContainsFunc(l.index, func(j int32) bool { return int(j) < len(s.has) && len(s.has[j]) > 1000 })
}

// drop notes that row i no longer has column j.
func (s *substituter) drop(i, j int32) {
	if int(j) < len(s.has) {
		rows := s.has[j]
		rows[slices.Index(rows, i)] = rows[len(rows)-1]
		s.has[j] = rows[:len(rows)-1]
	}
}

// subtract takes factor times a line from row i.
func (s *substituter) subtract(i int32, factor float64, b line) {
	a, sum := s.lines[i], s.fresh(len(s.lines[i].index)+len(b.index)-1)
	e := 0
	for k, j := range b.index {
		for ; e < len(a.index) && a.index[e] < j; e++ {
			sum.index, sum.value = append(sum.index, a.index[e]), append(sum.value, a.value[e])
		}
		v := -factor * b.value[k]
		if e < len(a.index) && a.index[e] == j {
			if v, e = difference(a.value[e], -v), e+1; v == 0 {
				s.drop(i, j)
				continue
			}
		} else if int(j) < len(s.has) {
			s.has[j] = append(s.has[j], i)
		}
		sum.index, sum.value = append(sum.index, j), append(sum.value, v)
	}
	s.lines[i] = line{append(sum.index, a.index[e:]...), append(sum.value, a.value[e:]...)}
}

// rest returns the form that is left.
func (s *substituter) rest() *Form {
	f, removed := s.from, len(s.pivots)
	place, rowOf := make([]int32, len(f.C)), make([]int32, len(f.B))
	for _, p := range s.pivots {
		place[p.j], rowOf[p.i] = -1, -1
	}
	s.columns, s.rows = number(place), number(rowOf)
	g := &Form{Free: f.Free - removed, Orthant: f.Orthant, SOCs: moved(f.SOCs, -removed), Matrices: moved(f.Matrices, -removed)}
	g.A = &sparse.Matrix{
		Rows: len(s.rows), Cols: len(s.columns), Start: make([]int, 1, len(s.rows)+1),
		Index: make([]int32, 0, len(f.A.Index)), Value: make([]float64, 0, len(f.A.Index)),
	}
	for _, i := range s.rows {
		for _, j := range s.lines[i].index {
			g.A.Index = append(g.A.Index, place[j])
		}
		g.A.Value, g.A.Start = append(g.A.Value, s.lines[i].value...), append(g.A.Start, len(g.A.Index))
	}
	if f.P != nil {
		g.P = renumber(f.P, place, place, g.Free+g.Orthant, g.Free+g.Orthant).Matrix()
	}
	if f.Q != nil {
		g.Q = renumber(f.Q, rowOf, rowOf, len(s.rows), len(s.rows)).Matrix()
	}
	g.B, g.C = s.sides(f.B, f.C)
	return g
}

// sides returns the new form's b and c, given the old one's.
func (s *substitution) sides(b, c []float64) (_, _ []float64) {
	b, c, s.offset = slices.Clone(b), slices.Clone(c), 0
	for k := range s.pivots {
		p := &s.pivots[k]
		p.b, p.c = b[p.i], c[p.j]
		p.column.take(b, p.b/p.coef)
		p.row.take(c, p.c/p.coef)
		s.offset += p.b * p.c / p.coef
	}
	return pick(b, s.rows), pick(c, s.columns)
}

// restore implements reduction.
func (s *substitution) restore(x, y []float64) (_, _ []float64) {
	x, y = spread(x, s.columns, len(s.from.C)), spread(y, s.rows, len(s.from.B))
	share := 1.0
	if x == nil || y == nil {
		share = 0
	}
	for _, p := range slices.Backward(s.pivots) {
		if x != nil {
			x[p.j] = (share*p.b - p.row.dot(x)) / p.coef
		}
		if y != nil {
			y[p.i] = (share*p.c - p.column.dot(y)) / p.coef
		}
	}
	return x, y
}
