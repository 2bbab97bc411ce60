package parser

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/scsolve/scsolve/internal/io/expr"
	"github.com/scsolve/scsolve/model"
)

// tomlWriter states every row as an expression, the one form that holds a term's
// coefficient as it is and keeps the order of the terms.
type tomlWriter struct {
	out     *bufio.Writer // keeps the first write error
	problem *model.Problem
	extras  tomlExtras
	scratch []byte
	err     error
}

func writeTOML(w io.Writer, p *model.Problem) error {
	t := tomlWriter{out: bufio.NewWriter(w), problem: p, extras: newTOMLExtras(p)}
	hidden, version := p.Auxiliary, 1 // the oldest that holds the problem
	if len(p.Quadratic)+len(p.Outer)+len(p.Entropy)+len(hidden.Variables)+len(hidden.Rows)+len(hidden.ConeConstraints) > 0 {
		version = 2
	}
	t.printf("format_version = %d\n", version)
	t.text("name", p.Name)
	switch p.Trace.Kind {
	case model.FixedTrace:
		t.printf("trace = %s\n", tomlFloat(p.Trace.Value))
	case model.CappedTrace:
		t.printf("trace = { max = %s }\n", tomlFloat(p.Trace.Value))
	default:
		t.text("trace", "free")
	}
	for k, v := range p.Variables {
		t.printf("\n[[variable]]\nname = %s\ncone = \"%v\"\nsize = %d\n", t.quote(v.Name), v.Cone, v.Size)
		t.bounds("min", v.Lower)
		t.bounds("max", v.Upper)
		t.auxiliary(hidden.Variables, k)
	}
	for i, r := range p.Rows {
		t.row(r)
		t.extraTerms(i)
		t.auxiliary(hidden.Rows, i)
	}
	for k, c := range p.ConeConstraints {
		t.coneConstraint(c)
		t.auxiliary(hidden.ConeConstraints, k)
	}
	if o := p.Objective; o != nil {
		t.printf("\n[objective]\n")
		t.text("sense", [...]string{model.Min: "min", model.Max: "max"}[o.Sense])
		t.printf("expr = %s\n", t.linear(expr.Linear{Terms: o.Terms, Constant: o.Constant}))
		t.extraTerms(model.InObjective)
	}
	return cmp.Or(t.err, t.out.Flush())
}

func (t *tomlWriter) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(t.out, format, args...) // Flush reports the error
}

// text writes a key whose value is a string, unless that is empty.
func (t *tomlWriter) text(key, value string) {
	if value != "" {
		t.printf("%s = %s\n", key, t.quote(value))
	}
}

func (t *tomlWriter) quote(text string) string {
	if t.err == nil && !utf8.ValidString(text) {
		t.err = fmt.Errorf("TOML cannot hold the name %q, which is not valid UTF-8", expr.Shorten(text))
	}
	var b strings.Builder
	b.Grow(len(text) + 2)
	b.WriteByte('"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			b.WriteByte('\\')
			b.WriteRune(r)
		case unicode.IsPrint(r) && r != utf8.RuneError:
			b.WriteRune(r)
		case r <= 0xffff:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			fmt.Fprintf(&b, `\U%08X`, r)
		}
	}
	b.WriteByte('"')
	return b.String()
}

func (t *tomlWriter) linear(e expr.Linear) string {
	t.scratch = expr.Append(t.scratch[:0], t.problem.Variables, e)
	return t.quote(string(t.scratch))
}

func tomlFloat(v float64) string {
	return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(v, 'g', -1, 64), "+"))
}

func (t *tomlWriter) bounds(key string, bounds []float64) {
	if len(bounds) == 0 {
		return
	}
	if slices.Min(bounds) == slices.Max(bounds) {
		t.printf("%s = %s\n", key, tomlFloat(bounds[0]))
		return
	}
	t.numbers(key, bounds)
	t.printf("\n")
}

func (t *tomlWriter) numbers(key string, numbers []float64) {
	separator := key + " = ["
	for _, v := range numbers {
		t.printf("%s%s", separator, tomlFloat(v))
		separator = ", "
	}
	t.printf("]")
}

func (t *tomlWriter) auxiliary(positions []int, position int) {
	if _, found := slices.BinarySearch(positions, position); found {
		t.printf("auxiliary = true\n")
	}
}

func (t *tomlWriter) row(r model.Row) {
	t.printf("\n[[constraint]]\n")
	t.text("name", r.Name)
	t.printf("expr = %s\n", t.linear(expr.Linear{Terms: r.Terms}))
	if r.Min == r.Max {
		t.printf("equals = %s\n", tomlFloat(r.Min))
		return
	}
	if !math.IsInf(r.Min, -1) {
		t.printf("min = %s\n", tomlFloat(r.Min))
	}
	if !math.IsInf(r.Max, 1) || math.IsInf(r.Min, -1) {
		t.printf("max = %s\n", tomlFloat(r.Max))
	}
}

func (t *tomlWriter) coneConstraint(c model.ConeConstraint) {
	t.printf("\n[[constraint]]\n")
	t.text("name", c.Name)
	t.text("dual", c.Dual)
	t.printf("cone = \"%v\"\nsize = %d\nentries = [\n", c.Cone, c.Size)
	terms, constants := slices.Clone(c.Terms), slices.Clone(c.Constants)
	slices.SortStableFunc(terms, func(a, b model.EntryTerm) int { return cmp.Compare(a.Entry, b.Entry) })
	slices.SortStableFunc(constants, func(a, b model.EntryConstant) int { return cmp.Compare(a.Entry, b.Entry) })
	var e expr.Linear
	for len(terms)+len(constants) > 0 {
		entry := math.MaxInt
		if len(terms) > 0 {
			entry = terms[0].Entry
		}
		if len(constants) > 0 {
			entry = min(entry, constants[0].Entry)
		}
		for e.Terms = e.Terms[:0]; len(terms) > 0 && terms[0].Entry == entry; terms = terms[1:] {
			e.Terms = append(e.Terms, terms[0].Term)
		}
		for e.Constant = 0; len(constants) > 0 && constants[0].Entry == entry; constants = constants[1:] {
			e.Constant += constants[0].Value
		}
		if c.Cone == model.PSD {
			t.printf("  [%d, %d, %s],\n", entry/c.Size, entry%c.Size, t.linear(e))
		} else {
			t.printf("  [%d, %s],\n", entry, t.linear(e))
		}
	}
	t.printf("]\n")
}
