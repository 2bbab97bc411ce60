package recentred

import "math"

// line is the answers of total 2e, from the far end, where σ is zero, to the near one,
// which is the best centred. A place on it is the share of the near end's σ.
type line struct {
	far, near         []float64 // the eigenvalues of g
	farTau            float64
	sigma, tau, alpha float64 // of the near end
}

// centred is the near end's α, or a tenth if a poor centre has left it less.
func (l *line) centred() float64 { return max(l.alpha, 0.1) }

func (l *line) tauAt(place float64) float64 { return l.farTau + place*(l.tau-l.farTau) }

func (l *line) alphaAt(place float64) float64 {
	return l.centred() * place * (2 - place)
}

// widthAt returns the largest eigenvalue of g in size. It is exact on an orthant,
// and elsewhere a bound, since extreme eigenvalues are convex along a line.
func (l *line) widthAt(place float64) (width float64) {
	for k, far := range l.far {
		if v := math.Abs(far + place*(l.near[k]-far)); v > width {
			width = v
		}
	}
	return width
}

// reach returns the furthest place up to which the eigenvalues from lo to hi stay
// under 1 + room·α in size, or 1 if the near end's do not.
func (l *line) reach(lo, hi int, room float64) float64 {
	// For each eigenvalue, |far| - 1 + slope·place = k·place·(2 - place) has one root below 1.
	k, place := room*l.centred(), 0.0
	for i, far := range l.far[lo:hi] {
		near := l.near[lo+i]
		if far < 0 {
			far, near = -far, -near
		}
		if math.Abs(near) >= 1+k {
			return 1
		}
		if excess, b := far-1, 2*k+far-near; excess > place*(b-k*place) {
			place = 2 * excess / (b + math.Sqrt(max(b*b-4*k*excess, 0)))
		}
	}
	return min(place, 1)
}
