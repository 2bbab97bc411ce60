package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // mnemonics read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// isa is an instruction set. Vector registers are named by number, and kernels
// leave number 15 free: AVX2 keeps the lane mask there, as AVX-512 does in K1.
type isa struct {
	name  string
	lanes int
}

var (
	avx2   = isa{"AVX2", 4}
	avx512 = isa{"AVX512", 8}
)

const maskRegister = 15

// maskTable is eight words of ones, then eight of zeros. A load that starts n
// words before the middle has its first n lanes set.
var maskTable Mem

func declareTables() {
	maskTable = GLOBL("maskTable", RODATA|NOPTR)
	for i := range 16 {
		DATA(8*i, U64(uint64(int64(i/8-1))))
	}
	declareExpTable()
}

func vector(spec reg.Spec, i int) reg.Register {
	return reg.Vector.Lookup(reg.Index(i), spec)
}

func xmm(i int) reg.Register { return vector(reg.S128, i) }
func ymm(i int) reg.Register { return vector(reg.S256, i) }

func (v isa) wide() bool { return v == avx512 }
func (v isa) bytes() int { return 8 * v.lanes }

// r returns vector register i at full width.
func (v isa) r(i int) reg.Register {
	if v.wide() {
		return vector(reg.S512, i)
	}
	return ymm(i)
}

func (v isa) zero(registers ...int) {
	for _, i := range registers {
		VXORPD(v.r(i), v.r(i), v.r(i))
	}
}

// splat fills register i with the named float64 parameter.
func (v isa) splat(name string, i int) { VBROADCASTSD(address(Param(name)), v.r(i)) }

// setMask selects the first n lanes, for n from 0 to v.lanes. Under AVX2 it
// returns the mask's address, for kernels that must reuse its register.
func (v isa) setMask(n reg.Register) Mem {
	t := GP64()
	if v.wide() {
		MOVQ(U32(0xff), t)
		BZHIQ(n, t, t)
		KMOVW(t.As32(), reg.K1)
		return Mem{}
	}
	back := clone(n)
	NEGQ(back)
	LEAQ(maskTable, t)
	LEAQ(Mem{Base: t, Index: back, Scale: 8, Disp: 64}, t)
	VMOVUPD(Mem{Base: t}, ymm(maskRegister))
	return Mem{Base: t}
}

// load reads register i from memory; if masked, unselected lanes become zero.
func (v isa) load(from Mem, i int, masked bool) {
	switch {
	case !masked:
		VMOVUPD(from, v.r(i))
	case v.wide():
		VMOVUPD_Z(from, reg.K1, v.r(i))
	default:
		VMASKMOVPD(from, ymm(maskRegister), v.r(i))
	}
}

func (v isa) store(i int, to Mem, masked bool) {
	switch {
	case !masked:
		VMOVUPD(v.r(i), to)
	case v.wide():
		VMOVUPD(v.r(i), reg.K1, to)
	default:
		VMASKMOVPD(v.r(i), ymm(maskRegister), to)
	}
}

// fill replaces the unselected lanes of register i by those of register other.
func (v isa) fill(i, other int) {
	if v.wide() {
		VBLENDMPD(v.r(i), v.r(other), reg.K1, v.r(i))
	} else {
		VBLENDVPD(ymm(maskRegister), v.r(i), v.r(other), v.r(i))
	}
}

// halve folds a 512-bit register i into its low half.
func (v isa) halve(op func(...Op), i, scratch int) {
	if v.wide() {
		VEXTRACTF64X4(U8(1), v.r(i), ymm(scratch))
		op(ymm(scratch), ymm(i), ymm(i))
	}
}

// fold combines the lanes of register i with op, into its first lane.
func (v isa) fold(op func(...Op), i, scratch int) {
	v.halve(op, i, scratch)
	VEXTRACTF128(U8(1), ymm(i), xmm(scratch))
	op(xmm(scratch), xmm(i), xmm(i))
	VPERMILPD(U8(1), xmm(i), xmm(scratch))
	op(xmm(scratch), xmm(i), xmm(i))
}

// sumFour leaves the sums of registers i to i+3 in the four lanes of ymm(i).
func (v isa) sumFour(i, scratch int) {
	for j := range 4 {
		v.halve(VADDPD, i+j, scratch)
	}
	VHADDPD(ymm(i+1), ymm(i), ymm(i))
	VHADDPD(ymm(i+3), ymm(i+2), ymm(i+2))
	VPERM2F128(U8(0x21), ymm(i+2), ymm(i), ymm(scratch))
	VBLENDPD(U8(0xc), ymm(i+2), ymm(i), ymm(i))
	VADDPD(ymm(scratch), ymm(i), ymm(i))
}

// result returns the first lane of register i as the function's index-th result.
func result(i, index int) { VMOVSD(xmm(i), address(ReturnIndex(index))) }
