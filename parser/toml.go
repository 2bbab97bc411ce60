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

// tomlVersion is the latest format_version that the reader knows.
const tomlVersion = 1

var tomlTopKeys = []string{"format_version", "name", "trace", "variable", "constraint", "objective"}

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
	if err := t.problem.Validate(); err != nil {
		return nil, textio.Errorf(name, 0, "%w", err)
	}
	return &t.problem, nil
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
	if err := t.each(top, "variable", t.variable); err != nil {
		return err
	}
	if err := t.checkNames(); err != nil {
		return err
	}
	t.scope = expr.NewScope(t.problem.Variables)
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
	case section == "objective":
		return textio.Errorf(t.file, line, "objective: %w", err)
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

func (t *tomlReader) objective(value any) error {
	if t.problem.Objective != nil {
		return errors.New("a problem has one objective at most")
	}
	table, err := newTOMLSection(value, "name", "sense", "terms", "expr", "constant")
	if err != nil {
		return err
	}
	var o model.Objective
	sense, err := table.text("sense")
	switch sense = strings.ToLower(strings.TrimSpace(sense)); {
	case err != nil:
		return err
	case sense == "max" || sense == "maximize" || sense == "maximise":
		o.Sense = model.Max
	case sense == "":
		return errors.New(`it needs sense = "min" or sense = "max"`)
	case sense != "min" && sense != "minimize" && sense != "minimise":
		return tomlKeyError("sense", expr.Unknown("sense", sense, []string{"min", "max"}))
	}
	form, err := table.oneOf("terms", "expr")
	if err != nil {
		return err
	}
	st, err := t.statement(table, form)
	if err != nil {
		return err
	}
	if st.Kind != expr.Bare {
		return tomlKeyError("expr", errors.New("an objective takes no relation"))
	}
	o.Terms, o.Constant = st.Terms, st.Constant
	if table.has("constant") {
		constant, err := tomlFinite(table["constant"])
		if err != nil {
			return tomlKeyError("constant", err)
		}
		o.Constant += constant
	}
	t.problem.Objective = &o
	return t.chargeTerms(o.Terms)
}
