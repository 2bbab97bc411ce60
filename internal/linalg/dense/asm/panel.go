package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // mnemonics read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// But for scaleStrip, these kernels work on groups of four under either
// instruction set: their rows are short, or else come from memory.

func scaleStrip(v isa) {
	dst, a, lda, d, cols := base("dst"), base("a"), stride("lda"), base("d"), integer("cols")
	v.setMask(cols)
	choose(cols, 2, v.lanes-1, func(whole int) {
		countDown(length("d"), 1, func() {
			VBROADCASTSD(Mem{Base: d}, v.r(0))
			v.load(Mem{Base: a}, 1, whole == 1)
			VMULPD(v.r(0), v.r(1), v.r(1))
			v.store(1, Mem{Base: dst}, false)
			ADDQ(U8(8), d)
			ADDQ(lda, a)
			ADDQ(U8(v.bytes()), dst)
		})
	})
}

// index loads the k-th of the int32 at list.
func index(list reg.Register, k int) reg.Register {
	i := GP64()
	MOVLQSX(Mem{Base: list, Disp: 4 * k}, i)
	return i
}

// scatterRows adds four columns as one vector where their places are consecutive.
func scatterRows(isa) {
	t, cols, n, ldc, ldt := base("t"), base("cols"), length("cols"), stride("ldc"), stride("ldt")
	eachRow := func(body func(to, from reg.Register)) {
		rows, from, left, top := base("rows"), clone(t), length("rows"), newLabel("row")
		place(top)
		to := index(rows, 0)
		IMULQ(ldc, to)
		ADDQ(address(Param("c").Base()), to)
		body(to, from)
		ADDQ(U8(4), rows)
		ADDQ(ldt, from)
		DECQ(left)
		JNZ(top)
	}
	singly := func(at ...reg.Register) {
		eachRow(func(to, from reg.Register) {
			for k, j := range at {
				VMOVSD(Mem{Base: from, Disp: 8 * k}, xmm(k))
				VADDSD(Mem{Base: to, Index: j, Scale: 8}, xmm(k), xmm(k))
			}
			for k, j := range at {
				VMOVSD(xmm(k), Mem{Base: to, Index: j, Scale: 8})
			}
		})
	}
	countDown(n, 4, func() {
		first, last, gap := index(cols, 0), index(cols, 3), GP64()
		apart, done := newLabel("apart"), newLabel("added")
		LEAQ(Mem{Base: first, Disp: 3}, gap)
		CMPQ(gap, last)
		JNE(apart)
		eachRow(func(to, from reg.Register) {
			VMOVUPD(Mem{Base: from}, ymm(0))
			VADDPD(Mem{Base: to, Index: first, Scale: 8}, ymm(0), ymm(0))
			VMOVUPD(ymm(0), Mem{Base: to, Index: first, Scale: 8})
		})
		JMP(done)
		place(apart)
		singly(first, index(cols, 1), index(cols, 2), last)
		place(done)
		ADDQ(U8(16), cols)
		ADDQ(U8(32), t)
	})
	countDown(n, 1, func() {
		singly(index(cols, 0))
		ADDQ(U8(4), cols)
		ADDQ(U8(8), t)
	})
}

// rightOfSquare runs body on each group of four columns but the first, of n columns.
func rightOfSquare(t, u, ldu, n reg.Register, rows int, body func(at Mem, set rowSet)) {
	at, set, left := clone(t), newRowSet(u, ldu, rows), clone(n)
	SUBQ(U8(4), left)
	countDown(left, 4, func() {
		ADDQ(U8(32), at)
		set.advance(U8(32))
		body(Mem{Base: at}, set)
	})
}

func forwardRows(isa) {
	const sum = 4
	t, u, ldu, n, rows := base("t"), base("u"), stride("ldu"), length("t"), integer("rows")
	top := newLabel("group")
	place(top)
	choose(rows, 4, 1, func(count int) {
		square := newRowSet(u, ldu, count)
		for c := range 4 {
			VBROADCASTSD(Mem{Base: t, Disp: 8 * c}, ymm(c))
			for r := range min(c, count) {
				VBROADCASTSD(square.row(r).Offset(8*c), ymm(sum))
				VFNMADD231PD(ymm(sum), ymm(r), ymm(c))
			}
			VMOVSD(xmm(c), Mem{Base: t, Disp: 8 * c})
		}
		rightOfSquare(t, u, ldu, n, count, func(at Mem, set rowSet) {
			VMOVUPD(at, ymm(sum))
			for r := range count {
				VFNMADD231PD(set.row(r), ymm(r), ymm(sum))
			}
			VMOVUPD(ymm(sum), at)
		})
	})
	ADDQ(U8(32), t)
	LEAQ(Mem{Base: u, Index: ldu, Scale: 4, Disp: 32}, u)
	SUBQ(U8(4), n)
	SUBQ(U8(4), rows)
	JG(top)
}

// backwardRows sweeps from the right, so that the unknowns just found come last.
func backwardRows(isa) {
	const known, scratch = 4, 8
	ldu, first, count := stride("ldu"), integer("rows"), integer("rows")
	DECQ(first)
	ANDQ(I8(-4), first)
	SUBQ(first, count)
	top := newLabel("group")
	place(top)
	t, u, left, row := base("t"), base("u"), length("t"), clone(first)
	IMULQ(ldu, row)
	ADDQ(row, u)
	LEAQ(Mem{Base: t, Index: left, Scale: 8, Disp: -32}, t)
	LEAQ(Mem{Base: u, Index: left, Scale: 8, Disp: -32}, u)
	SUBQ(first, left)
	SUBQ(U8(4), left)
	choose(count, 4, 1, func(count int) {
		set := newRowSet(u, ldu, count)
		avx2.zero(0, 1, 2, 3)
		countDown(left, 4, func() {
			VMOVUPD(Mem{Base: t}, ymm(known))
			for r := range count {
				VFMADD231PD(set.row(r), ymm(known), ymm(r))
			}
			SUBQ(U8(32), t)
			set.advance(I8(-32))
		})
		for r := 3; r >= 0; r-- {
			VMOVSD(Mem{Base: t, Disp: 8 * r}, xmm(known+r))
			if r >= count {
				continue
			}
			avx2.fold(VADDPD, r, scratch)
			VSUBSD(xmm(r), xmm(known+r), xmm(known+r))
			for c := 3; c > r; c-- {
				VFNMADD231SD(set.row(r).Offset(8*c), xmm(known+c), xmm(known+r))
			}
		}
		VUNPCKLPD(xmm(known+1), xmm(known), xmm(0))
		VUNPCKLPD(xmm(known+3), xmm(known+2), xmm(1))
		VINSERTF128(U8(1), xmm(1), ymm(0), ymm(0))
		VMOVUPD(ymm(0), Mem{Base: t})
	})
	MOVQ(U32(4), count)
	SUBQ(U8(4), first)
	JGE(top)
}
