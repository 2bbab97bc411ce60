package solution

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/scsolve/scsolve/model"
)

// WriteSummary writes the status and the figures, without the point, as one JSON
// object. A figure that is not finite is left out.
func (r *File) WriteSummary(w io.Writer) error {
	s := newWriter(w)
	s.summary(r)
	return s.close()
}

// Write writes the whole of a result that fits p as JSON, from which Read restores every number to the bit.
func (r *File) Write(w io.Writer, p *model.Problem) error {
	s := newWriter(w)
	s.count("format_version", version)
	s.count("rule", r.Rule)
	s.summary(r)
	if r.Step != 0 {
		s.figure("step", r.Step)
	}
	variables := shapedValues(p, r.Variables)
	for k := range r.ConeMultipliers {
		if p.ConeConstraints[k].Dual != "" {
			variables = append(variables, shapedMultiplier(p, r, k))
		}
	}
	s.values("variables", variables)
	if r.Multipliers != nil {
		s.key("multipliers")
		s.numbers(r.Multipliers)
	}
	s.coneMultipliers(p, r)
	s.names("row_names", len(r.Multipliers), func(i int) string { return p.Rows[i].Name })
	s.names("cone_names", len(r.ConeMultipliers), func(k int) string { return p.ConeConstraints[k].Name })
	s.values("ray", shapedValues(p, r.Ray))
	if r.Auxiliary != nil {
		s.key("auxiliary")
		s.numbers(r.Auxiliary)
	}
	return s.close()
}

// shapedValues gives the values their variables' shapes, which a caller's own result may lack.
func shapedValues(p *model.Problem, values []Value) []Value {
	values = slices.Clone(values)
	for k := range values {
		values[k].Cone, values[k].Size = p.Variables[k].Cone, p.Variables[k].Size
	}
	return values
}

func shapedMultiplier(p *model.Problem, r *File, k int) Value {
	c, z := &p.ConeConstraints[k], r.ConeMultipliers[k]
	z.Name, z.Cone, z.Size = c.Dual, c.Cone, c.Size
	return z
}

// writer streams one JSON object, with a line for each vector or row of a matrix.
type writer struct {
	out       *bufio.Writer // keeps the first error for close
	separator string        // goes before the next key
}

func newWriter(w io.Writer) *writer {
	return &writer{out: bufio.NewWriterSize(w, 64<<10), separator: "{"}
}

func (s *writer) put(pieces ...string) {
	for _, piece := range pieces {
		_, _ = s.out.WriteString(piece)
	}
}

func (s *writer) close() error {
	s.put("\n}\n")
	return s.out.Flush()
}

func (s *writer) key(key string) {
	s.put(s.separator, "\n  \"", key, "\": ")
	s.separator = ","
}

// list writes n items between two brackets, each on its own line, one level below depth.
func (s *writer) list(open, shut string, depth, n int, item func(i int)) {
	indent := "\n" + strings.Repeat("  ", depth)
	s.put(open)
	for i := range n {
		if i > 0 {
			s.put(",")
		}
		s.put(indent, "  ")
		item(i)
	}
	s.put(indent, shut)
}

// quoteJSON replaces each byte that is not UTF-8 by U+FFFD, and escapes the characters that steer a terminal.
func quoteJSON(text string) string {
	var b strings.Builder
	quoted, _ := json.Marshal(text) // a string always has an encoding
	for _, r := range string(quoted) {
		if r <= 0xffff && !strconv.IsPrint(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func (s *writer) text(key, value string) {
	s.key(key)
	s.put(quoteJSON(value))
}

func (s *writer) count(key string, n int) {
	s.key(key)
	s.put(strconv.Itoa(n))
}

func (s *writer) figure(key string, v float64) {
	if math.Abs(v) <= math.MaxFloat64 {
		s.key(key)
		s.number(v)
	}
}

func (s *writer) number(v float64) {
	if math.Abs(v) <= math.MaxFloat64 {
		_, _ = s.out.Write(strconv.AppendFloat(s.out.AvailableBuffer(), v, 'g', -1, 64))
	} else {
		s.put("null")
	}
}

func (s *writer) numbers(vs []float64) {
	s.put("[")
	for i, v := range vs {
		if i > 0 {
			s.put(", ")
		}
		s.number(v)
	}
	s.put("]")
}

func (s *writer) summary(r *File) {
	s.text("status", r.Status)
	s.text("reason", r.Reason)
	s.figure("eps", r.Eps)
	s.figure("objective", r.Objective)
	s.figure("bound", r.Bound)
	isFactor := func(v Value) bool { return v.Factor != nil }
	factored := slices.ContainsFunc(r.Variables, isFactor) || slices.ContainsFunc(r.ConeMultipliers, isFactor)
	if r.Estimated {
		s.text("bound_kind", "estimate")
	} else if factored && !math.IsNaN(r.Bound) && !math.IsInf(r.Bound, 0) {
		s.text("bound_kind", "proved")
	}
	s.figure("max_violation", r.MaxViolation)
	if r.Worst != "" {
		s.text("worst", r.Worst)
	}
	s.figure("accuracy", r.Accuracy)
	if r.Method != "" {
		s.text("method", r.Method)
	}
	if r.Blocks != "" {
		s.text("blocks", r.Blocks)
	}
	s.count("rounds", r.Rounds)
	s.count("exponentials", r.Exponentials)
	s.figure("seconds", float64(r.Elapsed)/1e9)
}

func (s *writer) values(key string, values []Value) {
	if len(values) == 0 {
		return
	}
	s.key(key)
	s.list("{", "}", 1, len(values), func(k int) {
		s.put(quoteJSON(values[k].Name), ": ")
		s.value(values[k])
	})
}

// names lists those of the constraints whose multipliers are written, if any has one.
func (s *writer) names(key string, n int, name func(int) string) {
	quoted, named := make([]string, n), false
	for i := range quoted {
		quoted[i], named = quoteJSON(name(i)), named || name(i) != ""
	}
	if named {
		s.key(key)
		s.put("[", strings.Join(quoted, ", "), "]")
	}
}

func (s *writer) coneMultipliers(p *model.Problem, r *File) {
	if len(r.ConeMultipliers) == 0 {
		return
	}
	s.key("cone_multipliers")
	s.list("[", "]", 1, len(r.ConeMultipliers), func(k int) {
		if z := shapedMultiplier(p, r, k); z.Name != "" {
			s.put(quoteJSON(z.Name)) // its numbers are among the variables
		} else {
			s.value(z)
		}
	})
}

func (s *writer) value(v Value) {
	switch parts, area := v.Cone.Parts(), v.Size*v.Size; {
	case v.Factor != nil && parts > 1:
		half := len(v.Factor) / parts
		s.list(`{"factor": {"parts": [`, "]}}", 2, parts, func(part int) { s.matrix(3, v.Size, v.Factor[part*half:][:half]) })
	case v.Factor != nil:
		s.put(`{"factor": `)
		s.matrix(2, v.Size, v.Factor)
		s.put("}")
	case parts == 0:
		s.numbers(v.Data)
	case parts == 1:
		s.matrix(2, v.Size, v.Data)
	default:
		s.list(`{"parts": [`, "]}", 2, parts, func(part int) { s.matrix(3, v.Size, v.Data[part*area:][:area]) })
	}
}

func (s *writer) matrix(depth, rows int, data []float64) {
	width := len(data) / rows
	s.list("[", "]", depth, rows, func(i int) { s.numbers(data[i*width:][:width]) })
}
