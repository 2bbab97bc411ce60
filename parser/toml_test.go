package parser

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/model"
)

// tomlPreamble takes five lines.
const tomlPreamble = `variable = [
  { name = "w", cone = "nonneg", size = 3 },
  { name = "X", cone = "psd", size = 2 }, { name = "H", cone = "hermitian", size = 2 },
  { name = "ρ", cone = "free", size = 1 },
]
`

func tomlFromText(text string) (*model.Problem, error) {
	return Read(strings.NewReader(text), "p.toml", Options{})
}

func mustReadTOML(t *testing.T, text string) *model.Problem {
	t.Helper()
	p, err := tomlFromText(text)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return p
}

// tomlExamples returns the TOML blocks of the manual and the example problems.
func tomlExamples(t testing.TB) []string {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	var texts []string
	for _, block := range regexp.MustCompile("(?s)```toml(.*?)```").FindAllStringSubmatch(read("../docs/toml.md"), -1) {
		texts = append(texts, block[1])
	}
	paths, err := filepath.Glob("../problems/*.toml")
	if err != nil || len(paths) == 0 || len(texts) == 0 {
		t.Fatalf("found %d blocks and %d files: %v", len(texts), len(paths), err)
	}
	for _, path := range paths {
		texts = append(texts, read(path))
	}
	return texts
}

func TestTOMLExamplesAreRead(t *testing.T) {
	for _, text := range tomlExamples(t) {
		checkTOMLRoundTrip(t, mustReadTOML(t, text))
	}
}

// Each spelling must give the problem that the Go builder gives.
func TestTOMLAgreesWithTheBuilder(t *testing.T) {
	blank := func() *model.Problem { return &model.Problem{Trace: model.Trace{Kind: model.FixedTrace, Value: 1}} }
	p := blank()
	w, X := p.NonNeg("w", 3), p.PSD("X", 2)
	re, im := p.Hermitian("H", 2)
	rho := p.Scalar("ρ")
	variables, one := p.Variables, model.Const(1)
	for _, c := range []struct {
		build     func()
		spellings []string
	}{
		{func() {
			p.AtMost("", w.Dot([]float64{1, 2, 0}).Plus(X.Dot([][]float64{{1, 0.5}, {0.5, -1}})), 0.5)
		}, []string{
			"terms = { X = [[1, 0.5], [0.5, -1]], w = [1, 2, 0] }\nmax = 0.5",
			"TERMS.w.entries = [[0, 1], [1.0, 2]]\nTERMS.X = { Entries = [[0, 0, 1], [1, 0, 0.5], [1, 1, -1]] }\nMax = 5e-1\nmin = -inf",
			"max = 0.5\n[constraint.terms]\nw = [1, 2, 0]\nX = { parts = [[[1, 0.5], [0.5, -1]]] }",
			`expr = "w[0] + 2*w[1] + X[0,0] + X[1,0] <= X[1,1] + 1/2"`,
			"expr = 'w[0] + 2*w[1] + X[0,0] + X[1,0] - X[1,1] + 1'\nmax = 1.5",
		}},
		{func() {
			p.Equal("", re.Dot([][]float64{{1, 0}, {0, 0}}).Plus(im.Dot([][]float64{{0, -3}, {3, 0}})), 2)
		}, []string{
			"terms = { H = { parts = [[[1, 0], [0, 0]], [[0, -3], [3, 0]]] } }\nequals = 2",
			"terms = { H = { parts = [{ entries = [[0, 0, 1]] }, { entries = [[1, 0, 3]] }] } }\nmin = 2\nmax = 2",
			`expr = "H[0,0] + 6*H[1,0,1] == 2"`,
		}},
		{func() { p.Between("r", model.Sum(w.Sum(), re.Trace(), rho.Times(3)), 1, 2) }, []string{
			"name = 'r'\nexpr = '1 <= sum(w) + tr(H) + 3*ρ <= 2'",
			"name = 'r'\nterms = { w = [1, 1, 1], H = [[1, 0], [0, 1]], 'ρ' = 3 }\nmin = 1\nmax = 2",
		}},
		{func() { p.NormAtMost("", model.Concat(w, model.VectorOf(X.Trace().Minus(one))), rho) }, []string{
			`expr = "norm(w, tr(X) - 1) <= ρ"`,
			`soc = "[ρ, w, tr(X) - 1]"`,
			`soc = ["ρ", "w[0]", "w[1]", "w[2]", "tr(X) - 1"]`,
			`cone = "SOC"` + "\nsize = 5\n" + `entries = [[0, "ρ"], [1, "w[0]"], [2, "w[1]"], [3, "w[2]"], [4, "tr(X) - 1"]]`,
		}},
		{func() {
			p.LMI("", model.MatrixOf(model.VectorOf(rho, w.At(0).Plus(one)), model.VectorOf(w.At(0).Plus(one), one)))
		}, []string{
			`psd = "diag([ρ, 1]) + (w[0] + 1)*(1 - eye(2))"`,
			`psd = [["ρ", "sum(w[:1] + 1)"], ["1 + w[0]", 1]]`,
			`psd = [["ρ", "w[0] + 1"], ["1 + w[0]", 1]]`,
			`cone = "psd"` + "\nsize = 2\n" + `entries = [[0, 0, "ρ"], [1, 0, "w[0] + 1"], [1, 1, "1"]]`,
		}},
		{func() {
			A := model.ConstMatrix([][]float64{{1, 0, 2}, {0, 3, 0}})
			p.AtMostEach("e", A.MulVec(w).Map(model.Abs), model.ConstVector([]float64{4, 4}))
		}, []string{
			"name = 'e'\nexpr = 'abs(A*w) <= b'\n[data]\nA = [[1, 0, 2], [0, 3, 0]]\nb = [4, 4]",
			"name = 'e'\nexpr = '4 >= abs(A*w)'\n[data]\nA = { size = [2, 3], entries = [[0, 0, 1], [1, 1, 3], [0, 2, 2]] }",
			"name = 'e'\nexpr = \"abs(w'*B)\"\nmax = 4\n[data]\nB = [[1, 0], [0, 3], [2, 0]]",
		}},
		{func() {
			p.AtMost("q", model.QuadForm(w.Slice(0, 2), model.ConstMatrix([][]float64{{2, 1}, {1, 2}})).Plus(X.Sum()), 1)
		}, []string{
			"name = 'q'\nexpr = '2*w[0]^2 + 2*w[1]*w[0] + 2*w[1]*w[1] + sum(X) <= 1'",
			"name = 'q'\nexpr = \"w[:2]'*P*w[:2] + quad_form([1, 1], X) <= 1\"\n[data]\nP = [[2, 1], [1, 2]]",
			"name = 'q'\nexpr = 'quad_form(w, P) + sum(X) <= 1'\n[data.P]\nsize = [3, 3]\nsymmetric = true\nentries = [[0, 0, 2], [1, 0, 1], [1, 1, 2]]",
		}},
		{func() {
			p.AtMost("", model.Sum(model.NuclearNorm(im), model.MaxEigenvalue(X), model.Huber(w, 2), model.NormInf(w)).Minus(model.GeoMean(w)), 1)
		}, []string{
			"expr = 'nuclear_norm(H[:,:,1]) + lambda_max(X) + huber(w, 2) + norm_inf(w) - geo_mean(w) <= 1'",
		}},
		{func() {
			p.AtMost("", rho, 1)
			p.Minimize(p.RelativeEntropyOf("H", []float64{2, 0, 0, 2, 0, 1, -1, 0}).Minus(p.EntropyOf("w")))
		}, []string{
			"expr = 'ρ <= 1'\n[objective]\nsense = 'min'\nexpr = 'relative_entropy(H, 2*eye(2), J) - entropy(w)'\n[data]\nJ = [[0, 1], [-1, 0]]",
		}},
	} {
		*p = *blank()
		p.Variables = slices.Clip(variables)
		c.build()
		checkTOMLRoundTrip(t, p)
		for _, text := range c.spellings {
			if got := mustReadTOML(t, tomlPreamble+"trace = 1\n[[constraint]]\n"+text); !reflect.DeepEqual(got, p) {
				t.Errorf("%s\ngot  %+v\nwant %+v", text, got, p)
			}
		}
	}
}

func TestTOMLTrace(t *testing.T) {
	for text, want := range map[string]string{
		tomlPreamble:                          "1",
		tomlPreamble + "trace = 2.5":          "2.5",
		tomlPreamble + "trace = 'Free'":       "free",
		tomlPreamble + "trace = { max = 10 }": "at most 10",
		"[variable]\nname = 'x'\ncone = 'free'\nsize = 1\n[objective]\nsense = 'min'\nexpr = 'x'": "free",
	} {
		if got := mustReadTOML(t, text).Trace.String(); got != want {
			t.Errorf("%s: the trace is %s, want %s", text, got, want)
		}
	}
}

func TestTOMLBoundsAndObjective(t *testing.T) {
	got := mustReadTOML(t, `variable = [{ name = "x", cone = "free", size = 2, min = -1, max = [3, inf] }]
		objective = { sense = "Maximise", expr = "2*sum(x) + 1", constant = 4 }`)
	want := model.New("")
	x := want.Free("x", 2)
	want.Bound(x, -1, math.Inf(1))
	want.Bound(x.Slice(0, 1), -1, 3)
	want.Maximize(x.Sum().Times(2).Plus(model.Const(5)))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
