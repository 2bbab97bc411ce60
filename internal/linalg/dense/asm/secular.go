package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // mnemonics read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// Registers that the secular kernels share.
const (
	originRegister = 8 + iota
	tauRegister
	oneRegister
)

func (v isa) loadOne() { VBROADCASTSD(expTable.Offset(8*expTaylor), v.r(oneRegister)) }

func (v isa) loadRoot() {
	v.splat("origin", originRegister)
	v.splat("tau", tauRegister)
	v.loadOne()
}

// distance sets register i to (d - origin) - tau, and to 1 past the end.
func (c chunk) distance(d reg.Register, i int) {
	c.get(d, i)
	VSUBPD(c.r(originRegister), c.r(i), c.r(i))
	VSUBPD(c.r(tauRegister), c.r(i), c.r(i))
	c.pad(i, oneRegister)
}

func poleSums(v isa) {
	d, weight := base("d"), base("weight")
	v.loadRoot()
	v.zero(0, 1, 2, 3)
	side := func(from, to reg.Register, sum, slope int) {
		v.sweep(from, to, 1, func(c chunk) {
			c.distance(d, 4)
			VDIVPD(v.r(4), v.r(oneRegister), v.r(4))
			c.get(weight, 5)
			VMULPD(v.r(4), v.r(5), v.r(5))
			VADDPD(v.r(5), v.r(sum), v.r(sum))
			VFMADD231PD(v.r(4), v.r(5), v.r(slope))
		})
	}
	side(counter(), integer("split"), 0, 1)
	side(integer("split"), length("d"), 2, 3)
	for i := range 4 {
		v.fold(VADDPD, i, 4)
		result(i, i)
	}
}

func gapProduct(v isa) {
	d, origin, tau, j := base("d"), base("origin"), base("tau"), integer("j")
	product, pole := v.r(0), v.r(1)
	v.loadOne()
	VMOVAPD(v.r(oneRegister), product)
	VBROADCASTSD(Mem{Base: d, Index: j, Scale: 8}, pole)
	factor := func(c chunk) {
		c.get(origin, 2)
		c.get(tau, 3)
		c.get(d, 4)
		VSUBPD(pole, v.r(2), v.r(2))
		VADDPD(v.r(3), v.r(2), v.r(2))
		VSUBPD(pole, v.r(4), v.r(4))
		VDIVPD(v.r(4), v.r(2), v.r(2))
		c.pad(2, oneRegister)
		VMULPD(v.r(2), product, product)
	}
	v.sweep(counter(), j, 1, factor)
	INCQ(j)
	v.sweep(j, length("d"), 1, factor)
	v.fold(VMULPD, 0, 1)
	result(0, 0)
}

func poleVector(v isa) {
	dst, d, z := base("dst"), base("d"), base("z")
	v.loadRoot()
	v.zero(0)
	v.sweep(counter(), length("dst"), 1, func(c chunk) {
		c.distance(d, 1)
		c.get(z, 2)
		VDIVPD(v.r(1), v.r(2), v.r(2))
		VFMADD231PD(v.r(2), v.r(2), v.r(0))
		c.put(2, dst)
	})
	v.fold(VADDPD, 0, 1)
	result(0, 0)
}
