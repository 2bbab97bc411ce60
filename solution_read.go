package scsolve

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
	"github.com/scsolve/scsolve/internal/io/visible"
	"github.com/scsolve/scsolve/model"
)

// ReadOptions steer ReadSolution. The zero value works.
type ReadOptions struct {
	// MemoryLimit is in bytes; 0 means DefaultMemoryLimit.
	MemoryLimit int64
}

// ReadSolution reads a solution file for p, which errors call name. It checks that
// the names and shapes are those of p, and leaves the numbers to [Verify]. It ignores
// unknown fields. The multipliers may be absent, and so may the point of an
// infeasible or undecided result.
func ReadSolution(r io.Reader, name string, p *model.Problem, options ReadOptions) (*Result, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	text, err := textio.NewReader(r, name, options.MemoryLimit)
	if err != nil {
		return nil, err
	}
	document, err := io.ReadAll(text)
	if err != nil {
		return nil, err
	}
	result, err := decodeSolution(document, visible.Problem(p))
	if err != nil {
		line := 0
		if fault, ok := errors.AsType[*jsonFault](err); ok {
			line = 1 + bytes.Count(document[:fault.at], []byte("\n"))
		}
		return nil, text.Blame(textio.Errorf(name, line, "%w", err))
	}
	return result, nil
}

// solutionReader reads the fields of a solution file, and keeps the first error.
type solutionReader struct {
	fields map[string]jsonValue
	err    error
}

func decodeSolution(document []byte, p *model.Problem) (*Result, error) {
	top, err := parseJSON(document)
	if err != nil {
		return nil, err
	}
	if !top.is('{') {
		return nil, top.errorf("a solution is a JSON object, in braces")
	}
	s := solutionReader{fields: make(map[string]jsonValue)}
	for key, value := range top.members() {
		if _, twice := s.fields[key]; twice {
			return nil, value.errorf("the field %s is given twice", textio.Quote([]byte(key)))
		}
		s.fields[key] = value
	}
	version := s.count("format_version")
	if version > solutionVersion {
		return nil, s.fields["format_version"].errorf(
			"the file has format_version %d, and this scsolve reads up to version %d; use a newer scsolve", version, solutionVersion)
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
	if s.err == nil && r.Variables == nil && r.Status != Infeasible && (r.Status != Undecided || version == 0) {
		return nil, fmt.Errorf("the status is %v, but the file has no variables", r.Status)
	}
	if k := slices.IndexFunc(r.ConeMultipliers, isUnread); s.err == nil && k >= 0 {
		return nil, fmt.Errorf("the multiplier of cone constraint %d (%q) is missing", k+1, r.ConeMultipliers[k].Name)
	}
	return r, s.err
}

// read calls use on a field, if it is there.
func (s *solutionReader) read(key string, use func(jsonValue) error) {
	if v := s.fields[key]; s.err == nil && !v.absent() {
		if err := use(v); err != nil {
			s.err = fmt.Errorf("%s: %w", key, err)
		}
	}
}

func (s *solutionReader) text(key string) (text string) {
	s.read(key, func(v jsonValue) (err error) { text, err = v.string(); return err })
	return text
}

func (s *solutionReader) figure(key string, x float64) float64 {
	s.read(key, func(v jsonValue) (err error) { x, err = v.number(); return err })
	return x
}

func (s *solutionReader) count(key string) (n int) {
	s.read(key, func(v jsonValue) (err error) {
		if n, err = textio.ParseInt(v.text); err != nil || n < 0 {
			return v.errorf("%s is not a count", textio.Quote(v.text))
		}
		return nil
	})
	return n
}

func (s *solutionReader) summary() *Result {
	const longest = 9e9 // seconds that a Duration holds
	nan := math.NaN()
	word := s.text("status")
	status := slices.Index(statusNames[:], strings.ToLower(word))
	if s.err == nil && status < 0 {
		s.err = s.fields["status"].errorf("the status is %s, not one of %s", textio.Quote([]byte(word)), strings.Join(statusNames[:], ", "))
	}
	return &Result{
		Status: Status(status), Reason: s.text("reason"), Eps: s.figure("eps", 0),
		Objective: s.figure("objective", nan), Bound: s.figure("bound", nan), Estimated: s.text("bound_kind") == "estimate",
		MaxViolation: s.figure("max_violation", nan), Worst: s.text("worst"), Accuracy: s.figure("accuracy", nan),
		Method: s.text("method"), Blocks: s.text("blocks"),
		Rounds: s.count("rounds"), Exponentials: s.count("exponentials"),
		Elapsed: time.Duration(math.Round(1e9 * min(max(s.figure("seconds", 0), 0), longest))),
		Step:    s.figure("step", 0),
	}
}
