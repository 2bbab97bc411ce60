package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // mnemonics read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// tileVectors is the width of a full tile of the product. Its height is the
// number of lanes, so it is 8×24 under AVX-512 and 4×12 under AVX2.
const tileVectors = 3

// mulStrip has one tile for each height and each width in vectors, so that the
// edges of a product waste no more than the masked lanes of one vector.
func mulStrip(v isa) {
	c, b, n := base("c"), base("b"), integer("n")
	width := tileVectors * v.lanes
	choose(integer("m"), v.lanes, 1, func(rows int) {
		countDown(n, width, func() {
			tile{isa: v, rows: rows, vectors: tileVectors}.emit(c, b)
			ADDQ(U32(8*width), c)
			ADDQ(stride("panelStep"), b)
		})
		done := newLabel("stripped")
		TESTQ(n, n)
		JZ(done)
		choose(n, tileVectors, v.lanes, func(vectors int) {
			SUBQ(U8((vectors-1)*v.lanes), n)
			tile{isa: v, rows: rows, vectors: vectors, masked: true, mask: v.setMask(n)}.emit(c, b)
		})
		place(done)
	})
}

// tile is a block of the product that is summed in registers.
type tile struct {
	isa
	rows, vectors int
	masked        bool // the last vector is partial
	mask          Mem
}

func (t tile) sum(i, j int) reg.Register { return t.r(i*t.vectors + j) }

// spare numbers the four registers that a full tile leaves free.
func (t tile) spare(i int) int { return tileVectors*t.lanes + i }

func (t tile) edge(j int) bool { return t.masked && j == t.vectors-1 }

// eachRow runs body with a pointer to each row of the tile at c.
func (t tile) eachRow(c reg.Register, body func(i int, row Mem)) {
	row, ldc := clone(c), stride("ldc")
	for i := range t.rows {
		if i > 0 {
			ADDQ(ldc, row)
		}
		body(i, Mem{Base: row})
	}
}

func (t tile) emit(c, b reg.Register) {
	t.eachRow(c, func(i int, row Mem) {
		for j := range t.vectors {
			t.zero(i*t.vectors + j)
		}
		for offset := 0; !t.masked && offset < t.vectors*t.bytes(); offset += 64 {
			PREFETCHT0(row.Offset(offset + 56))
		}
	})
	t.accumulate(b)
	t.splat("alpha", t.spare(0))
	overwrite, done := newLabel("overwrite"), newLabel("stored")
	CMPB(address(Param("add")), U8(0))
	JE(overwrite)
	t.finish(c, true)
	JMP(done)
	place(overwrite)
	t.finish(c, false)
	place(done)
}

func (t tile) accumulate(panel reg.Register) {
	a := newRowSet(base("a"), stride("rowStep"), t.rows)
	b, colStep, ldb, k := clone(panel), stride("colStep"), stride("ldb"), integer("k")
	var ahead reg.Register
	if !t.masked {
		ahead = stride("ahead")
	}
	top := newLabel("depth")
	place(top)
	for j := range t.vectors {
		t.load(Mem{Base: b, Disp: j * t.bytes()}, t.spare(j), t.edge(j))
	}
	for offset := 0; !t.masked && offset < t.vectors*t.bytes(); offset += 64 {
		PREFETCHT0(Mem{Base: b, Index: ahead, Scale: 1, Disp: offset})
	}
	factor := t.spare(t.vectors)
	for i := range t.rows {
		VBROADCASTSD(a.row(i), t.r(factor))
		for j := range t.vectors {
			VFMADD231PD(t.r(factor), t.r(t.spare(j)), t.sum(i, j))
		}
	}
	if t.masked && !t.wide() && factor == maskRegister {
		VMOVUPD(t.mask, ymm(maskRegister))
	}
	a.advance(colStep)
	ADDQ(ldb, b)
	DECQ(k)
	JNZ(top)
}

// finish scales the sums and stores them. All loads come before the first
// store, because a load stalls behind a masked store that it seems to overlap.
func (t tile) finish(c reg.Register, add bool) {
	alpha, old := t.r(t.spare(0)), t.spare(1)
	if add {
		t.eachRow(c, func(i int, row Mem) {
			for j := range t.vectors {
				t.load(row.Offset(j*t.bytes()), old, t.edge(j))
				VFMADD213PD(t.r(old), alpha, t.sum(i, j))
			}
		})
	}
	t.eachRow(c, func(i int, row Mem) {
		for j := range t.vectors {
			if !add {
				VMULPD(alpha, t.sum(i, j), t.sum(i, j))
			}
			t.store(i*t.vectors+j, row.Offset(j*t.bytes()), t.edge(j))
		}
	})
}
