package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // mnemonics read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
)

func copyBlock(v isa) {
	dst, a, ldd, lda, cols := base("dst"), base("a"), stride("ldd"), stride("lda"), integer("cols")
	countDown(integer("rows"), 1, func() {
		v.sweep(counter(), cols, 3, func(c chunk) {
			c.get(a, 0)
			c.put(0, dst)
		})
		ADDQ(lda, a)
		ADDQ(ldd, dst)
	})
}

// transposeBlock moves 4×4 squares under either instruction set: the loads do
// half of the shuffling, and wider squares would leave more to the edges.
func transposeBlock(isa) {
	dst, a, ldd, lda, rows := base("dst"), base("a"), stride("ldd"), stride("lda"), integer("rows")
	strip := func(height int, square func(from, to rowSet)) {
		countDown(rows, height, func() {
			from, to, cols := newRowSet(a, lda, height), newRowSet(dst, ldd, 4), integer("cols")
			if square != nil {
				countDown(cols, 4, func() { square(from, to) })
			}
			countDown(cols, 1, func() {
				for i := range height {
					VMOVSD(from.row(i), xmm(0))
					VMOVSD(xmm(0), to.row(0).Offset(8*i))
				}
				from.advance(U8(8))
				to.advance(ldd)
			})
			LEAQ(Mem{Base: a, Index: lda, Scale: uint8(height)}, a)
			ADDQ(U8(8*height), dst)
		})
	}
	strip(4, func(from, to rowSet) {
		for half := range 2 {
			for i := range 2 {
				VMOVUPD(from.row(i).Offset(16*half), xmm(i))
				VINSERTF128(U8(1), from.row(i+2).Offset(16*half), ymm(i), ymm(i))
			}
			VUNPCKLPD(ymm(1), ymm(0), ymm(2))
			VUNPCKHPD(ymm(1), ymm(0), ymm(3))
			VMOVUPD(ymm(2), to.row(2*half))
			VMOVUPD(ymm(3), to.row(2*half+1))
		}
		from.advance(U8(32))
		LEAQ(Mem{Base: to.bases[0], Index: ldd, Scale: 4}, to.bases[0])
	})
	strip(1, nil)
}
