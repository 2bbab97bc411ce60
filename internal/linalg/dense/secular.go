package dense

import "math"

// secular is the equation 1/rho + Σ weight[j]/(d[j] - λ) = 0, whose roots are the
// eigenvalues of diag(d) + rho·z·zᵀ for weight = z². The poles d ascend strictly;
// rho and the weights are positive. Root i lies between d[i] and the next pole.
type secular struct {
	d, weight []float64
	rho       float64
}

// root returns root i as origin + tau, where origin is the nearer pole, so that
// its distance to every pole is known to high relative accuracy. It also
// returns the number of times that it evaluated the equation.
//
// Each step solves a model with two poles that matches the value and the slope,
// after Ren-Cang Li, "Solving secular equations stably and efficiently". A
// bracket catches the steps that go astray.
func (s *secular) root(i int) (origin, tau float64, evaluations int) {
	const modelSteps, allSteps = 40, 240
	d, weight := s.d, s.weight
	if len(d) == 1 {
		return d[0], s.rho * weight[0], 0
	}
	outer := i == len(d)-1
	split := min(i+1, len(d)-1)
	near, far := i, i+1
	var lo, hi float64
	if outer {
		far, hi = i-1, 1.0625*s.rho // the weights sum to at most 1
	} else {
		hi = d[far] - d[near]
	}
	tau = 0.5 * hi
	left, _, right, _ := poleSums(d, weight, split, d[near], tau)
	f := 1/s.rho + left + right
	if f < 0 && !outer {
		near, far, lo, hi, tau = far, near, -hi, 0, -tau
	}
	origin = d[near]
	gap := d[far] - origin

	// The first model keeps the two poles as they are and freezes the rest.
	rest := f + weight[near]/tau - weight[far]/(gap-tau)
	next := modelRoot(rest*gap+weight[near]+weight[far], weight[near]*gap, rest, outer)
	exactNear := true
	for evaluations = 1; evaluations < allSteps; {
		if f < 0 {
			lo = tau
		} else {
			hi = tau
		}
		if evaluations == 1 && !(lo < next && next < hi) && math.Abs(next-tau) <= 0x1p-30*math.Abs(tau) {
			next = tau // the midpoint is as good as the root
		} else if evaluations > modelSteps || !(lo < next && next < hi) {
			if next = between(lo, hi); next <= lo || next >= hi {
				break
			}
		}
		tau = next
		left, leftSlope, right, rightSlope := poleSums(d, weight, split, origin, tau)
		evaluations++
		previous, slope := f, leftSlope+rightSlope
		f = 1/s.rho + left + right
		if math.Abs(f) <= epsilon*(6*(math.Abs(left)+math.Abs(right))+2/s.rho+2*math.Abs(tau)*slope) {
			break
		}
		// The near pole of the model has either its true weight, or the slope of
		// all poles on its side. Change over whenever progress is slow.
		if evaluations > 2 && f*previous > 0 && math.Abs(f) > 0.1*math.Abs(previous) {
			exactNear = !exactNear
		}
		nearSlope, farSlope := leftSlope, rightSlope
		if near >= split {
			nearSlope, farSlope = rightSlope, leftSlope
		}
		if exactNear && !outer {
			nearSlope = weight[near] / (tau * tau)
			farSlope = slope - nearSlope
		}
		toNear, toFar := -tau, gap-tau
		next = tau + modelRoot((toNear+toFar)*f-toNear*toFar*slope, toNear*toFar*f,
			f-toNear*nearSlope-toFar*farSlope, outer)
	}
	return origin, tau, evaluations
}

// modelRoot returns the root of c·x² - a·x + b that lies between the model's
// poles or, if outer, beyond them, by the formula that does not cancel.
func modelRoot(a, b, c float64, outer bool) float64 {
	radical := math.Sqrt(math.Abs(a*a - 4*b*c))
	if outer {
		radical = -radical
	}
	if (a > 0) != outer {
		return 2 * b / (a + radical)
	}
	return (a - radical) / (2 * c)
}

// between bisects a bracket that does not straddle 0. Roots can be very close
// to the pole at 0, so a wide bracket is cut on a logarithmic scale.
func between(lo, hi float64) float64 {
	switch {
	case hi <= 0:
		return -between(-hi, -lo)
	case lo == 0:
		return hi / 64
	case hi > 4*lo:
		return math.Sqrt(lo) * math.Sqrt(hi)
	default:
		return lo + 0.5*(hi-lo)
	}
}
