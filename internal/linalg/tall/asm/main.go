// Command asm writes the AVX2 kernels of package tall.
package main

import (
	"math"
	"strconv"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const vectorBytes = 32

func main() {
	build.ConstraintExpr("!purego")
	for vectors := 1; vectors <= 8; vectors++ {
		product(vectors)
	}
	sample("sample1", 1)
	sample("sample2", 2)
	sample("sampleWide", 0)
	divide()
	build.Generate()
}

func word(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

// walk loops over compressed rows. It calls entry with the position of each
// entry, between open and finish for its row.
func walk(start, rows reg.Register, open func(), entry func(k reg.Register), finish func()) {
	k, end := build.GP64(), build.GP64()
	build.MOVQ(at(start, 0), k)
	build.Label("row")
	build.MOVQ(at(start, 8), end)
	open()
	build.CMPQ(k, end)
	build.JGE(operand.LabelRef("done"))
	build.Label("entry")
	entry(k)
	build.INCQ(k)
	build.CMPQ(k, end)
	build.JLT(operand.LabelRef("entry"))
	build.Label("done")
	finish()
	build.ADDQ(operand.Imm(8), start)
	build.DECQ(rows)
	build.JNZ(operand.LabelRef("row"))
	build.VZEROUPPER()
	build.RET()
}

func product(vectors int) {
	build.TEXT("product"+strconv.Itoa(vectors), build.NOSPLIT, "func(dst, x, value *float64, column *int32, start *int, rows, rowBytes int)")
	build.Pragma("noescape")
	dst, x, value, links := word("dst"), word("x"), word("value"), word("column")
	start, rows, rowBytes := word("start"), word("rows"), word("rowBytes")
	sums := make([]reg.VecVirtual, vectors)
	walk(start, rows, func() {
		for c := range sums {
			sums[c] = build.YMM()
			build.VMOVUPD(at(dst, c*vectorBytes), sums[c])
		}
	}, func(k reg.Register) {
		offset, slot, weight := build.GP64(), build.GP64(), build.YMM()
		build.MOVL(at(links, 0).Idx(k, 8), offset.As32())
		build.MOVL(at(links, 4).Idx(k, 8), slot.As32())
		build.IMULQ(rowBytes, offset)
		build.VBROADCASTSD(at(value, 0).Idx(slot, 8), weight)
		for c, sum := range sums {
			build.VFMADD231PD(at(x, c*vectorBytes).Idx(offset, 1), weight, sum)
		}
	}, func() {
		for c, sum := range sums {
			build.VMOVUPD(sum, at(dst, c*vectorBytes))
		}
		build.ADDQ(rowBytes, dst)
	})
}

// sample writes the kernel for rows of so many vectors, or of any number if that is 0.
func sample(name string, vectors int) {
	build.TEXT(name, build.NOSPLIT, "func(dst, v, d *float64, column *int32, start *int, first, rows, rowBytes int)")
	build.Pragma("noescape")
	dst, v, d, column := word("dst"), word("v"), word("d"), word("column")
	start, own, rows, rowBytes := word("start"), word("first"), word("rows"), word("rowBytes")
	build.IMULQ(rowBytes, own)
	walk(start, rows, func() {}, func(k reg.Register) {
		other, slope, bend := build.GP64(), build.YMM(), build.YMM()
		build.MOVL(at(column, 0).Idx(k, 4), other.As32())
		build.IMULQ(rowBytes, other)
		build.VXORPD(slope, slope, slope)
		build.VXORPD(bend, bend, bend)
		add := func(own reg.Register, offset int) {
			di, dj := build.YMM(), build.YMM()
			build.VMOVUPD(at(d, offset).Idx(own, 1), di)
			build.VMOVUPD(at(d, offset).Idx(other, 1), dj)
			build.VFMADD231PD(at(v, offset).Idx(own, 1), dj, slope)
			build.VFMADD231PD(di, dj, bend)
			build.VFMADD231PD(at(v, offset).Idx(other, 1), di, slope)
		}
		for c := range vectors {
			add(own, c*vectorBytes)
		}
		if vectors == 0 {
			left := build.GP64()
			build.MOVQ(rowBytes, left)
			build.Label("vector")
			add(own, 0)
			build.ADDQ(operand.Imm(vectorBytes), own)
			build.ADDQ(operand.Imm(vectorBytes), other)
			build.SUBQ(operand.Imm(vectorBytes), left)
			build.JNZ(operand.LabelRef("vector"))
			build.SUBQ(rowBytes, own)
		}
		upper := build.XMM()
		build.VHADDPD(bend, slope, slope)
		build.VEXTRACTF128(operand.Imm(1), slope, upper)
		build.VADDPD(slope.AsX(), upper, upper)
		build.LEAQ(at(k, 0).Idx(k, 1), other)
		build.VMOVUPD(upper, at(dst, 0).Idx(other, 8))
	}, func() { build.ADDQ(rowBytes, own) })
}

func divide() {
	build.TEXT("divideRows", build.NOSPLIT, "func(dst, x, w, v, radial *float64, rows, rowBytes int)")
	build.Pragma("noescape")
	dst, x, w, v := word("dst"), word("x"), word("w"), word("v")
	radial, rows, rowBytes := word("radial"), word("rows"), word("rowBytes")
	offset, one := build.GP64(), build.XMM()
	build.MOVQ(operand.U64(math.Float64bits(1)), offset)
	build.VMOVQ(offset, one)
	across := func(label string, body func(of func(reg.Register) operand.Mem)) {
		build.XORQ(offset, offset)
		build.Label(label)
		body(func(base reg.Register) operand.Mem { return at(base, 0).Idx(offset, 1) })
		build.ADDQ(operand.Imm(vectorBytes), offset)
		build.CMPQ(offset, rowBytes)
		build.JLT(operand.LabelRef(label))
	}
	build.Label("row")
	along, length, t := build.YMM(), build.YMM(), build.YMM()
	build.VXORPD(along, along, along)
	build.VXORPD(length, length, length)
	across("sum", func(of func(reg.Register) operand.Mem) {
		build.VMOVUPD(of(w), t)
		build.VMULPD(of(v), t, t)
		build.VFMADD231PD(of(x), t, along)
		build.VFMADD231PD(of(v), t, length)
	})
	pair, other := build.XMM(), build.XMM()
	build.VHADDPD(length, along, along)
	build.VEXTRACTF128(operand.Imm(1), along, pair)
	build.VADDPD(along.AsX(), pair, pair)
	build.VMOVDDUP(at(radial, 0), other)
	build.VMULPD(other, pair, pair)
	build.VUNPCKHPD(pair, pair, other)
	build.VADDSD(one, other, other)
	build.VDIVSD(other, pair, pair)
	build.VBROADCASTSD(pair, along)
	across("write", func(of func(reg.Register) operand.Mem) {
		build.VMOVUPD(of(x), t)
		build.VFNMADD231PD(of(v), along, t)
		build.VMULPD(of(w), t, t)
		build.VMOVUPD(t, of(dst))
	})
	for _, base := range []reg.Register{dst, x, w, v} {
		build.ADDQ(rowBytes, base)
	}
	build.ADDQ(operand.Imm(8), radial)
	build.DECQ(rows)
	build.JNZ(operand.LabelRef("row"))
	build.VZEROUPPER()
	build.RET()
}
