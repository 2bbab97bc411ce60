package dense

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTeamGivesTheBitsOfOneThread(t *testing.T) {
	const rows, cols = 301, 263
	random := rand.New(rand.NewPCG(1, 2))
	a, b := New(rows, cols), New(rows, cols)
	for i := range a.Data {
		a.Data[i], b.Data[i] = random.NormFloat64(), random.NormFloat64()
	}
	for name, pass := range map[string]func(team Team, dst []float64){
		"Transpose": func(team Team, dst []float64) { team.Transpose(View(cols, rows, dst), a) },
		"Mirror":    func(team Team, dst []float64) { copy(dst, a.Data); team.Mirror(View(cols, cols, dst)) },
		"Sum":       func(team Team, dst []float64) { team.Sum(dst, a.Data, 0.3, b.Data) },
		"Scale":     func(team Team, dst []float64) { team.Scale(dst, 0.3, b.Data) },
		"MulElem":   func(team Team, dst []float64) { team.MulElem(dst, a.Data, b.Data) },
		"Rows": func(team Team, dst []float64) {
			Rows(team, rows, cols, dst, func(dst []float64, lo, hi int) { Axpy(dst[lo*cols:hi*cols], 1, a.Data[lo*cols:hi*cols]) })
		},
	} {
		want, got := make([]float64, rows*cols), make([]float64, rows*cols)
		pass(1, want)
		pass(3, got)
		if !slices.Equal(got, want) {
			t.Errorf("%s differs on three threads", name)
		}
	}
}
