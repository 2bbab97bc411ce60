package expr

import (
	"fmt"

	"github.com/scsolve/scsolve/model"
)

// subscript is an index, or the slice from start up to end. An end of -1 is the last.
type subscript struct {
	start, end int
	slice      bool
}

// subscript reads what follows the bracket after v.
func (p *parser) subscript(v value) value {
	var at [3]subscript // row, column, part
	count, sliced := 0, false
	for more := true; more; more = count < len(at) && p.accept(',') {
		s := &at[count]
		if p.peek() != ':' {
			s.start = p.index()
			s.end = s.start + 1
		}
		if s.slice = p.accept(':'); s.slice {
			if s.end, sliced = -1, true; isDigit(p.peek()) {
				s.end = p.index()
			}
		}
		count++
	}
	p.expect(']')
	var a *array
	name := v.name
	switch {
	case p.err != nil:
		return value{}
	case name != nil && !sliced && (name.Cone.Parts() > 0 || count == 1):
		index, sign, err := locate(&name.Variable, [3]int{at[0].start, at[1].start, at[2].start}, count)
		if err != nil {
			p.failAt(v.at, "%w", err)
		}
		return value{Linear: Linear{Terms: []model.Term{{Variable: name.position, Index: index, Coef: sign}}}}
	case name != nil && name.Cone.Parts() > 0 && count > 1:
		if at[2].slice || at[2].start >= len(name.parts) {
			p.failAt(v.at, "the part of %q is one index, from 0 to %d", Shorten(name.Name), len(name.parts)-1)
			return value{}
		}
		a, count = name.array(at[2].start), 2
	default:
		a = p.arrayOf(v)
	}
	return p.slice(v.at, a, at[:count])
}

// slice returns a part of an array. With one plain index it is a vector, as a column.
func (p *parser) slice(at int, a *array, subscripts []subscript) value {
	rows, cols := a.Dims()
	switch {
	case len(subscripts) == 1 && cols == 1:
		subscripts = []subscript{subscripts[0], {end: 1}}
	case len(subscripts) == 1 && rows == 1:
		subscripts = []subscript{{end: 1}, subscripts[0]}
	case cols == 1 && (len(subscripts) > 2 || subscripts[1].end > 1):
		p.failAt(at, "%v takes one index", a)
		return value{}
	case len(subscripts) != 2:
		p.failAt(at, "%v takes a row and a column, as in [0,1]", a)
		return value{}
	}
	cells := 1.0
	for k, size := range [2]int{rows, cols} {
		s := &subscripts[k]
		if s.slice && s.end < 0 {
			s.end = size
		}
		if s.start >= size || s.end > size {
			p.failAt(at, "index %d is out of range: those of %v run from 0 to %d", max(s.start, s.end-1), a, size-1)
		} else if s.end <= s.start {
			p.failAt(at, "the slice %d:%d is empty", s.start, s.end)
		}
		cells *= float64(s.end - s.start)
	}
	i, j, part := subscripts[0], subscripts[1], *a
	if part.total = min(a.total, cells*a.each); !p.afford(at, part.total) {
		return value{}
	}
	if part.Matrix = a.Slice(i.start, i.end, j.start, j.end); !i.slice {
		part.Matrix = part.T()
	}
	return valueOf(&part)
}

// locate returns the position in the layout of the entry with count indices, and
// the sign that an entry below the diagonal of an antisymmetric part takes.
func locate(v *model.Variable, at [3]int, count int) (index int, sign float64, err error) {
	parts, n := v.Cone.Parts(), v.Size
	i, j, part := at[0], at[1], at[2]
	switch {
	case parts == 0 && count != 1:
		return 0, 0, fmt.Errorf("%q is a vector of size %d and takes one index", Shorten(v.Name), n)
	case parts > 0 && count < 2:
		return 0, 0, fmt.Errorf("%q is a matrix and takes a row and a column, as in [0,1]", Shorten(v.Name))
	case max(i, j) >= n:
		return 0, 0, fmt.Errorf("index %d is out of range: those of %q run from 0 to %d", max(i, j), Shorten(v.Name), n-1)
	case parts == 0:
		return i, 1, nil
	case part >= parts:
		return 0, 0, fmt.Errorf("part %d is out of range: those of %q run from 0 to %d", part, Shorten(v.Name), parts-1)
	case part > 0 && i == j:
		return 0, 0, fmt.Errorf("the diagonal of part %d is always zero", part)
	}
	sign = 1
	if part > 0 && i > j {
		sign = -1
	}
	return (part*n+min(i, j))*n + max(i, j), sign, nil
}
