package solution

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"iter"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// jsonValue is the text of one value in a document that is known to be valid. Walking
// it copies nothing, which matters for millions of numbers, and keeps the place for errors.
type jsonValue struct {
	text []byte
	at   int // offset in the document
}

// jsonFault is an error at an offset in the document.
type jsonFault struct {
	at  int
	err error
}

func (f *jsonFault) Error() string { return f.err.Error() }

func (v jsonValue) errorf(format string, args ...any) error {
	return &jsonFault{v.at, fmt.Errorf(format, args...)}
}

func parseJSON(document []byte) (jsonValue, error) {
	if !json.Valid(document) {
		fault := &jsonFault{err: json.Unmarshal(document, new(struct{}))}
		if syntax, ok := errors.AsType[*json.SyntaxError](fault.err); ok {
			fault.at = max(int(syntax.Offset)-1, 0)
		}
		return jsonValue{}, fmt.Errorf("not valid JSON: %w", fault)
	}
	text := bytes.TrimLeft(document, " \t\r\n")
	return jsonValue{text: text[:jsonLength(text)], at: len(document) - len(text)}, nil
}

func isJSONSeparator(c byte) bool { return c <= ' ' || c == ',' || c == ':' }

// jsonLength returns the length of the value with which text starts.
func jsonLength(text []byte) int {
	depth := 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			for i++; text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			if depth--; depth < 0 {
				return i
			}
		case depth == 0 && isJSONSeparator(c):
			return i
		}
	}
	return len(text)
}

func (v jsonValue) absent() bool       { return v.text == nil || v.is('n') }
func (v jsonValue) is(first byte) bool { return len(v.text) > 0 && v.text[0] == first }

// items yields the items of a list, or the keys and values of an object in turn.
func (v jsonValue) items() iter.Seq[jsonValue] {
	return func(yield func(jsonValue) bool) {
		for i := 1; i < len(v.text)-1; {
			if isJSONSeparator(v.text[i]) {
				i++
				continue
			}
			n := jsonLength(v.text[i:])
			if !yield(jsonValue{v.text[i : i+n], v.at + i}) {
				return
			}
			i += n
		}
	}
}

// members yields the keys and values of an object.
func (v jsonValue) members() iter.Seq2[string, jsonValue] {
	return func(yield func(string, jsonValue) bool) {
		key, isKey := "", true
		for item := range v.items() {
			if isKey {
				key, _ = item.string() // a valid document's keys are strings
			} else if !yield(key, item) {
				return
			}
			isKey = !isKey
		}
	}
}

// member returns the value under a key, which is absent if v is no object or lacks the key.
func (v jsonValue) member(key string) jsonValue {
	if v.is('{') {
		for k, value := range v.members() {
			if k == key {
				return value
			}
		}
	}
	return jsonValue{at: v.at}
}

// list returns the items of a list that must have n, which its error calls what.
func (v jsonValue) list(n int, what string) ([]jsonValue, error) {
	if !v.is('[') {
		return nil, v.errorf("expected a list of %d %s, found %s", n, what, textio.Quote(v.text))
	}
	var items []jsonValue
	count := 0
	for item := range v.items() {
		if count++; count <= n {
			items = append(items, item)
		}
	}
	if count != n {
		return nil, v.errorf("there are %d %s, but the problem has %d", count, what, n)
	}
	return items, nil
}

func (v jsonValue) string() (s string, err error) {
	if json.Unmarshal(v.text, &s) != nil {
		return "", v.errorf("expected text, found %s", textio.Quote(v.text))
	}
	return s, nil
}

func (v jsonValue) number() (float64, error) {
	x, err := textio.ParseFloat(v.text)
	if err != nil {
		return 0, v.errorf("%w", err)
	}
	return x, nil
}

// appendNumbers appends a list of n numbers, or of any length if n is negative.
func (v jsonValue) appendNumbers(dst []float64, n int) ([]float64, error) {
	if !v.is('[') {
		return nil, v.errorf("expected a list of numbers, found %s", textio.Quote(v.text))
	}
	before := len(dst)
	for item := range v.items() {
		x, err := item.number()
		if err != nil {
			return nil, err
		}
		dst = append(dst, x)
	}
	if found := len(dst) - before; n >= 0 && found != n {
		return nil, v.errorf("there are %d numbers where %d belong", found, n)
	}
	return dst, nil
}
