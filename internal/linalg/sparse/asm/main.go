// Command asm writes the AVX2 and AVX-512 kernels of package sparse. Each works
// on the rows of a panel: sixteen float32 values, which is one cache line.
package main

import (
	"log"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	rowBytes   = 64
	rowShift   = 6
	entryBytes = 8
	// lookahead is how many entries ahead rows are fetched; see block.go.
	lookahead = 48
)

// isa describes the vectors of an instruction set.
type isa struct {
	name   string
	bytes  int
	vector func() reg.VecVirtual
}

func main() {
	build.ConstraintExpr("!purego")
	for _, set := range []isa{{"AVX2", 32, build.YMM}, {"AVX512", 64, build.ZMM}} {
		set.step("step", false)
		set.step("stepFar", true)
		set.combine()
	}
	dots()
	build.Generate()
}

func word(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func (s isa) broadcast(from operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VBROADCASTSS(from, v)
	return v
}

func (s isa) scalar(name string) reg.VecVirtual {
	argument, err := build.Param(name).Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return s.broadcast(argument.Addr)
}

// row returns registers for one row.
func (s isa) row() []reg.VecVirtual {
	row := make([]reg.VecVirtual, rowBytes/s.bytes)
	for k := range row {
		row[k] = s.vector()
	}
	return row
}

// nextRow closes the loop over rows, and the function.
func nextRow(count reg.Register, panels, scalars []reg.Register) {
	for _, p := range panels {
		build.ADDQ(operand.Imm(rowBytes), p)
	}
	for _, p := range scalars {
		build.ADDQ(operand.Imm(4), p)
	}
	build.DECQ(count)
	build.JNZ(operand.LabelRef("row"))
	build.VZEROUPPER()
	build.RET()
}

// step takes a row's entries two at a time, into two sums, to hide the latency
// of the multiply-add.
func (s isa) step(name string, prefetch bool) {
	build.TEXT(name+s.name, build.NOSPLIT,
		"func(dst, own, extra, x, diagonal *float32, entries *uint64, pairs *int32, rows int, alpha, beta, gamma float32)")
	build.Pragma("noescape")
	dst, own, g, x := word("dst"), word("own"), word("extra"), word("x")
	diagonal, entries, pairs, rows := word("diagonal"), word("entries"), word("pairs"), word("rows")
	alpha, beta, gamma := s.scalar("alpha"), s.scalar("beta"), s.scalar("gamma")
	sums, left := [2][]reg.VecVirtual{s.row(), s.row()}, build.GP32()
	offsetOf := func(entry int) reg.Register {
		offset := build.GP64()
		build.MOVL(at(entries, entry*entryBytes), offset.As32())
		build.SHLQ(operand.Imm(rowShift), offset)
		return offset
	}

	build.Label("row")
	scale := s.broadcast(at(diagonal, 0))
	for k := range sums[0] {
		build.VMULPS(at(own, k*s.bytes), scale, sums[0][k])
		build.VXORPS(alpha, alpha, sums[1][k])
	}
	build.MOVL(at(pairs, 0), left)

	build.Label("pair")
	for entry, sum := range sums {
		if prefetch {
			build.PREFETCHT0(at(x, 0).Idx(offsetOf(entry+lookahead), 1))
		}
		offset, value := offsetOf(entry), s.broadcast(at(entries, entry*entryBytes+4))
		for k := range sum {
			build.VFMADD231PS(at(x, k*s.bytes).Idx(offset, 1), value, sum[k])
		}
	}
	build.ADDQ(operand.Imm(2*entryBytes), entries)
	build.DECL(left)
	build.JNZ(operand.LabelRef("pair"))

	for k, sum := range sums[0] {
		rest := s.vector()
		build.VMULPS(at(dst, k*s.bytes), beta, rest)
		build.VFMADD231PS(at(g, k*s.bytes), gamma, rest)
		build.VADDPS(sums[1][k], sum, sum)
		build.VFMADD231PS(sum, alpha, rest)
		build.VMOVUPS(rest, at(dst, k*s.bytes))
	}
	nextRow(rows, []reg.Register{dst, own, g}, []reg.Register{diagonal, pairs})
}

func (s isa) combine() {
	build.TEXT("combine"+s.name, build.NOSPLIT, "func(dst, a, x, b, y *float32, rows int)")
	build.Pragma("noescape")
	dst, a, x, b, y, rows := word("dst"), word("a"), word("x"), word("b"), word("y"), word("rows")
	build.Label("row")
	first, second := s.broadcast(at(a, 0)), s.broadcast(at(b, 0))
	for k, sum := range s.row() {
		build.VMULPS(at(x, k*s.bytes), first, sum)
		build.VFMADD231PS(at(y, k*s.bytes), second, sum)
		build.VMOVUPS(sum, at(dst, k*s.bytes))
	}
	nextRow(rows, []reg.Register{dst, x, y}, []reg.Register{a, b})
}

// dots is bound by its sum across lanes, so AVX2 serves both instruction sets.
func dots() {
	build.TEXT("dotsAVX2", build.NOSPLIT, "func(dst, x, y *float32, rows int)")
	build.Pragma("noescape")
	dst, x, y, rows := word("dst"), word("x"), word("y"), word("rows")
	sum, upper, part := build.YMM(), build.YMM(), build.XMM()
	build.Label("row")
	build.VMOVUPS(at(x, 0), sum)
	build.VMOVUPS(at(x, 32), upper)
	build.VMULPS(at(y, 0), sum, sum)
	build.VFMADD231PS(at(y, 32), upper, sum)
	build.VEXTRACTF128(operand.Imm(1), sum, part)
	build.VADDPS(part, sum.AsX(), sum.AsX())
	build.VMOVHLPS(sum.AsX(), sum.AsX(), part)
	build.VADDPS(part, sum.AsX(), sum.AsX())
	build.VMOVSHDUP(sum.AsX(), part)
	build.VADDSS(part, sum.AsX(), part)
	build.VADDSS(at(dst, 0), part, part)
	build.VMOVSS(part, at(dst, 0))
	nextRow(rows, []reg.Register{x, y}, []reg.Register{dst})
}
