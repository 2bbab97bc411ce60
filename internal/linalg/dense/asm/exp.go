package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // mnemonics read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// Positions in expTable.
const (
	expFloor   = iota // below this the result is 0
	expCeiling        // above this it is +Inf
	expLog2E
	expLn2High
	expLn2Low
	expHalf
	expBias // k + expBias has k's biased exponent in its low bits
	expTaylor
)

// expDegree makes the Taylor remainder on |r| <= ln(2)/2 less than 2^-57.
const expDegree = 13

var expTable Mem

func declareExpTable() {
	const ln2High = 0x1.62e42fefa39efp-1
	values := []float64{-746, 710, math.Log2E, ln2High, math.Ln2 - ln2High, 0.5, 1<<52 + 1023}
	for i, factorial := 0, 1.0; i <= expDegree; i++ {
		values = append(values, 1/factorial)
		factorial *= float64(i + 1)
	}
	expTable = GLOBL("expTable", RODATA|NOPTR)
	for i, x := range values {
		DATA(8*i, U64(math.Float64bits(x)))
	}
}

// exp writes x = k·ln(2) + r and returns 2^k times a polynomial in r.
func exp(v isa) {
	dst, x := base("dst"), base("x")
	shift, r, k, p := v.r(0), v.r(1), v.r(2), v.r(3)
	constant := func(i int) reg.Register {
		VBROADCASTSD(expTable.Offset(8*i), v.r(4))
		return v.r(4)
	}
	v.splat("shift", 0)
	v.sweep(counter(), length("dst"), 1, func(c chunk) {
		c.get(x, 1)
		VSUBPD(shift, r, r)
		// With the operands in this order, a NaN passes through.
		VMAXPD(r, constant(expFloor), r)
		VMINPD(r, constant(expCeiling), r)
		VMULPD(constant(expLog2E), r, k)
		v.round(k)
		VFNMADD231PD(constant(expLn2High), k, r)
		VFNMADD231PD(constant(expLn2Low), k, r)
		VMOVAPD(constant(expTaylor+expDegree), p)
		for i := expDegree - 1; i >= 0; i-- {
			VFMADD213PD(constant(expTaylor+i), r, p)
		}
		if v.wide() {
			VSCALEFPD(k, p, p)
		} else {
			// 2^k may be out of range where the result is not: apply it in halves.
			VMULPD(constant(expHalf), k, r)
			v.round(r)
			VSUBPD(r, k, k)
			for _, half := range []reg.Register{r, k} {
				VADDPD(constant(expBias), half, half)
				VPSLLQ(U8(52), half, half)
				VMULPD(half, p, p)
			}
		}
		c.put(3, dst)
	})
}

func (v isa) round(r reg.Register) {
	if v.wide() {
		VRNDSCALEPD(U8(8), r, r)
	} else {
		VROUNDPD(U8(8), r, r)
	}
}
