package parser

import (
	"cmp"
	"slices"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// cell is one coefficient of a file.
type cell struct {
	group    int32 // the row or the block that it belongs to
	variable int32 // or noVariable
	index    int   // in the variable's layout
	entry    int   // in the block's layout
	value    float64
	line     int
}

// noVariable marks a cell that holds a constant.
const noVariable = -1

func (c *cell) term() model.Term {
	return model.Term{Variable: int(c.variable), Index: c.index, Coef: c.value}
}

// comparePlace orders the cells of one group, constants first.
func (c *cell) comparePlace(d *cell) int {
	if c.variable != d.variable {
		return cmp.Compare(c.variable, d.variable)
	}
	if c.index != d.index {
		return cmp.Compare(c.index, d.index)
	}
	return cmp.Compare(c.entry, d.entry)
}

const cellsPerPage = 512

// cellTable collects cells in file order, and then hands them out by group. It
// grows by pages, so that no cell is ever copied.
type cellTable struct {
	pages []*[cellsPerPage]cell
	count int

	// After sort, group g is order[starts[g]:starts[g+1]].
	order, starts []int32

	// The slabs from which the model's slices are cut.
	termSlab      []model.Term
	entryTermSlab []model.EntryTerm
}

func (t *cellTable) at(k int32) *cell {
	return &t.pages[uint32(k)/cellsPerPage][uint32(k)%cellsPerPage]
}

// add stores a cell of the current line of s.
func (t *cellTable) add(s *lineSource, c cell) error {
	if t.count%cellsPerPage == 0 {
		t.pages = append(t.pages, new([cellsPerPage]cell))
	}
	c.line = s.Line()
	*t.at(int32(t.count)) = c
	t.count++
	return s.store(recordBytes)
}

// sort arranges the cells by group and place, and refuses a place given twice.
func (t *cellTable) sort(s *lineSource, groups int) error {
	next := make([]int32, groups+2)
	for k := range int32(t.count) {
		next[t.at(k).group+2]++
	}
	for g := 2; g < len(next); g++ {
		next[g] += next[g-1]
	}
	t.order = make([]int32, t.count)
	for k := range int32(t.count) {
		slot := &next[t.at(k).group+1]
		t.order[*slot] = k
		*slot++
	}
	t.starts = next[:groups+1]

	for g := range groups {
		members := t.members(g, g+1)
		if t.firstUnordered(members) < 0 {
			continue
		}
		slices.SortFunc(members, func(a, b int32) int { return cmp.Or(t.at(a).comparePlace(t.at(b)), cmp.Compare(a, b)) })
		if k := t.firstUnordered(members); k >= 0 {
			first, second := t.at(members[k-1]).line, t.at(members[k]).line
			return textio.Errorf(s.Name(), second, "this position is given twice, on line %d and on line %d", first, second)
		}
	}
	return nil
}

// firstUnordered returns the first member that does not lie strictly after the
// one before it, or -1.
func (t *cellTable) firstUnordered(members []int32) int {
	for k := 1; k < len(members); k++ {
		if t.at(members[k-1]).comparePlace(t.at(members[k])) >= 0 {
			return k
		}
	}
	return -1
}

// members returns the cells of the groups in [from, to).
func (t *cellTable) members(from, to int) []int32 { return t.order[t.starts[from]:t.starts[to]] }

// linear returns group g as a sum of terms and a constant.
func (t *cellTable) linear(g int) (terms []model.Term, constant float64) {
	members := t.members(g, g+1)
	terms = carve(&t.termSlab, len(members), t.count)
	for _, k := range members {
		if c := t.at(k); c.variable == noVariable {
			constant = c.value
		} else if c.value != 0 {
			terms = append(terms, c.term())
		}
	}
	return terms, constant
}

// fill makes the groups in [from, to) the data of dst. Each group after the first
// lies one entry further on, so a vector may be given as one group for each entry.
func (t *cellTable) fill(dst *model.ConeConstraint, from, to int) {
	members := t.members(from, to)
	constants := 0
	for _, k := range members {
		if t.at(k).variable == noVariable {
			constants++
		}
	}
	dst.Terms = carve(&t.entryTermSlab, len(members)-constants, t.count)
	dst.Constants = slices.Grow(dst.Constants, constants)
	for _, k := range members {
		c := t.at(k)
		switch entry := c.entry + int(c.group) - from; {
		case c.value == 0:
		case c.variable == noVariable:
			dst.Constants = append(dst.Constants, model.EntryConstant{Entry: entry, Value: c.value})
		default:
			dst.Terms = append(dst.Terms, model.EntryTerm{Entry: entry, Term: c.term()})
		}
	}
}

// carve returns an empty slice of capacity n from the slab, which it renews when
// it runs out. No more than total elements will be asked for.
func carve[T any](slab *[]T, n, total int) []T {
	const slabLen = 4096
	if n > slabLen/8 {
		return make([]T, 0, n)
	}
	if n > len(*slab) {
		*slab = make([]T, min(total, slabLen))
	}
	piece := (*slab)[:0:n]
	*slab = (*slab)[n:]
	return piece
}

// push is append with doubling, which copies less than append does on long slices.
func push[T any](list []T, v T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, max(len(list), 32))
	}
	return append(list, v)
}
