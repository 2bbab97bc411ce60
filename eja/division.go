package eja

// maxParts is the dimension of the octonions, the largest division algebra.
const maxParts = 8

// unitSigns is the multiplication table of the octonions: the product of
// units a and b is unitSigns[a][b] times unit a XOR b. Its leading blocks of
// order 1, 2 and 4 are the reals, the complex numbers and the quaternions.
var unitSigns = doubledSigns()

// doubledSigns applies the Cayley–Dickson rule three times:
// (a, b)(c, d) = (ac − d*b, da + bc*).
func doubledSigns() (s [maxParts][maxParts]float64) {
	s[0][0] = 1
	for half := 1; half < maxParts; half *= 2 {
		for a := range half {
			for b := range half {
				s[a][half+b] = s[b][a]
				s[half+a][b] = s[a][b] * conjugateSign(b)
				s[half+a][half+b] = -s[b][a] * conjugateSign(b)
			}
		}
	}
	return s
}

// conjugateSign is the factor by which conjugation multiplies a part.
func conjugateSign(part int) float64 {
	if part == 0 {
		return 1
	}
	return -1
}

// scalar is a quaternion. A complex number leaves the last two parts zero.
type scalar [4]float64

func (x scalar) times(y scalar) (z scalar) {
	for a := range x {
		for b := range y {
			z[a^b] += unitSigns[a][b] * x[a] * y[b]
		}
	}
	return z
}

// line is a complex or quaternion vector of n entries inside a slice, with
// its parts stride apart.
type line struct {
	data             []float64
	parts, n, stride int
}

func (x line) part(a int) []float64 { return x.data[a*x.stride : a*x.stride+x.n] }

func (x line) at(i int) (s scalar) {
	for a := range x.parts {
		s[a] = x.data[a*x.stride+i]
	}
	return s
}

func (x line) set(i int, s scalar) {
	for a := range x.parts {
		x.data[a*x.stride+i] = s[a]
	}
}

// times returns the sum of x[i]·y[i], with no conjugation.
func (x line) times(y line) (s scalar) {
	for a := range x.parts {
		for b := range x.parts {
			s[a^b] += unitSigns[a][b] * dot(x.part(a), y.part(b))
		}
	}
	return s
}

// addConjugate adds alpha·s·y[i]* to each x[i].
func (x line) addConjugate(alpha float64, s scalar, y line) {
	for a := range x.parts {
		for b := range x.parts {
			addScaled(x.part(a^b), alpha*unitSigns[a][b]*conjugateSign(b)*s[a], y.part(b))
		}
	}
}
