package eja

import (
	"fmt"
	"math"
)

// Octonion returns the cone of squares of octonion Hermitian matrices of
// order n ≤ 3; order 3 is the Albert algebra. An element is the symmetric real
// part followed by seven antisymmetric parts, each n² entries row by row. The
// units are 1, i, j, k, l, il, jl, kl, the Cayley–Dickson double of the
// quaternions.
func Octonion(n int) Cone {
	if n > 3 {
		return refuse("Octonion", n, "the order must be at most 3")
	}
	return checkOrder("Octonion", octonion{matrix{n, maxParts}})
}

type octonion struct{ matrix }

func (c octonion) String() string { return fmt.Sprintf("Octonion(%d)", c.n) }
func (c octonion) runs() []run    { return []run{{c, 1}} }

// Product is written out because 64 calls of a matrix kernel would cost more
// than the arithmetic.
func (c octonion) Product(dst, x, y []float64) {
	n := c.n
	clear(dst[:c.Dim()])
	for a := range maxParts {
		for b := range maxParts {
			p, q, r := x[a*n*n:], y[b*n*n:], dst[(a^b)*n*n:]
			for i := range n {
				for k := range n {
					s := unitSigns[a][b] * p[i*n+k]
					for j := range n {
						r[i*n+j] += s * q[k*n+j]
					}
				}
			}
		}
	}
	c.symmetrize(dst)
}

func (c octonion) newFrame(int, resources) frame {
	f := &albertFrame{octonion: c}
	for _, x := range []*[]float64{&f.units[0], &f.units[1], &f.units[2], &f.y, &f.once, &f.twice} {
		*x = make([]float64, c.Dim())
	}
	return f
}

// roundingLevel is the size under which part of a unit element is noise.
const roundingLevel = 4e-15

// albertFrame stores the idempotents themselves, since octonion matrices have
// no eigenvectors that could stand for them. In order 3 it splits off the
// eigenvalue farthest from the other two, whose idempotent is always well
// conditioned. What is left has rank two, and splits like a second-order cone.
type albertFrame struct {
	octonion
	units          [3][]float64
	y, once, twice []float64
}

func (f *albertFrame) decompose(values, x []float64) error {
	if f.n == 1 {
		values[0], f.units[0][0] = x[0], 1
		return nil
	}
	copy(f.y, x)
	f.symmetrize(f.y)
	for range 2 { // The second pass removes the trace that rounding left.
		f.shift(f.y, -f.Trace(f.y)/float64(f.n))
		normalize(f.y)
	}
	clear(f.units[2])
	if f.n == 3 {
		f.splitFarthest()
	}
	f.splitPair()

	for i := range values {
		values[i] = dot(x, f.units[i])
		for j := i; j > 0 && values[j] < values[j-1]; j-- {
			values[j], values[j-1] = values[j-1], values[j]
			f.units[j], f.units[j-1] = f.units[j-1], f.units[j]
		}
	}
	return nil
}

// splitFarthest sets units[2] from y, which is 0 or has trace 0 and norm 1.
// The eigenvalues then solve λ³ − λ/2 = tr(y³)/3, and the idempotent of a
// simple root is (y² + λy + (λ² − 1/2)e) / (3λ² − 1/2).
func (f *albertFrame) splitFarthest() {
	c := f.units[2]
	if dot(f.y, f.y) == 0 {
		c[0] = 1
		return
	}
	f.Product(c, f.y, f.y)
	cosine := math.Sqrt(6) * dot(c, f.y)
	root := math.Copysign(math.Sqrt(2.0/3)*math.Cos(math.Acos(min(1, math.Abs(cosine)))/3), cosine)
	addScaled(c, root, f.y)
	f.shift(c, root*root-0.5)
	scaleTo(c, 1/(3*root*root-0.5), c)
}

// splitPair sets units[0] and units[1] to (e − units[2])/2 ∓ y/√2, after
// turning y into a unit axis of the algebra orthogonal to units[2].
func (f *albertFrame) splitPair() {
	c := f.units[2]
	if f.projectAxis() < roundingLevel {
		// The two eigenvalues are equal, so any axis serves. The diagonal
		// unit that overlaps c least has a projection well away from zero.
		least := 0
		for i := range f.n {
			if c[i*f.n+i] < c[least] {
				least = i*f.n + i
			}
		}
		clear(f.y)
		f.y[least] = 1
		f.projectAxis()
	}
	// A short projection is mostly rounding error; two more clean it.
	f.projectAxis()
	f.projectAxis()
	for i, sign := range [2]float64{-1, 1} {
		scaleTo(f.units[i], -0.5, c)
		f.shift(f.units[i], 0.5)
		addScaled(f.units[i], sign/math.Sqrt2, f.y)
	}
}

// projectAxis projects y on the traceless elements orthogonal to c = units[2],
// normalises it and returns the projection's length. With L the product by c,
// the projector on c's null space is (1 − L)(1 − 2L).
func (f *albertFrame) projectAxis() float64 {
	c := f.units[2]
	f.Product(f.once, c, f.y)
	f.Product(f.twice, c, f.once)
	addScaled(f.y, -3, f.once)
	addScaled(f.y, 2, f.twice)
	mean := f.Trace(f.y) / 2
	f.shift(f.y, -mean)
	addScaled(f.y, mean, c)
	return normalize(f.y)
}

func (f *albertFrame) compose(dst, values []float64) {
	clear(dst)
	for i, v := range values {
		addScaled(dst, v, f.units[i])
	}
}

// peirce uses the components ⟨d, cᵢ⟩cᵢ and 4cᵢ∘(cⱼ∘d).
func (f *albertFrame) peirce(dst, d []float64, first int, weight func(i, j int) float64) {
	copy(f.y, d)
	clear(dst)
	for i, c := range f.units[:f.n] {
		addScaled(dst, weight(first+i, first+i)*dot(c, f.y), c)
		for j := i + 1; j < f.n; j++ {
			f.Product(f.once, f.units[j], f.y)
			f.Product(f.twice, c, f.once)
			addScaled(dst, 4*weight(first+i, first+j), f.twice)
		}
	}
}
