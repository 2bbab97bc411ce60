package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // mnemonics read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// dotRows takes four rows at a time, so that they share the loads of x.
func dotRows(v isa) {
	dst, a, x := base("dst"), base("a"), base("x")
	lda, rows, n := stride("lda"), length("dst"), length("x")
	countDown(rows, 4, func() {
		var row [4]reg.Register
		for i := range row {
			row[i] = clone(a)
			ADDQ(lda, a)
		}
		v.zero(0, 1, 2, 3, 4, 5, 6, 7)
		v.sweep(counter(), n, 2, func(c chunk) {
			c.get(x, 8)
			for i := range row {
				c.get(row[i], 9)
				VFMADD231PD(v.r(8), v.r(9), v.r(4*c.slot+i))
			}
		})
		for i := range row {
			VADDPD(v.r(4+i), v.r(i), v.r(i))
		}
		v.sumFour(0, 8)
		VMOVUPD(ymm(0), Mem{Base: dst})
		ADDQ(U8(32), dst)
	})
	countDown(rows, 1, func() {
		v.innerProduct(a, x, n)
		VMOVSD(xmm(0), Mem{Base: dst})
		ADDQ(lda, a)
		ADDQ(U8(8), dst)
	})
}

// combineRows keeps up to eight vectors of dst in registers across all rows.
func combineRows(v isa) {
	const vectors, factor, scratch, alpha, beta = 8, 8, 9, 10, 11
	dst, a, n := base("dst"), base("a"), length("dst")
	lda, incx := stride("lda"), stride("incx")
	v.splat("alpha", alpha)
	v.splat("beta", beta)
	block := func(count int, masked bool) {
		row, x := clone(a), base("x")
		for j := range count {
			v.zero(j)
		}
		countDown(integer("rows"), 1, func() {
			VBROADCASTSD(Mem{Base: x}, v.r(factor))
			for j := range count {
				v.load(Mem{Base: row, Disp: j * v.bytes()}, scratch, masked && j == count-1)
				VFMADD231PD(v.r(factor), v.r(scratch), v.r(j))
			}
			ADDQ(lda, row)
			ADDQ(incx, x)
		})
		for j := range count {
			at, edge := Mem{Base: dst, Disp: j * v.bytes()}, masked && j == count-1
			v.load(at, scratch, edge)
			VMULPD(v.r(beta), v.r(scratch), v.r(scratch))
			VFMADD213PD(v.r(scratch), v.r(alpha), v.r(j))
			v.store(j, at, edge)
		}
	}
	countDown(n, vectors*v.lanes, func() {
		block(vectors, false)
		ADDQ(U32(vectors*v.bytes()), dst)
		ADDQ(U32(vectors*v.bytes()), a)
	})
	done := newLabel("combined")
	TESTQ(n, n)
	JZ(done)
	choose(n, vectors, v.lanes, func(count int) {
		SUBQ(U8((count-1)*v.lanes), n)
		v.setMask(n)
		block(count, true)
	})
	place(done)
}

func reflectRows(v isa) {
	const factor = 6
	a, x, n, lda := base("a"), base("v"), length("v"), stride("lda")
	v.zero(factor)
	VSUBSD(address(Param("tau")), xmm(factor), xmm(factor))
	countDown(integer("rows"), 1, func() {
		v.innerProduct(a, x, n)
		VMULSD(xmm(factor), xmm(0), xmm(0))
		VBROADCASTSD(xmm(0), v.r(0))
		v.addMultiple(a, x, n)
		ADDQ(lda, a)
	})
}

// rotateRows carries the row that two successive rotations share in a register.
func rotateRows(v isa) {
	carry, next, cos, sin, out := v.r(0), v.r(1), v.r(2), v.r(3), v.r(4)
	a, lda, cosines, sines := base("a"), stride("lda"), base("cos"), base("sin")
	v.sweep(counter(), integer("cols"), 1, func(c chunk) {
		row, i := clone(a), counter()
		c.get(row, 0)
		countDown(length("cos"), 1, func() {
			below := clone(row)
			ADDQ(lda, below)
			c.get(below, 1)
			VBROADCASTSD(Mem{Base: cosines, Index: i, Scale: 8}, cos)
			VBROADCASTSD(Mem{Base: sines, Index: i, Scale: 8}, sin)
			VMULPD(sin, next, out)
			VFMADD231PD(cos, carry, out)
			VMULPD(cos, next, next)
			VFNMADD213PD(next, sin, carry)
			c.put(4, row)
			MOVQ(below, row)
			INCQ(i)
		})
		c.put(0, row)
	})
}

// symvRows uses each element twice for one load: in the inner product of its
// row with x, and in the multiple of its row that goes to y.
func symvRows(v isa) {
	const xs, ys, element, scratch = 8, 9, 11, 12 // ys and ys+1 alternate
	factors := 4
	if v.wide() {
		factors = 16
	}
	y, x, first := base("y"), base("x"), integer("first")
	rows := newRowSet(base("a"), stride("lda"), v.lanes)
	for i := range v.lanes {
		v.zero(i)
		VBROADCASTSD(Mem{Base: x, Index: first, Scale: 8, Disp: 8 * i}, v.r(factors+i))
	}
	square := func(diagonal bool) {
		VMOVUPD(Mem{Base: x}, v.r(xs))
		VMOVUPD(Mem{Base: y}, v.r(ys))
		v.zero(ys + 1)
		for i := range v.lanes {
			VMOVUPD(rows.row(i), v.r(element))
			if diagonal {
				VANDPD(maskTable.Offset(64-8*(i+1)), v.r(element), v.r(element))
			}
			VFMADD231PD(v.r(element), v.r(xs), v.r(i))
			if diagonal {
				VANDPD(maskTable.Offset(64-8*i), v.r(element), v.r(element))
			}
			VFMADD231PD(v.r(element), v.r(factors+i), v.r(ys+i%2))
		}
		VADDPD(v.r(ys+1), v.r(ys), v.r(ys))
	}
	countDown(first, v.lanes, func() {
		square(false)
		VMOVUPD(v.r(ys), Mem{Base: y})
		rows.advance(U8(v.bytes()))
		ADDQ(U8(v.bytes()), x)
		ADDQ(U8(v.bytes()), y)
	})
	square(true)
	v.sumFour(0, scratch)
	if v.wide() {
		v.sumFour(4, scratch)
		VINSERTF64X4(U8(1), ymm(4), v.r(0), v.r(0))
	}
	VADDPD(v.r(0), v.r(ys), v.r(ys))
	VMOVUPD(v.r(ys), Mem{Base: y})
}
