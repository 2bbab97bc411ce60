package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:staticcheck // mnemonics read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:staticcheck // as above
	"github.com/mmcloughlin/avo/reg"
)

// innerProduct leaves the inner product of x and y in the first lane of
// register 0. It uses registers 0 to 5.
func (v isa) innerProduct(x, y, n reg.Register) {
	v.zero(0, 1, 2, 3)
	v.sweep(counter(), n, 4, func(c chunk) {
		c.get(x, 4)
		c.get(y, 5)
		VFMADD231PD(v.r(4), v.r(5), v.r(c.slot))
	})
	VADDPD(v.r(1), v.r(0), v.r(0))
	VADDPD(v.r(3), v.r(2), v.r(2))
	VADDPD(v.r(2), v.r(0), v.r(0))
	v.fold(VADDPD, 0, 1)
}

// addMultiple adds register 0 times x to dst.
func (v isa) addMultiple(dst, x, n reg.Register) {
	v.sweep(counter(), n, 4, func(c chunk) {
		c.get(x, 1)
		c.get(dst, 2)
		VFMADD231PD(v.r(0), v.r(1), v.r(2))
		c.put(2, dst)
	})
}

func dot(v isa) {
	v.innerProduct(base("x"), base("y"), length("x"))
	result(0, 0)
}

func axpy(v isa) {
	v.splat("alpha", 0)
	v.addMultiple(base("dst"), base("x"), length("dst"))
}

func scale(v isa) {
	dst, x := base("dst"), base("x")
	v.splat("alpha", 0)
	v.sweep(counter(), length("dst"), 4, func(c chunk) {
		c.get(x, 1)
		VMULPD(v.r(0), v.r(1), v.r(1))
		c.put(1, dst)
	})
}

func mulElem(v isa) {
	dst, x, y := base("dst"), base("x"), base("y")
	v.sweep(counter(), length("dst"), 4, func(c chunk) {
		c.get(x, 0)
		c.get(y, 1)
		VMULPD(v.r(0), v.r(1), v.r(2))
		c.put(2, dst)
	})
}

// topExponent shifts the exponent fields down and takes their integer maximum,
// which unlike the floating-point one does not lose a NaN.
func topExponent(v isa) {
	x := base("x")
	v.zero(0)
	v.sweep(counter(), length("x"), 4, func(c chunk) {
		c.get(x, 1)
		VPADDQ(v.r(1), v.r(1), v.r(1))
		VPSRLQ(U8(53), v.r(1), v.r(1))
		VPMAXUD(v.r(1), v.r(0), v.r(0))
	})
	v.fold(VPMAXUD, 0, 1)
	top := GP64()
	VMOVQ(xmm(0), top)
	Store(top, ReturnIndex(0))
}
