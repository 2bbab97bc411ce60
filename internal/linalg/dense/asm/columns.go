package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // mnemonics read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// sides is the number of interleaved right-hand sides of a solve with sparse columns.
type sides int

const (
	single   sides = 1
	fourfold sides = 4
)

func (s sides) r(i int) reg.Register {
	if s == single {
		return xmm(i)
	}
	return ymm(i)
}

func (s sides) move(from, to Op) {
	if s == single {
		VMOVSD(from, to)
	} else {
		VMOVUPD(from, to)
	}
}

// spread fills register i with one number.
func (s sides) spread(from Mem, i int) {
	if s == single {
		VMOVSD(from, xmm(i))
	} else {
		VBROADCASTSD(from, ymm(i))
	}
}

// entry puts the value of entry q in register 1, and returns the place of its row in y.
func (s sides) entry(y, rows, values, q reg.Register) Mem {
	i := GP64()
	MOVLQSX(Mem{Base: rows, Index: q, Scale: 4}, i)
	if s == fourfold {
		SHLQ(U8(2), i)
	}
	s.spread(Mem{Base: values, Index: q, Scale: 8}, 1)
	return Mem{Base: y, Index: i, Scale: 8}
}

func (s sides) push(isa) {
	y, own, start, rows, values := base("y"), base("own"), base("start"), base("rows"), base("values")
	q := index(start, 0)
	countDown(length("own"), int(s), func() {
		end, top, done := index(start, 1), newLabel("entry"), newLabel("column")
		s.move(Mem{Base: own}, s.r(0))
		CMPQ(q, end)
		JGE(done)
		place(top)
		at := s.entry(y, rows, values, q)
		s.move(at, s.r(2))
		VFNMADD231PD(s.r(0), s.r(1), s.r(2))
		s.move(s.r(2), at)
		INCQ(q)
		CMPQ(q, end)
		JL(top)
		place(done)
		ADDQ(U8(4), start)
		ADDQ(U8(8*s), own)
	})
}

// pull takes a column's entries from the last, whose unknowns were found longest
// ago, and keeps two sums in turn.
func (s sides) pull(isa) {
	y, own, start, rows, values := base("y"), base("own"), base("start"), base("rows"), base("values")
	inverse, j, q := base("inverse"), length("inverse"), length("own")
	LEAQ(Mem{Base: own, Index: q, Scale: 8}, own)
	MOVLQSX(Mem{Base: start, Index: j, Scale: 4}, q)
	countDown(j, 1, func() {
		begin, top, done := GP64(), newLabel("entry"), newLabel("column")
		MOVLQSX(Mem{Base: start, Index: j, Scale: 4, Disp: -4}, begin)
		SUBQ(U8(8*s), own)
		s.move(Mem{Base: own}, s.r(0))
		s.spread(Mem{Base: inverse, Index: j, Scale: 8, Disp: -8}, 1)
		VMULPD(s.r(1), s.r(0), s.r(0))
		VXORPD(s.r(3), s.r(3), s.r(3))
		place(top)
		for _, sum := range []int{0, 3} {
			CMPQ(q, begin)
			JLE(done)
			DECQ(q)
			s.move(s.entry(y, rows, values, q), s.r(2))
			VFNMADD231PD(s.r(2), s.r(1), s.r(sum))
		}
		JMP(top)
		place(done)
		VADDPD(s.r(3), s.r(0), s.r(0))
		s.move(s.r(0), Mem{Base: own})
	})
}

// gather emits the kernel of that name, or gatherAt if the rows have places.
func gather(placed bool) func(isa) {
	return func(isa) {
		const diagonal, factor, value, old = 0, 1, 2, 3
		sum, row, start, rows, values, d := base("sum"), base("row"), base("start"), base("rows"), base("values"), base("d")
		var places reg.Register
		if placed {
			places = base("place")
		}
		VXORPD(xmm(diagonal), xmm(diagonal), xmm(diagonal))
		countDown(length("row"), 1, func() {
			q, end, i := index(row, 0), index(row, 1), GP64()
			top, test := newLabel("entry"), newLabel("test")
			VMOVSD(Mem{Base: values, Index: q, Scale: 8}, xmm(value))
			VMULSD(Mem{Base: d, Index: end, Scale: 8}, xmm(value), xmm(factor))
			VFMADD231SD(xmm(factor), xmm(value), xmm(diagonal))
			MOVLQSX(Mem{Base: start, Index: end, Scale: 4, Disp: 4}, end)
			JMP(test)
			place(top)
			MOVLQSX(Mem{Base: rows, Index: q, Scale: 4}, i)
			if placed {
				MOVLQSX(Mem{Base: places, Index: i, Scale: 4}, i)
			}
			VMOVSD(Mem{Base: sum, Index: i, Scale: 8}, xmm(old))
			VFNMADD231SD(Mem{Base: values, Index: q, Scale: 8}, xmm(factor), xmm(old))
			VMOVSD(xmm(old), Mem{Base: sum, Index: i, Scale: 8})
			place(test)
			INCQ(q)
			CMPQ(q, end)
			JL(top)
			ADDQ(U8(8), row)
		})
		result(diagonal, 0)
	}
}
