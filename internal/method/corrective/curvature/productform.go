package curvature

import "slices"

// productForm factors I + Σ ± p p' as L D L', with L a product of one factor for
// each term, after Goldfarb and Scheinberg. It stays accurate where the terms are
// far larger than I.
type productForm struct {
	middle  []float64 // D
	factors []rankOne
}

// rankOne is the unit lower triangular matrix with the entries p_i β_j under its diagonal.
type rankOne struct{ p, beta []float64 }

func (f *productForm) reset() {
	for i := range f.middle {
		f.middle[i] = 1
	}
	f.factors = f.factors[:0]
}

// add adds sign·pp', for the p that fill writes over zeros. Every partial sum must be definite.
func (f *productForm) add(sign float64, fill func(p []float64)) {
	done := len(f.factors)
	all := slices.Grow(f.factors, 1)[:done+1]
	if all[done].p == nil {
		all[done] = rankOne{make([]float64, len(f.middle)), make([]float64, len(f.middle))}
	}
	u := all[done]
	clear(u.p)
	fill(u.p)
	f.forward(u.p)
	t := sign
	for i, p := range u.p {
		ratio := p / f.middle[i]
		next := t + p*ratio
		if sign < 0 {
			next = min(next, -lift)
		}
		u.beta[i] = ratio / next
		f.middle[i] *= next / t
		t = next
	}
	f.factors = all
}

// solve overwrites x with (L D L')⁻¹ x.
func (f *productForm) solve(x []float64) {
	f.forward(x)
	for i, d := range f.middle {
		x[i] /= d
	}
	f.backward(x)
}

// Each factor is one chain of dependent operations. The two substitutions take
// three factors in a pass, so that the processor can overlap their chains.

func (f *productForm) forward(x []float64) {
	n, u := len(x), f.factors
	for ; len(u) >= 3; u = u[3:] {
		p0, b0, p1, b1, p2, b2 := u[0].p[:n], u[0].beta[:n], u[1].p[:n], u[1].beta[:n], u[2].p[:n], u[2].beta[:n]
		var s0, s1, s2 float64
		for i, v := range x {
			v -= p0[i] * s0
			s0 += b0[i] * v
			v -= p1[i] * s1
			s1 += b1[i] * v
			v -= p2[i] * s2
			s2 += b2[i] * v
			x[i] = v
		}
	}
	for _, u := range u {
		sum, p, beta := 0.0, u.p[:n], u.beta[:n]
		for i := range x {
			x[i] -= p[i] * sum
			sum += beta[i] * x[i]
		}
	}
}

func (f *productForm) backward(x []float64) {
	n, k := len(x), len(f.factors)
	for ; k >= 3; k -= 3 {
		u := f.factors[k-3 : k]
		p0, b0, p1, b1, p2, b2 := u[0].p[:n], u[0].beta[:n], u[1].p[:n], u[1].beta[:n], u[2].p[:n], u[2].beta[:n]
		var s0, s1, s2 float64
		for i := n - 1; i >= 0; i-- {
			v := x[i] - b2[i]*s2
			s2 += p2[i] * v
			v -= b1[i] * s1
			s1 += p1[i] * v
			v -= b0[i] * s0
			s0 += p0[i] * v
			x[i] = v
		}
	}
	for ; k > 0; k-- {
		sum, p, beta := 0.0, f.factors[k-1].p[:n], f.factors[k-1].beta[:n]
		for i := n - 1; i >= 0; i-- {
			x[i] -= beta[i] * sum
			sum += p[i] * x[i]
		}
	}
}
