package mwu_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/eja"
	"github.com/scsolve/scsolve/mwu"
)

func recentred(t *testing.T, cone eja.Cone, losses ...[]float64) *mwu.Recentred {
	t.Helper()
	l, err := mwu.NewRecentred(cone, 1)
	for k := 0; err == nil && k < len(losses); k++ {
		err = l.Update(losses[k])
	}
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestRecentredIsMultiplicativeWeightsOnAnOrthant(t *testing.T) {
	got := recentred(t, eja.Orthant(3), []float64{20, 0, -20}, []float64{1, 1, 1}).Play()
	for i, sum := range []float64{21, 1, -19} {
		if want := math.Exp(-sum); math.Abs(got[i]/want-1) > 1e-14 {
			t.Errorf("weight %d is %g, want %g", i, got[i], want)
		}
	}
}

func TestRecentredStepsToTheExponentialInItsOwnFrame(t *testing.T) {
	cone := eja.Sum(eja.SOC(3), eja.RotatedSOC(3), eja.PSD(2))
	first, second := []float64{0.1, 1, -2, 3, -1, 0.5, 1, 0.7, 0.7, -2}, []float64{0.4, -1, 0, 0, 1, 2, -1, 0.2, 0.2, 0}
	step, want := slices.Clone(second), make([]float64, len(second))
	floats.Scale(-1, step)
	if err := eja.Exp(cone, step, step); err != nil {
		t.Fatal(err)
	}
	recentred(t, cone, first).Frame().Apply(want, step)
	if got := recentred(t, cone, first, second).Play(); !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("the point is %v, want %v", got, want)
	}
}

func TestRecentredSurvivesABadLoss(t *testing.T) {
	l := recentred(t, eja.Orthant(2), []float64{1, 2})
	before := slices.Clone(l.Play())
	for _, loss := range [][]float64{{1}, {math.NaN(), 0}, {0, 1e4}, {-1e4, 0}} {
		if l.Update(loss) == nil || !slices.Equal(l.Play(), before) {
			t.Errorf("after the loss %v the point is %v, want an error and %v", loss, l.Play(), before)
		}
	}
}
