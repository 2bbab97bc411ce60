package parser

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/internal/io/textio"
)

func checkTOMLError(t *testing.T, text, want string) {
	t.Helper()
	if _, err := tomlFromText(text); err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 400 {
		t.Errorf("%.200s\ngot  %.500v\nwant %s", text, err, want)
	}
}

func TestTOMLErrorsNameThePlace(t *testing.T) {
	const variable = "[[variable]]\nname = 'x'\n"
	const second = tomlPreamble + "[[constraint]]\nexpr = '''\nw[0] >= 0'''\n[[constraint]] # ]]\nname = 'b'\n" // ten lines
	for _, c := range [][2]string{
		{"", "p.toml: the problem has no variables"},
		{"\nname = ", "p.toml:2: not valid TOML"},
		{"name = 3", "p.toml:1: name: expected text in quotes, found 3"},
		{"novel = 1\nformat_version = 3", "p.toml:2: format_version: the file has version 3"},
		{"\n[[variables]]", `p.toml:2: unknown key "variables"; did you mean "variable"?`},
		{"name = 'a'\nNAME = 'b'", "given twice"},
		{"variable = 1", "p.toml:1: variable 1: expected a table, found 1"},
		{"[[variable]]\ncone = 'psd'", "p.toml:1: variable 1: it needs a name"},
		{variable + "cone = 'psdd'", `p.toml:3: variable 1 ("x"): cone: unknown cone "psdd"; did you mean "psd"?`},
		{variable + "size = 1", "cone: expected one of free, nonneg"},
		{variable + "cone = 'psd'", "size: expected a whole number, found nothing"},
		{variable + "cone = 'psd'\nsize = 0", `p.toml:4: variable 1 ("x"): size: size is 0`},
		{variable + "cone = 'octonion'\nsize = 4", "up to order 3"},
		{variable + "cone = 'soc'\nsize = 2\nmin = 0", "p.toml:5: variable 1 (\"x\"): min: only free and nonneg"},
		{variable + "cone = 'free'\nsize = 2\nmax = [1]", "the list has 1 numbers"},
		{variable + "cone = 'free'\nsize = 2\nmin = inf", "expected a finite number"},
		{strings.Repeat(variable+"cone = 'free'\nsize = 1\n", 2), `p.toml:6: variable 2 ("x"): name: variable 1 has it already`},
		{tomlPreamble + "trace = -1", "p.toml:6: trace: -1 is not positive"},
		{tomlPreamble + "trace = { min = 1 }", `trace: unknown key "min"`},
		{tomlPreamble + "[objective]\nsense = 'min'\nexpr = 'ρ'", `trace = "free" for no limit on the size of the variables, or trace = 1`},
		{tomlPreamble + "[objective]\nexpr = 'ρ'", `p.toml:6: objective: it needs sense = "min"`},
		{tomlPreamble + "[objective]\nsense = 'min'\nexpr = 'ρ >= 1'", "p.toml:8: objective: expr: an objective takes no relation"},
		{second + "trace = 1", `p.toml:11: constraint 2 ("b"): the key "trace" belongs at the top`},
		{second + "equal = 1", `p.toml:11: constraint 2 ("b"): unknown key "equal"; did you mean "equals"?`},
		{second + "min = 1", `p.toml:9: constraint 2 ("b"): it needs one of the keys terms, expr`},
		{second + "terms.w.entries = []\nmin = 0\n[[constraint]]\nterms = { w = [1, 1, 1], w = [2, 2, 2] }", `p.toml:14: the key "w" is given twice`},
		{second + "expr = 'ρ'", "it has no limit"},
		{second + "expr = 'ρ'\nmin = nan", `p.toml:12: constraint 2 ("b"): min: expected a finite number, found nan`},
		{second + "expr = 'ρ'\nmin = 1\nequals = 1", "min: it does not go with equals"},
		{second + "expr = 'ρ <= 1'\nmin = 0", "min: it does not go with an expr that has its own relation"},
		{second + "expr = 'ρ <= 1'\nterms = {}", "expr: it does not go with terms"},
		{second + "expr = 'ρ <= 1'\ndual = 'Y'", "dual: it does not go with a linear row"},
		{second + "expr = 'w[3] <= 1'", `p.toml:11: constraint 2 ("b"): expr: at character 1, "w[3] <= 1": index 3 is out of range`},
		{second + "terms = { x = [1] }", `unknown variable "x"; did you mean "X"?`},
		{second + "terms = { w = [1, 2] }", `terms: "w": expected a list of 3 numbers, found a list of 2`},
		{second + "terms = { w = [1, nan, 2] }", `"w": entry 1: expected a finite number, found nan`},
		{second + "terms = { w = { entries = [[3, 1]] } }", "item 1 of entries: index 3 is out of range"},
		{second + "terms = { X = [[1, 2], [3, 4]] }", "not symmetric: entry (0,1) is 2 and entry (1,0) is 3"},
		{second + "terms = { X = { entries = [[0, 1, 1], [1, 0, 1]] } }", "item 2 of entries: item 1 sets the same position"},
		{second + "terms = { H = { parts = [[[1, 0], [0, 1]]] } }", "expected a list of 2 matrices"},
		{second + "terms = { H = { parts = [[[1, 0], [0, 1]], [[0, 1], [1, 0]]] } }", "part 1: the matrix is not antisymmetric"},
		{second + "psd = [['ρ', 'w[0]'], ['w[1]', 1]]", "psd: the matrix is not symmetric"},
		{second + "psd = [['ρ', 1], [1]]", "psd: row 1: expected a list of 2 entries"},
		{second + "rsoc = ['ρ']", "at least 2 entries"},
		{second + "expr = 'norm(w) >= 1'", `p.toml:11: constraint 2 ("b"): expr: it is not convex: norm(w) is convex`},
		{second + "expr = 'w[0]*w[1] <= 1'", `row 2 ("b"): its quadratic part is not convex in w[0] and w[1]`},
		{second + "psd = 'X*X'", "p.toml:11: constraint 2 (\"b\"): psd: it may not be convex"},
		{second + "soc = ['ρ', 'w']", "expected a scalar, found a vector of size 3"},
		{second + "expr = 'ρ <= 1'\nquadratic = [['w[0] + 1', 'ρ', 1]]", "quadratic: item 1: expected one entry"},
		{second + "expr = 'ρ <= 1'\nouter = [{ variable = 'X', weight = 1, vector = [1] }]", "vector: expected a list of 2 numbers"},
		{tomlPreamble + "[objective]\nsense = 'min'\nexpr = 'w'", "an objective is one number, and this has 3"},
		{tomlPreamble + "[objective]\nsense = 'max'\nexpr = 'norm1(w)'", "p.toml:8: objective: expr: it is not convex: norm1(w)"},
		{tomlPreamble + "[data]\nb = 1\nA = [[1, 2], [3]]", `p.toml:8: data: "A": row 1: expected a list of 2 numbers`},
		{tomlPreamble + "[data]\nw = 1", `"w": variable 1 has the same name`},
		{tomlPreamble + "[data]\nA = { size = [2, 3], entries = [[2, 0, 1]] }", "index 2 is out of range"},
		{tomlPreamble + "[data]\nA = { size = [2, 3], symmetric = true, entries = [[0, 2, 1]] }", "has the size [n, n]"},
		{variable + "cone = 'psd'\nsize = [2, 2]", "only free and nonneg take [rows, columns]"},
		{second + "soc = ['ρ']\nmax = 1", "max: it does not go with a cone constraint"},
		{second + "soc = ['ρ']\ndual = 'w'", `the name "w" is used twice`},
	} {
		checkTOMLError(t, c[0], c[1])
	}
}

func TestTOMLRefusesOversizedInput(t *testing.T) {
	const deep, nested = 100_000, "nested more than"
	var keys strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&keys, "k%d = 1\n", i)
	}
	for _, c := range [][2]string{
		{"a = " + strings.Repeat("[", deep), nested},
		{"a = " + strings.Repeat("[ # ]\n", deep), nested},
		{"a = " + strings.Repeat(`["]\"]", ''']'''', `, deep), nested},
		{"a = " + strings.Repeat("{a = ", deep), nested},
		{"a = " + strings.Repeat("[{b = 1, a = ", deep), nested},
		{strings.Repeat("a.", deep) + "a = 1", nested},
		{"a = {" + strings.Repeat("'a'.", deep) + "a = 1}", nested},
		{"[" + strings.Repeat("a.", deep) + "a]", nested},
		{"[[" + strings.Repeat("a.", deep) + "a]]", nested},
		{"[" + strings.Repeat("a", deep) + "]\n" + keys.String(), "a key is too long"},
		{strings.Repeat("a", deep) + " = [" + strings.Repeat("[],", 1000) + "]", "a key is too long"},
		{strings.Repeat("a", deep) + " = 1", "unknown key"},
		{"a = " + strings.Repeat("b", deep), "not valid TOML"},
		{tomlPreamble + "[[constraint]]\nexpr = '" + strings.Repeat("(", deep) + "'", nested},
		{tomlPreamble + "[data]\nA = { size = [200_000_000, 200_000_000], entries = [] }", "memory limit"},
		{"variable = [{ name = 'X', cone = 'psd', size = 1e6 }]\n[[constraint]]\nexpr = 'X >= 0'", "memory limit"},
		{"variable = [{ name = 'X', cone = 'psd', size = 1e9 }]", "above the limit"},
		{"variable = [{ name = 'x', cone = 'free', size = 200_000_000, min = 0 }]", "memory limit"},
		{"variable = [{ name = 'x', cone = 'free', size = 1_000_000 }]\n" + strings.Repeat("[[constraint]]\nexpr = 'sum(x) <= 1'\n", 1000), "memory limit"},
	} {
		checkTOMLError(t, c[0], c[1])
	}
	_, err := Read(strings.NewReader(tomlPreamble), "p.toml", Options{MemoryLimit: 1000})
	if !errors.Is(err, textio.ErrTooLarge) {
		t.Errorf("with a small memory limit: got %v", err)
	}
}

func TestTOMLBracketsInTextAreNotNesting(t *testing.T) {
	name := strings.Repeat("[{.", 50)
	for _, quote := range []string{`"`, `'`, `"""`, `'''`} {
		if got := mustReadTOML(t, "# "+name+"\nname = "+quote+name+quote+"\n"+tomlPreamble).Name; got != name {
			t.Errorf("in %s: got %q", quote, got)
		}
	}
}
