package quadratic

import (
	"math"
	"slices"

	"github.com/scsolve/scsolve/internal/linalg/sparse"
)

// Rounding is the relative error allowed in each entry of P. A singular matrix that
// was printed to six or seven digits is semidefinite only to about that.
const Rounding = 1e-6

// Nonconvex returns nil if the form is convex, to Rounding. Otherwise it returns
// variables on which alone it is not, as few as are cheap to find.
func (f *Form[K]) Nonconvex() []K {
	var keys []K
	for _, i := range nonconvex(f.lower()) {
		keys = append(keys, f.Keys[i])
	}
	return keys
}

// nonconvex tests S + Rounding·diag(|S|1), where S is P scaled to a unit diagonal.
// The shift outweighs any relative change of Rounding in the entries.
func nonconvex(lower *sparse.Matrix) (culprits []int) {
	d := diagonal(lower)
	if i := slices.IndexFunc(d, func(v float64) bool { return v < 0 || v > math.MaxFloat64 }); i >= 0 {
		return []int{i}
	}
	u := newUnit(lower)
	plain, scaled := make([]float64, len(d)), make([]float64, len(d)) // sums off the diagonal
	offDiagonal(lower, func(i, j int, v float64) {
		v = math.Abs(v)
		s := v / u.root[i] / u.root[j]
		if culprits == nil && !(s <= 1+2*Rounding) {
			culprits = []int{j, i}
		}
		plain[i], plain[j], scaled[i], scaled[j] = plain[i]+v, plain[j]+v, scaled[i]+s, scaled[j]+s
	})
	if culprits != nil {
		return culprits
	}
	// A component whose diagonal dominates, in either scaling, is semidefinite by Gershgorin's theorem.
	plainFails := func(i int) bool { return plain[i] > (1+Rounding)*d[i] }
	scaledFails := func(i int) bool { return scaled[i] > 1+Rounding }
	sets := slices.DeleteFunc(components(lower), func(set []int) bool {
		return !slices.ContainsFunc(set, plainFails) || !slices.ContainsFunc(set, scaledFails)
	})
	definite := func(set []int) bool {
		b := u.block(set, func(i int) float64 { return Rounding * (1 + scaled[i]) })
		return sparse.Analyze(b).Factor(1, b.Value, 0) == 0
	}
	// One factorisation serves all the components, unless it fails.
	if len(sets) == 0 || definite(slices.Concat(sets...)) {
		return nil
	}
	for _, set := range sets[:len(sets)-1] {
		if !definite(set) {
			return set
		}
	}
	return sets[len(sets)-1]
}
