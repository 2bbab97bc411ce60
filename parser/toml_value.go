package parser

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/scsolve/scsolve/internal/io/expr"
)

// tomlTable is a decoded table whose keys are known keywords, in lower case.
type tomlTable map[string]any

// tomlFault is an error that remembers its key, so that the key's line can be found.
type tomlFault struct {
	key string
	err error
}

func (f *tomlFault) Error() string { return f.err.Error() }
func (f *tomlFault) Unwrap() error { return f.err }

// tomlKeyError places err, if there is one, at a key.
func tomlKeyError(key string, err error) error {
	if err == nil {
		return nil
	}
	return &tomlFault{key, fmt.Errorf("%s: %w", key, err)}
}

// newTOMLTable checks that value is a table with only the known keys, in any letter case.
func newTOMLTable(value any, known []string) (tomlTable, error) {
	raw, ok := value.(map[string]any)
	if !ok {
		return nil, fmt.Errorf("expected a table, found %s", tomlDescribe(value))
	}
	table := make(tomlTable, len(raw))
	for _, written := range slices.Sorted(maps.Keys(raw)) {
		key := strings.ToLower(written)
		switch {
		case !slices.Contains(known, key):
			return nil, &tomlFault{key, expr.Unknown("key", written, known)}
		case table.has(key):
			return nil, &tomlFault{key, fmt.Errorf("the key %q is given twice, in different letter case", key)}
		}
		table[key] = raw[written]
	}
	return table, nil
}

// newTOMLSection is newTOMLTable for a table under a header, into which TOML puts
// any key that its author meant for the whole file but wrote further down.
func newTOMLSection(value any, known ...string) (tomlTable, error) {
	table, err := newTOMLTable(value, known)
	if fault, ok := err.(*tomlFault); ok && (fault.key == "trace" || fault.key == "format_version") {
		fault.err = fmt.Errorf("the key %q belongs at the top of the file, above the first table", fault.key)
	}
	return table, err
}

// tomlName returns the name of a table that may be at fault, or "".
func tomlName(value any) string {
	raw, _ := value.(map[string]any)
	for _, key := range []string{"name", "Name", "NAME"} {
		if name, ok := raw[key].(string); ok {
			return name
		}
	}
	return ""
}

func (t tomlTable) has(key string) bool { return t[key] != nil }

// text returns the string under a key, or "" if the key is absent.
func (t tomlTable) text(key string) (string, error) {
	s, ok := t[key].(string)
	if !ok && t.has(key) {
		return "", tomlKeyError(key, fmt.Errorf("expected text in quotes, found %s", tomlDescribe(t[key])))
	}
	return s, nil
}

// flag returns the truth value under a key, or false if the key is absent.
func (t tomlTable) flag(key string) (bool, error) {
	b, ok := t[key].(bool)
	if !ok && t.has(key) {
		return false, tomlKeyError(key, fmt.Errorf("expected true or false, found %s", tomlDescribe(t[key])))
	}
	return b, nil
}

func (t tomlTable) listIfAuxiliary(positions *[]int, position int) error {
	auxiliary, err := t.flag("auxiliary")
	if auxiliary {
		*positions = append(*positions, position)
	}
	return err
}

// oneOf returns the only one of the keys that the table has.
func (t tomlTable) oneOf(keys ...string) (string, error) {
	i := slices.IndexFunc(keys, t.has)
	if i < 0 {
		return "", fmt.Errorf("it needs one of the keys %s", strings.Join(keys, ", "))
	}
	return keys[i], t.exclude(keys[i], keys[i+1:]...)
}

// exclude reports any of the keys, none of which goes with what is given.
func (t tomlTable) exclude(given string, keys ...string) error {
	if i := slices.IndexFunc(keys, t.has); i >= 0 {
		return tomlKeyError(keys[i], fmt.Errorf("it does not go with %s", given))
	}
	return nil
}

func tomlList(value any) ([]any, error) {
	switch v := value.(type) {
	case []any:
		return v, nil
	case []map[string]any:
		list := make([]any, len(v))
		for i := range v {
			list[i] = v[i]
		}
		return list, nil
	}
	return nil, fmt.Errorf("expected a list, found %s", tomlDescribe(value))
}

// tomlListOf reads a list of n items, which its error calls what.
func tomlListOf(value any, n int, what string) ([]any, error) {
	list, err := tomlList(value)
	if err != nil || len(list) != n {
		return nil, fmt.Errorf("expected a list of %d %s, found %s", n, what, tomlDescribe(value))
	}
	return list, nil
}

func tomlFinite(value any) (float64, error) {
	switch v := value.(type) {
	case int64:
		return float64(v), nil
	case float64:
		if math.Abs(v) <= math.MaxFloat64 {
			return v, nil
		}
	}
	return 0, fmt.Errorf("expected a finite number, found %s", tomlDescribe(value))
}

func tomlInt(value any) (int, error) {
	v, err := tomlFinite(value)
	switch {
	case err != nil || v != math.Trunc(v):
		return 0, fmt.Errorf("expected a whole number, found %s", tomlDescribe(value))
	case math.Abs(v) > math.MaxInt32:
		return 0, fmt.Errorf("%v is too large", value)
	}
	return int(v), nil
}

func tomlDescribe(value any) string {
	switch v := value.(type) {
	case nil:
		return "nothing"
	case string:
		return fmt.Sprintf("the text %q", expr.Shorten(v))
	case int64, float64, bool:
		return strings.ToLower(fmt.Sprint(v))
	case []any:
		return fmt.Sprintf("a list of %d", len(v))
	case []map[string]any:
		return "a list of tables"
	case map[string]any:
		return "a table"
	}
	return "a date or time"
}
