package violated

import (
	"math"
	"testing"

	"github.com/scsolve/scsolve/eja"
)

// search plays against the cuts x_i >= floors[i] on the simplex, to a tolerance of 0.01.
func search(t *testing.T, floors ...float64) *Search {
	t.Helper()
	s, err := NewSearch(eja.Orthant(len(floors)), 1)
	for err == nil && !s.Refuted {
		worst, x := 0, s.Point()
		for i, floor := range floors {
			if floor-x[i] > floors[worst]-x[worst] {
				worst = i
			}
		}
		if floors[worst]-x[worst] <= 0.01 {
			break
		}
		cut := Cut{ID: worst, Coef: make([]float64, len(x)), Min: floors[worst]}
		cut.Coef[worst] = 1
		if err = s.Aim(cut); err == nil {
			err = s.Update(t.Context())
		}
		if regret, bound := s.Regret(); !(regret <= bound) {
			t.Fatalf("the regret is %g, and its bound %g", regret, bound)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSearchEndsWithinItsBound(t *testing.T) {
	if s := search(t, 0.7, 0.2, 0.1); s.Refuted || s.Rounds == 0 || float64(s.Rounds) > 2*50*50*math.Log(3)+1 {
		t.Errorf("refuted %v after %d rounds", s.Refuted, s.Rounds)
	}
}

func TestTheMultipliersRefuteTheCuts(t *testing.T) {
	s := search(t, 0.7, 0.4, 0)
	if y := s.Multipliers; !s.Refuted || 0.7*y[0]+0.4*y[1] <= max(y[0], y[1], y[2]) {
		t.Errorf("refuted %v by %v", s.Refuted, y)
	}
}
