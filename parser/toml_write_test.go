package parser

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

// tomlCanonical returns p with the cone constraints in the order of their entries, and other terms in that of their rows.
func tomlCanonical(p *model.Problem) *model.Problem {
	q := *p
	q.ConeConstraints = nil
	q.Quadratic = slices.SortedStableFunc(slices.Values(p.Quadratic), func(a, b model.QuadraticTerm) int { return a.Row - b.Row })
	q.Outer = slices.SortedStableFunc(slices.Values(p.Outer), func(a, b model.OuterTerm) int { return a.Row - b.Row })
	for _, c := range p.ConeConstraints {
		c.Terms = slices.SortedStableFunc(slices.Values(c.Terms), func(a, b model.EntryTerm) int { return cmp.Compare(a.Entry, b.Entry) })
		c.Constants = slices.SortedFunc(slices.Values(c.Constants), func(a, b model.EntryConstant) int { return cmp.Compare(a.Entry, b.Entry) })
		q.ConeConstraints = append(q.ConeConstraints, c)
	}
	return &q
}

func checkTOMLRoundTrip(t *testing.T, p *model.Problem) {
	t.Helper()
	var text strings.Builder
	if err := writeTOML(&text, p); err != nil {
		t.Fatal(err)
	}
	if got := mustReadTOML(t, text.String()); !reflect.DeepEqual(tomlCanonical(got), tomlCanonical(p)) {
		t.Fatalf("%s\ngot  %+v\nwant %+v", &text, got, p)
	}
}

func randomTOMLProblem(rng *rand.Rand) *model.Problem {
	names := []string{"x", "", "ρ₁", "1st", "a b", `q"\`, "it's", "'", "\x00\n\r\x1b\x7f\u202e\U000e0001\ufffd", "sum", "norm", "a.b[0]", "e1"}
	number := func() float64 {
		return []float64{1, -1, 0.1, 5e-324, -math.MaxFloat64, 1e19, 123456789, rng.NormFloat64()}[rng.IntN(8)]
	}
	index := func(cone model.Cone, n int) int {
		i, j := rng.IntN(n), rng.IntN(n)
		switch {
		case cone.Parts() == 0:
			return i
		case i == j:
			return i*n + i
		}
		return (rng.IntN(cone.Parts())*n+min(i, j))*n + max(i, j)
	}
	name := func() string { return names[rng.IntN(len(names))] }
	p := &model.Problem{Name: name()}
	if kind := model.TraceKind(rng.IntN(3)); kind != model.FreeTrace {
		p.Trace = model.Trace{Kind: kind, Value: math.Abs(number())}
	}
	for k := range 1 + rng.IntN(4) {
		v := model.Variable{Name: name() + strings.Repeat("_", k+1), Cone: model.Cone(rng.IntN(8)), Size: 1 + rng.IntN(3)}
		if v.Cone <= model.RotatedSOC && v.Cone != model.Free {
			v.Size = 2
		}
		if v.Cone == model.NonNeg {
			v.Lower, v.Upper = []float64{number(), number()}, []float64{math.Inf(1), number()}
		}
		p.Variables = append(p.Variables, v)
	}
	terms := func() (terms []model.Term) {
		for range rng.IntN(5) {
			k := rng.IntN(len(p.Variables))
			terms = append(terms, model.Term{Variable: k, Index: index(p.Variables[k].Cone, p.Variables[k].Size), Coef: number() * float64(rng.IntN(2))})
		}
		return terms
	}
	for range rng.IntN(4) {
		limits := []float64{math.Inf(-1), number(), number(), math.Inf(1)}
		p.Rows = append(p.Rows, model.Row{Name: name(), Terms: terms(), Min: limits[rng.IntN(3)], Max: limits[1+rng.IntN(3)]})
	}
	for k := range rng.IntN(3) {
		c := model.ConeConstraint{Name: name(), Cone: model.Cone(1 + rng.IntN(4)), Size: 2 + rng.IntN(3), Dual: strings.Repeat("Y", k)}
		for _, term := range terms() {
			c.Terms = append(c.Terms, model.EntryTerm{Entry: index(c.Cone, c.Size), Term: term})
		}
		c.Constants = []model.EntryConstant{{Entry: index(c.Cone, c.Size), Value: number()}}
		p.ConeConstraints = append(p.ConeConstraints, c)
	}
	if rng.IntN(3) > 0 {
		p.Objective = &model.Objective{Sense: model.Sense(rng.IntN(2)), Terms: terms(), Constant: number()}
	}
	return p
}

func TestTOMLHoldsAnyProblem(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		checkTOMLRoundTrip(t, randomTOMLProblem(rng))
	}
}

func TestTOMLRefusesANameThatIsNotText(t *testing.T) {
	p := model.New("")
	p.Scalar("\xff")
	if err := writeTOML(io.Discard, p); err == nil || !strings.Contains(err.Error(), "not valid UTF-8") {
		t.Errorf("got %v", err)
	}
}

func FuzzTOML(f *testing.F) {
	for _, text := range tomlExamples(f) {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if p, err := Read(bytes.NewReader(text), "p.toml", Options{MemoryLimit: 4 << 20}); err == nil {
			checkTOMLRoundTrip(t, p)
		}
	})
}

func BenchmarkReadTOML(b *testing.B) {
	for _, rows := range []int{1000, 10_000, 100_000} {
		text := tomlPreamble + strings.Repeat("[[constraint]]\nterms = { w = [1, 2.5, 3] }\nmin = 1\n[[constraint]]\nexpr = '2*w[1] <= tr(X)'\n", rows/2)
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := tomlFromText(text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
