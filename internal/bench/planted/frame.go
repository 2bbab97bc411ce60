package planted

import (
	"math"
	"math/rand/v2"

	"github.com/scsolve/scsolve/model"
)

// frame is a Jordan frame: orthogonal idempotents of trace one, in the model's layout.
type frame struct {
	cone  model.Cone
	size  int
	units [][]float64
}

// randomFrame returns a frame of a cone other than model.Free.
func randomFrame(rng *rand.Rand, cone model.Cone, size int) frame {
	f := frame{cone: cone, size: size}
	switch {
	case cone.Parts() > 0:
		f.units = matrixFrame(rng, cone.Parts(), size)
	case cone == model.NonNeg:
		for i := range size {
			f.units = append(f.units, make([]float64, size))
			f.units[i][i] = 1
		}
	default:
		u := unitVector(rng, size-1)
		for _, sign := range [2]float64{1, -1} {
			p := make([]float64, size)
			p[0] = 0.5
			addScaled(p[1:], sign/2, u)
			if cone == model.RotatedSOC {
				p[0], p[1] = (p[0]+p[1])/math.Sqrt2, (p[0]-p[1])/math.Sqrt2
			}
			f.units = append(f.units, p)
		}
	}
	return f
}

// member returns the element with those eigenvalues.
func (f frame) member(eigenvalues []float64) []float64 {
	x := make([]float64, f.cone.Len(f.size))
	for k, unit := range f.units {
		addScaled(x, eigenvalues[k], unit)
	}
	return x
}

// form returns the linear form that is worth eigenvalues[k] at the frame's unit k.
func (f frame) form(eigenvalues []float64) []float64 {
	a := fold(f.cone, f.size, f.member(eigenvalues))
	if f.cone == model.SOC || f.cone == model.RotatedSOC {
		scale(a, 2)
	}
	return a
}

// fold turns the entrywise product with c into coefficients of the upper triangle, in place.
func fold(cone model.Cone, size int, c []float64) []float64 {
	for row := range cone.Parts() * size {
		i := row % size
		line := c[row*size : (row+1)*size]
		clear(line[:i])
		scale(line[i+1:], 2)
		if row >= size {
			line[i] = 0
		}
	}
	return c
}

// matrixFrame reflects the coordinate vectors at random, and returns their outer products.
func matrixFrame(rng *rand.Rand, parts, n int) [][]float64 {
	columns := make([][]number, n)
	for k := range columns {
		columns[k] = make([]number, n)
		columns[k][k][0] = 1
	}
	// One mirror with a real first entry keeps an octonion frame within the
	// associative algebra that its other two entries generate.
	mirrors := n
	if parts == len(number{}) {
		mirrors = 1
	}
	for range mirrors {
		entries := unitVector(rng, 1+(n-1)*parts)
		v := make([]number, n)
		v[0][0] = entries[0]
		for i := 1; i < n; i++ {
			copy(v[i][:parts], entries[1+(i-1)*parts:])
		}
		for _, h := range columns {
			reflect(h, v)
		}
	}
	units := make([][]float64, n)
	for k, h := range columns {
		units[k] = make([]float64, parts*n*n)
		for i := range n {
			for j := range i + 1 {
				entry := h[i].times(h[j].conjugate())
				for p := range parts {
					units[k][(p*n+i)*n+j], units[k][(p*n+j)*n+i] = entry[p], entry.conjugate()[p]
				}
			}
			for p := 1; p < parts; p++ {
				units[k][(p*n+i)*n+i] = 0
			}
		}
	}
	return units
}

// reflect sets h to h − 2v(v*h), for a unit vector v.
func reflect(h, v []number) {
	var along number
	for i := range v {
		term := v[i].conjugate().times(h[i])
		addScaled(along[:], 1, term[:])
	}
	for i := range v {
		term := v[i].times(along)
		addScaled(h[i][:], -2, term[:])
	}
}

// number is an octonion: a pair of quaternions. Reals, complex numbers and
// quaternions are those whose later entries are zero.
type number [8]float64

type quaternion = [4]float64

func (x number) conjugate() number {
	scale(x[1:], -1)
	return x
}

// times applies the Cayley–Dickson rule (a, b)(c, d) = (ac − d*b, da + bc*).
func (x number) times(y number) (z number) {
	a, b, c, d := quaternion(x[:4]), quaternion(x[4:]), quaternion(y[:4]), quaternion(y[4:])
	ac, db := hamilton(a, c), hamilton(quaternion{d[0], -d[1], -d[2], -d[3]}, b)
	da, bc := hamilton(d, a), hamilton(b, quaternion{c[0], -c[1], -c[2], -c[3]})
	for i := range 4 {
		z[i], z[4+i] = ac[i]-db[i], da[i]+bc[i]
	}
	return z
}

func hamilton(p, q quaternion) quaternion {
	return quaternion{
		p[0]*q[0] - p[1]*q[1] - p[2]*q[2] - p[3]*q[3],
		p[0]*q[1] + p[1]*q[0] + p[2]*q[3] - p[3]*q[2],
		p[0]*q[2] - p[1]*q[3] + p[2]*q[0] + p[3]*q[1],
		p[0]*q[3] + p[1]*q[2] - p[2]*q[1] + p[3]*q[0],
	}
}
