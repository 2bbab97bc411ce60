package main

import (
	"fmt"
	"log"
	"slices"

	. "github.com/mmcloughlin/avo/build" //nolint:staticcheck // mnemonics read best bare
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// labels counts the labels of the current function.
var labels int

func newLabel(name string) LabelRef {
	labels++
	return LabelRef(fmt.Sprintf("%s%d", name, labels))
}

func place(l LabelRef) { Label(string(l)) }

func address(c gotypes.Component) Mem {
	b, err := c.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return b.Addr
}

func base(name string) reg.Register    { return Load(Param(name).Base(), GP64()) }
func length(name string) reg.Register  { return Load(Param(name).Len(), GP64()) }
func integer(name string) reg.Register { return Load(Param(name), GP64()) }

// stride loads a parameter that counts elements, as a count of bytes.
func stride(name string) reg.Register {
	r := integer(name)
	SHLQ(U8(3), r)
	return r
}

func clone(r reg.Register) reg.Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

func counter() reg.Register {
	i := GP64()
	MOVQ(U32(0), i)
	return i
}

// countDown runs body, and takes step from n, while n is at least step.
func countDown(n reg.Register, step int, body func()) {
	top, done := newLabel("loop"), newLabel("done")
	CMPQ(n, U8(step))
	JL(done)
	place(top)
	body()
	SUBQ(U8(step), n)
	CMPQ(n, U8(step))
	JGE(top)
	place(done)
}

// choose emits body(i) for i from 1 to cases, and runs the first for which
// n <= i·unit, or else the last.
func choose(n reg.Register, cases, unit int, body func(i int)) {
	done := newLabel("chosen")
	for i := cases; i > 1; i-- {
		smaller := newLabel("smaller")
		CMPQ(n, U8((i-1)*unit))
		JLE(smaller)
		body(i)
		JMP(done)
		place(smaller)
	}
	body(1)
	place(done)
}

// rowSet addresses up to eight evenly spaced rows with few registers.
type rowSet struct {
	bases        []reg.Register // of rows 0 and 4
	step, triple reg.Register
}

func newRowSet(first, step reg.Register, rows int) rowSet {
	s := rowSet{bases: []reg.Register{clone(first)}, step: step}
	if rows > 3 {
		s.triple = GP64()
		LEAQ(Mem{Base: step, Index: step, Scale: 2}, s.triple)
	}
	if rows > 4 {
		s.bases = append(s.bases, GP64())
		LEAQ(Mem{Base: first, Index: step, Scale: 4}, s.bases[1])
	}
	return s
}

func (s rowSet) row(i int) Mem {
	switch b := s.bases[i/4]; i % 4 {
	case 0:
		return Mem{Base: b}
	case 3:
		return Mem{Base: b, Index: s.triple, Scale: 1}
	default:
		return Mem{Base: b, Index: s.step, Scale: uint8(i % 4)}
	}
}

func (s rowSet) advance(bytes Op) {
	for _, b := range s.bases {
		ADDQ(bytes, b)
	}
}

// chunk is one vector's worth of a sweep.
type chunk struct {
	isa
	index  reg.Register
	slot   int // position in the unrolled body
	masked bool
}

func (c chunk) at(slice reg.Register) Mem {
	return Mem{Base: slice, Index: c.index, Scale: 8, Disp: c.slot * c.bytes()}
}

func (c chunk) get(slice reg.Register, i int) { c.load(c.at(slice), i, c.masked) }
func (c chunk) put(i int, slice reg.Register) { c.store(i, c.at(slice), c.masked) }

// pad gives the lanes of register i that lie past the end the value of other.
func (c chunk) pad(i, other int) {
	if c.masked {
		c.fill(i, other)
	}
}

// sweep runs body over the elements from index to end: unrolled, then a vector
// at a time, then once under a mask. It clobbers index.
func (v isa) sweep(index, end reg.Register, unroll int, body func(chunk)) {
	left := clone(end)
	SUBQ(index, left)
	for _, count := range slices.Compact([]int{unroll, 1}) {
		countDown(left, count*v.lanes, func() {
			for slot := range count {
				body(chunk{v, index, slot, false})
			}
			ADDQ(U8(count*v.lanes), index)
		})
	}
	done := newLabel("swept")
	TESTQ(left, left)
	JLE(done)
	v.setMask(left)
	body(chunk{v, index, 0, true})
	place(done)
}
