package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // mnemonics read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// entries walks the rows of a compressed matrix.
type entries struct{ start, index, value, q, left reg.Register }

func newEntries() entries {
	return entries{base("start"), base("index"), base("value"), GP64(), GP64()}
}

func (e entries) nextRow() {
	MOVQ(Mem{Base: e.start}, e.q)
	MOVQ(Mem{Base: e.start, Disp: 8}, e.left)
	SUBQ(e.q, e.left)
	ADDQ(U8(8), e.start)
}

func (e entries) values(k int) Mem { return Mem{Base: e.value, Index: e.q, Scale: 8, Disp: 8 * k} }

// in returns the element of vector that the k-th entry from here meets.
func (e entries) in(vector reg.Register, k int) Mem {
	j := GP64()
	MOVLQSX(Mem{Base: e.index, Index: e.q, Scale: 4, Disp: 4 * k}, j)
	return Mem{Base: vector, Index: j, Scale: 8}
}

// unlessAdjacent jumps away unless the next count entries have adjacent columns.
// It returns the element of vector that the first meets.
func (e entries) unlessAdjacent(vector reg.Register, count int, away LabelRef) Mem {
	at, last := e.in(vector, 0), GP64()
	LEAQ(Mem{Base: at.Index, Disp: count - 1}, last)
	CMPL(last.As32(), Mem{Base: e.index, Index: e.q, Scale: 4, Disp: 4 * (count - 1)})
	JNE(away)
	return at
}

// eights takes the entries in groups of eight: by apart, or if their columns are adjacent,
// as the vector of each k-th four. Long runs go 64 at a time, and leave most indices unread.
func (e entries) eights(vector reg.Register, adjacent func(at Mem, k int), apart func()) {
	const long = 64
	run := func(at Mem, count int) {
		for k := range count / 4 {
			adjacent(at.Offset(32*k), k)
		}
	}
	countDown(e.left, 8, func() {
		gaps, short, done := newLabel("gaps"), newLabel("short"), newLabel("eight")
		at := e.unlessAdjacent(vector, 8, gaps)
		CMPQ(e.left, U8(long))
		JL(short)
		run(e.unlessAdjacent(vector, long, short), long)
		ADDQ(U8(long-8), e.q)
		SUBQ(U8(long-8), e.left)
		JMP(done)
		place(short)
		run(at, 8)
		JMP(done)
		place(gaps)
		apart()
		place(done)
		ADDQ(U8(8), e.q)
	})
}

// dotCompressed ends each row with four entries under a mask, so that rows of up to
// four take no branch that their lengths could mislead.
func dotCompressed(isa) {
	const gathered, scratch = 2, 3
	e, dst, x, masks := newEntries(), base("dst"), base("x"), GP64()
	LEAQ(maskTable, masks)
	gather := func(k int) {
		for half, r := range []int{gathered, scratch} {
			VMOVSD(e.in(x, k+2*half), xmm(r))
			VMOVHPD(e.in(x, k+2*half+1), xmm(r), xmm(r))
		}
		VINSERTF128(U8(1), xmm(scratch), ymm(gathered), ymm(gathered))
	}
	add := func(k int) { VFMADD231PD(e.values(4*k), ymm(gathered), ymm(k%2)) }
	countDown(length("dst"), 1, func() {
		e.nextRow()
		avx2.zero(0, 1)
		e.eights(x, func(at Mem, k int) {
			VMOVUPD(at, ymm(gathered))
			add(k)
		}, func() {
			for half := range 2 {
				gather(4 * half)
				add(half)
			}
		})
		last := newLabel("last")
		CMPQ(e.left, U8(4))
		JLE(last)
		gather(0)
		add(0)
		ADDQ(U8(4), e.q)
		SUBQ(U8(4), e.left)
		place(last)
		gather(0)
		NEGQ(e.left)
		VMULPD(e.values(0), ymm(gathered), ymm(gathered))
		VANDPD(Mem{Base: masks, Index: e.left, Scale: 8, Disp: 64}, ymm(gathered), ymm(gathered))
		VADDPD(ymm(1), ymm(0), ymm(0))
		VADDPD(ymm(gathered), ymm(0), ymm(0))
		avx2.fold(VADDPD, 0, 1)
		VMOVSD(xmm(0), Mem{Base: dst})
		ADDQ(U8(8), dst)
	})
}

func addCompressed(isa) {
	e, dst, x := newEntries(), base("dst"), base("x")
	one := func(k int) {
		at := e.in(dst, k)
		VMOVSD(at, xmm(1))
		VFMADD231SD(e.values(k), xmm(0), xmm(1))
		VMOVSD(xmm(1), at)
	}
	countDown(length("x"), 1, func() {
		bits, skip := GP64(), newLabel("skip")
		e.nextRow()
		MOVQ(Mem{Base: x}, bits)
		ADDQ(bits, bits)
		JZ(skip)
		VBROADCASTSD(Mem{Base: x}, ymm(0))
		e.eights(dst, func(at Mem, k int) {
			VMOVUPD(at, ymm(1))
			VFMADD231PD(e.values(4*k), ymm(0), ymm(1))
			VMOVUPD(ymm(1), at)
		}, func() {
			for k := range 8 {
				one(k)
			}
		})
		countDown(e.left, 1, func() {
			one(0)
			INCQ(e.q)
		})
		place(skip)
		ADDQ(U8(8), x)
	})
}
