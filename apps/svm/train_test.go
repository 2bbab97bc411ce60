package svm

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve"
)

// train runs Train, and recomputes from the data what the result claims.
func train(ctx context.Context, t *testing.T, data *Data, s Settings) *Result {
	t.Helper()
	r, err := Train(ctx, data, s)
	if err != nil {
		t.Fatal(err)
	}
	c := r.Classifier
	margin, average, balance, radius := math.Inf(1), make([]float64, data.Features()), 0.0, 0.0
	for i, p := range data.Points {
		sign, score := -1.0, c.Bias
		if data.Labels[i] == c.Positive {
			sign = 1
		}
		for k, v := range p.Value {
			j := p.feature(k, data.FirstIndex)
			score += v * c.Weights[j]
			average[j] += sign * r.Multipliers[i] * v
		}
		margin, balance, radius = min(margin, sign*score), balance+sign*r.Multipliers[i], max(radius, norm(p.Value))
	}
	const tol = 1e-12
	switch {
	case math.Abs(norm(c.Weights)-1) > tol || !s.Bias && c.Bias != 0:
		t.Errorf("the weights have length %v, and the bias is %v", norm(c.Weights), c.Bias)
	case math.Abs(margin-r.Margin) > tol*radius || r.Separable && margin <= 0:
		t.Errorf("the margin is %v, not %v", margin, r.Margin)
	case floats.Min(r.Multipliers) < 0 || math.Abs(floats.Sum(r.Multipliers)-1) > tol || s.Bias && math.Abs(balance) > tol:
		t.Errorf("the multipliers total %v, and the classes differ by %v", floats.Sum(r.Multipliers), balance)
	case math.Abs(norm(average)-r.MarginBound) > tol*radius:
		t.Errorf("the bound is %v, not %v", norm(average), r.MarginBound)
	case r.Status == scsolve.Optimal && !(r.Separable && r.MarginBound-r.Margin <= r.Eps*r.Margin):
		t.Errorf("optimal between %v and %v", r.Margin, r.MarginBound)
	case r.Status == scsolve.Infeasible && (r.Separable || r.MarginBound > 1e-11*radius):
		t.Errorf("infeasible with the bound %v", r.MarginBound)
	}
	return r
}

func eitherBias(t *testing.T, name string, f func(t *testing.T, bias bool)) {
	for _, bias := range []bool{false, true} {
		t.Run(fmt.Sprintf("%s/bias=%v", name, bias), func(t *testing.T) { f(t, bias) })
	}
}

func wantMargin(t *testing.T, r *Result, margin, tol float64) {
	t.Helper()
	if r.Status != scsolve.Optimal || r.Margin > margin*(1+tol) || r.MarginBound < margin*(1-tol) {
		t.Errorf("%v between %v and %v (%s), want %v", r.Status, r.Margin, r.MarginBound, r.Reason, margin)
	}
}

func TestPlantedMargins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, shape := range [][2]int{{8, 1}, {20, 2}, {500, 10}, {200, 40}, {40, 200}} {
		for _, margin := range []float64{1, 1e-2, 1e-4, 1e-6} {
			data := planted(rng, shape[0], shape[1], margin)
			eitherBias(t, fmt.Sprint(shape, margin), func(t *testing.T, bias bool) {
				wantMargin(t, train(t.Context(), t, data, Settings{Bias: bias}), margin, 1e-8)
			})
		}
	}
}

func TestUnitsAndOffset(t *testing.T) {
	for _, c := range []struct{ scale, offset float64 }{{1e-200, 0}, {1e200, 0}, {1, 1e7}} {
		data := planted(rand.New(rand.NewPCG(3, 4)), 100, 5, 0.1)
		for _, p := range data.Points {
			floats.Scale(c.scale, p.Value)
			floats.AddConst(c.offset, p.Value)
		}
		wantMargin(t, train(t.Context(), t, data, Settings{Bias: true}), 0.1*c.scale, 1e-6)
	}
}

func TestSeparableIsNeverWrong(t *testing.T) {
	for text, want := range map[string][2]bool{ // without a bias, and with one
		"0,0,a\n1,1,a\n0,1,b\n1,0,b\n":         {false, false},
		"1,2,a\n1,2,b\n5,1,a\n":                {false, false},
		"0,0,a\n0,0,b\n":                       {false, false},
		"0,a\n1,b\n":                           {false, true},
		"1,a\n2,b\n":                           {false, true},
		"1,0,a\n-1,0,a\n0,1,a\n0,0,b\n0,-1,b":  {false, false},
		"1e9,1e-6,a\n-1e9,1e-6,a\n0,-1e-6,b\n": {true, true},
		"1e-15,a\n1,a\n-1e-15,b\n-1,b\n":       {true, true},
	} {
		data, err := read(text, ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for k, separable := range want {
			r := train(t.Context(), t, data, Settings{Bias: k == 1})
			if r.Separable != separable || (r.Status == scsolve.Infeasible) == separable {
				t.Errorf("%q, bias %d: %v, separable %v: %s", text, k, r.Status, r.Separable, r.Reason)
			}
		}
	}
}

func TestWideSparseData(t *testing.T) {
	eitherBias(t, "documents", func(t *testing.T, bias bool) {
		data := documents(rand.New(rand.NewPCG(5, 6)), 400, 100000, 20)
		if r := train(t.Context(), t, data, Settings{Bias: bias}); r.Status != scsolve.Optimal {
			t.Error(r.Reason)
		}
		data.add(data.Points[0], 1)
		data.add(data.Points[0], -1)
		if r := train(t.Context(), t, data, Settings{Bias: bias}); r.Status != scsolve.Infeasible {
			t.Error(r.Reason)
		}
	})
}

// The margins are those of an interior-point solver; 0 stands for not separable.
func TestPublicData(t *testing.T) {
	folder := os.Getenv("SCSOLVE_DATA")
	if folder == "" {
		t.Skip("SCSOLVE_DATA is not set")
	}
	for _, c := range []struct {
		file, positive     string
		plain, biased, tol float64
	}{
		{"agaricus.txt.train", "", 0.274728, 0.27496, 1e-5},
		{"iris.csv", "Iris-setosa", 0.743137, 0.817556, 1e-5},
		{"iris.csv", "Iris-virginica", 0, 0, 0},
		{"sonar.csv", "", 0.000107, 0.00108, 5e-3},
		{"heart_scale", "", 0, 0, 0},
		{"a1a.csv", "", 0, 0, 0},
	} {
		text, err := os.ReadFile(filepath.Join(folder, "svm", c.file))
		if err != nil {
			t.Fatal(err)
		}
		data, err := read(string(text), ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		eitherBias(t, c.file, func(t *testing.T, bias bool) {
			r, margin := train(t.Context(), t, data, Settings{Bias: bias, Positive: c.positive}), c.plain
			if bias {
				margin = c.biased
			}
			if margin > 0 {
				wantMargin(t, r, margin, c.tol)
			} else if r.Status != scsolve.Infeasible || 5*r.Mistakes > len(data.Points) {
				t.Errorf("%v with %d mistakes: %s", r.Status, r.Mistakes, r.Reason)
			}
		})
	}
}

func TestStoppingEarly(t *testing.T) {
	data := planted(rand.New(rand.NewPCG(7, 8)), 300, 8, 0.01)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, s := range []Settings{{MaxRounds: 3}, {Progress: func(p scsolve.Progress) {
		if p.Round == 3 {
			cancel()
		}
	}}} {
		if r := train(ctx, t, data, s); r.Status != scsolve.Undecided || r.Rounds != 3 || r.Margin > 0.01 || r.MarginBound < 0.01 {
			t.Errorf("%v after %d rounds, between %v and %v", r.Status, r.Rounds, r.Margin, r.MarginBound)
		}
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	data := noise(rand.New(rand.NewPCG(9, 10)), 8000, 20)
	one, four := train(t.Context(), t, data, Settings{Threads: 1}), train(t.Context(), t, data, Settings{Threads: 4})
	if one.Elapsed = four.Elapsed; !reflect.DeepEqual(one, four) || one.Status != scsolve.Infeasible {
		t.Errorf("%s, and with four threads %s", one.Reason, four.Reason)
	}
}

func TestSaveAndLoad(t *testing.T) {
	for _, text := range []string{"u,<v>,label\n1,2,é\n3,1,b\n", "1 1000000000:1\n-1 5:1\n"} {
		data, err := read(text, ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		r, err := Train(t.Context(), data, Settings{Bias: true})
		if err != nil {
			t.Fatal(err)
		}
		var file bytes.Buffer
		if err := r.Save(&file); err != nil {
			t.Fatal(err)
		}
		c, err := Load(&file, "c.json", LoadOptions{})
		if err != nil || !reflect.DeepEqual(c, r.Classifier) || len(c.Weights) != 2 || c.Mistakes(data) != 0 {
			t.Errorf("saved %+v, loaded %+v, %v", r.Classifier, c, err)
		}
	}
	for _, text := range []string{"", "[]", "{}", `{"format_version":2,"weights":[1]}`, `{"format_version":1,"weights":[1]}`} {
		if _, err := Load(strings.NewReader(text), "c.json", LoadOptions{}); err == nil || !strings.HasPrefix(err.Error(), "c.json") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestBadInput(t *testing.T) {
	points := []Point{{Value: []float64{1}}, {Value: []float64{2}}, {Value: []float64{3}}}
	labels := []string{"a", "b", "a"}
	for want, c := range map[string]struct {
		data     *Data
		settings Settings
	}{
		"no points":   {nil, Settings{}},
		"Eps is NaN":  {&Data{Points: points, Labels: labels}, Settings{Eps: math.NaN()}},
		"0 labels":    {&Data{Points: points}, Settings{}},
		"two classes": {&Data{Points: points, Labels: []string{"1", "+1", "1.0"}}, Settings{}},
		"3 labels":    {&Data{Points: points, Labels: []string{"a", "b", "c"}}, Settings{}},
		"letter case": {&Data{Points: points, Labels: []string{"a", "b", "A"}}, Settings{Positive: "a"}},
		`label "c"`:   {&Data{Points: points, Labels: labels}, Settings{Positive: "c"}},
		"holds +Inf":  {&Data{Points: []Point{{Value: []float64{math.Inf(1)}}}, Labels: labels[:1]}, Settings{}},
		"ascend":      {&Data{Points: []Point{{[]int32{2, 1}, []float64{1, 1}}}, Labels: labels[:1]}, Settings{}},
	} {
		if _, err := Train(t.Context(), c.data, c.settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
