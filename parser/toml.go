package parser

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/scsolve/scsolve/internal/io/expr"
	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// tomlVersion is the latest format_version that the reader knows. Version 2 added
// data, functions, and the terms beyond linear ones.
const tomlVersion = 2

var tomlTopKeys = []string{"format_version", "name", "trace", "data", "variable", "constraint", "objective"}

// tomlReader turns a decoded TOML document into a problem.
type tomlReader struct {
	file    string
	lines   tomlLines
	memory  tomlMemory
	problem model.Problem
	scope   *expr.Scope
}

func readTOML(r io.Reader, name string, o Options) (*model.Problem, error) {
	t := tomlReader{file: name, memory: tomlMemory{limit: float64(textio.MemoryLimit(o.MemoryLimit))}}
	document, err := t.decode(r)
	if err != nil {
		return nil, err
	}
	if err := t.read(document); err != nil {
		return nil, err
	}
	expandTOML(&t.problem)
	// A file's problem is its fields alone, whichever way its rows were spelled.
	b := &t.problem
	p := &model.Problem{
		Name: b.Name, Variables: b.Variables, Rows: b.Rows, ConeConstraints: b.ConeConstraints, Trace: b.Trace,
		Objective: b.Objective, Quadratic: b.Quadratic, Outer: b.Outer, Entropy: b.Entropy, Auxiliary: b.Auxiliary,
	}
	if err := p.Validate(); err != nil {
		return nil, textio.Errorf(name, 0, "%w", err)
	}
	return p, nil
}

// mistake returns what the builder has found wrong with the key just read.
func (t *tomlReader) mistake(key string) error {
	return tomlKeyError(key, errors.Unwrap(t.problem.Err())) // without the builder's word for the place
}

func (t *tomlReader) decode(r io.Reader) (map[string]any, error) {
	var text strings.Builder
	if _, err := io.Copy(&text, io.LimitReader(r, int64(t.memory.limit/tomlBytesPerByte)+1)); err != nil {
		return nil, err
	}
	if err := t.memory.charge(text.Len(), tomlBytesPerByte); err != nil {
		return nil, textio.Errorf(t.file, 0, "%w", err)
	}
	var err error
	if t.lines, err = surveyTOML(text.String(), t.file); err != nil {
		return nil, err
	}
	var document map[string]any
	if _, err := toml.Decode(text.String(), &document); err != nil {
		if syntax, ok := errors.AsType[toml.ParseError](err); ok {
			return nil, textio.Errorf(t.file, syntax.Position.Line, "not valid TOML: %s", tomlMessage(syntax.Message))
		}
		return nil, textio.Errorf(t.file, 0, "%w", err)
	}
	return document, nil
}

// tomlMessage tames a message of the decoder, which quotes any length of the file.
func tomlMessage(message string) string {
	const most = 200
	if len(message) > most {
		message = strings.ToValidUTF8(message[:most], "") + "..."
	}
	return textio.Printable(message)
}

func (t *tomlReader) read(document map[string]any) error {
	// The version comes first, since a later format may have keys that this one lacks.
	for key, value := range document {
		if strings.EqualFold(key, "format_version") {
			if err := checkTOMLVersion(value); err != nil {
				return t.errorAt("", 0, "", tomlKeyError("format_version", err))
			}
		}
	}
	top, err := newTOMLTable(document, tomlTopKeys)
	if err == nil {
		t.problem.Name, err = top.text("name")
	}
	if err != nil {
		return t.errorAt("", 0, "", err)
	}
	t.scope = expr.NewScope(&t.problem, func(terms float64) error { return t.memory.charge(1, terms*tomlBytesPerTerm) })
	if err := t.each(top, "variable", t.variable); err != nil {
		return err
	}
	if len(t.problem.Variables) == 0 {
		return textio.Errorf(t.file, 0, "the problem has no variables; declare each under [[variable]]")
	}
	if err := t.each(top, "data", t.data); err != nil {
		return err
	}
	if err := t.each(top, "constraint", t.constraint); err != nil {
		return err
	}
	if err := t.each(top, "objective", t.objective); err != nil {
		return err
	}
	if err := t.trace(top["trace"]); err != nil {
		return t.errorAt("", 0, "", tomlKeyError("trace", err))
	}
	return nil
}

func checkTOMLVersion(value any) error {
	version, err := tomlInt(value)
	switch {
	case err != nil:
		return err
	case version > tomlVersion:
		return fmt.Errorf("the file has version %d, and this scsolve reads up to version %d; use a newer scsolve", version, tomlVersion)
	case version < 1:
		return fmt.Errorf("versions start at 1, not %d", version)
	}
	return nil
}

// each calls read on every table of a section, and gives an error its place.
func (t *tomlReader) each(top tomlTable, section string, read func(any) error) error {
	if !top.has(section) {
		return nil
	}
	tables, err := tomlList(top[section])
	if err != nil {
		tables = []any{top[section]}
	}
	for k, table := range tables {
		if err := read(table); err != nil {
			return t.errorAt(section, k, tomlName(table), err)
		}
	}
	return nil
}

// errorAt names the k-th table of a section, and the line of the key at fault or else of the table.
func (t *tomlReader) errorAt(section string, k int, name string, err error) error {
	key := ""
	if fault, ok := errors.AsType[*tomlFault](err); ok {
		key = fault.key
	}
	line := t.lines.find(section, k, key)
	switch {
	case section == "":
		return textio.Errorf(t.file, line, "%w", err)
	case section == "objective" || section == "data":
		return textio.Errorf(t.file, line, "%s: %w", section, err)
	case name == "":
		return textio.Errorf(t.file, line, "%s %d: %w", section, k+1, err)
	}
	return textio.Errorf(t.file, line, "%s %d (%q): %w", section, k+1, expr.Shorten(name), err)
}

func (t *tomlReader) trace(value any) error {
	p := &t.problem
	kind := model.FixedTrace
	switch v := value.(type) {
	case nil:
		switch {
		case !slices.ContainsFunc(p.Variables, func(v model.Variable) bool { return v.Cone != model.Free }):
			return nil
		case p.Objective != nil:
			return errors.New(`a problem with an objective must state it, above the first table: ` +
				`trace = "free" for no limit on the size of the variables, or trace = 1 to fix their summed trace`)
		}
		value = 1.0
	case string:
		if !strings.EqualFold(strings.TrimSpace(v), "free") {
			return fmt.Errorf(`expected a number, { max = number } or "free", found %s`, tomlDescribe(v))
		}
		return nil
	case map[string]any:
		table, err := newTOMLTable(v, []string{"max"})
		if err != nil {
			return err
		}
		kind, value = model.CappedTrace, table["max"]
	}
	limit, err := tomlFinite(value)
	if err == nil && limit <= 0 {
		err = fmt.Errorf("%v is not positive", limit)
	}
	p.Trace = model.Trace{Kind: kind, Value: limit}
	return err
}
