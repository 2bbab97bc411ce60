package solution

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// Read reads a solution file, which errors call name, for the parts of a valid problem that results show.
func Read(r io.Reader, name string, p *model.Problem, memoryLimit int64) (*File, error) {
	text, err := textio.NewReader(r, name, memoryLimit)
	if err != nil {
		return nil, err
	}
	document, err := io.ReadAll(text)
	if err != nil {
		return nil, err
	}
	result, err := decode(document, p)
	if err != nil {
		line := 0
		if fault, ok := errors.AsType[*jsonFault](err); ok {
			line = 1 + bytes.Count(document[:fault.at], []byte("\n"))
		}
		return nil, text.Blame(textio.Errorf(name, line, "%w", err))
	}
	return result, nil
}

// reader reads the fields of a solution file, and keeps the first error.
type reader struct {
	fields map[string]jsonValue
	err    error
}

func decode(document []byte, p *model.Problem) (*File, error) {
	top, err := parseJSON(document)
	if err != nil {
		return nil, err
	}
	if !top.is('{') {
		return nil, top.errorf("a solution is a JSON object, in braces")
	}
	s := reader{fields: make(map[string]jsonValue)}
	for key, value := range top.members() {
		if _, twice := s.fields[key]; twice {
			return nil, value.errorf("the field %s is given twice", textio.Quote([]byte(key)))
		}
		s.fields[key] = value
	}
	found := s.count("format_version")
	if found > version {
		return nil, s.fields["format_version"].errorf(
			"the file has format_version %d, and this scsolve reads up to version %d; use a newer scsolve", found, version)
	}
	r := s.summary()
	s.read("variables", func(v jsonValue) error { return r.readVariables(v, p) })
	s.read("multipliers", func(v jsonValue) (err error) {
		if r.Multipliers, err = v.appendNumbers([]float64{}, -1); err == nil && len(r.Multipliers) != len(p.Rows) {
			err = v.errorf("there are %d, but the problem has %d rows", len(r.Multipliers), len(p.Rows))
		}
		return err
	})
	s.read("cone_multipliers", func(v jsonValue) error { return r.readConeMultipliers(v, p) })
	s.read("ray", func(v jsonValue) (err error) {
		r.Ray = variableShapes(p)
		return cmp.Or(readNamedValues(v, r.Ray), checkAllRead(v, r.Ray))
	})
	s.read("auxiliary", func(v jsonValue) (err error) { r.Auxiliary, err = v.appendNumbers(nil, -1); return err })
	// Without a version the file may be a mere summary, which should not pass for a solution.
	if s.err == nil && r.Variables == nil && r.Status != infeasible && (r.Status != undecided || found == 0) {
		return nil, fmt.Errorf("the status is %v, but the file has no variables", r.Status)
	}
	if k := slices.IndexFunc(r.ConeMultipliers, isUnread); s.err == nil && k >= 0 {
		return nil, fmt.Errorf("the multiplier of cone constraint %d (%q) is missing", k+1, r.ConeMultipliers[k].Name)
	}
	return r, s.err
}

// read calls use on a field, if it is there.
func (s *reader) read(key string, use func(jsonValue) error) {
	if v := s.fields[key]; s.err == nil && !v.absent() {
		if err := use(v); err != nil {
			s.err = fmt.Errorf("%s: %w", key, err)
		}
	}
}

func (s *reader) text(key string) (text string) {
	s.read(key, func(v jsonValue) (err error) { text, err = v.string(); return err })
	return text
}

func (s *reader) figure(key string, x float64) float64 {
	s.read(key, func(v jsonValue) (err error) { x, err = v.number(); return err })
	return x
}

func (s *reader) count(key string) (n int) {
	s.read(key, func(v jsonValue) (err error) {
		if n, err = textio.ParseInt(v.text); err != nil || n < 0 {
			return v.errorf("%s is not a count", textio.Quote(v.text))
		}
		return nil
	})
	return n
}

func (s *reader) summary() *File {
	const longest = 9e9 // seconds that a Duration holds
	nan := math.NaN()
	word := s.text("status")
	status := strings.ToLower(word)
	if s.err == nil && !slices.Contains(Statuses[:], status) {
		s.err = s.fields["status"].errorf("the status is %s, not one of %s", textio.Quote([]byte(word)), strings.Join(Statuses[:], ", "))
	}
	return &File{
		Status: status, Rule: cmp.Or(s.count("rule"), FirstRule), Reason: s.text("reason"), Eps: s.figure("eps", 0),
		Objective: s.figure("objective", nan), Bound: s.figure("bound", nan), Estimated: s.text("bound_kind") == "estimate",
		MaxViolation: s.figure("max_violation", nan), Worst: s.text("worst"), Accuracy: s.figure("accuracy", nan),
		Method: s.text("method"), Blocks: s.text("blocks"),
		Rounds: s.count("rounds"), Exponentials: s.count("exponentials"),
		Elapsed: time.Duration(math.Round(1e9 * min(max(s.figure("seconds", 0), 0), longest))),
		Step:    s.figure("step", 0),
	}
}
