package textio

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Error is a fault at a place in a file. It prints as "file:line: message".
type Error struct {
	File string
	Line int // from 1; 0 if the fault is of the whole file
	Err  error
}

// Errorf returns an *Error whose message is formatted as by fmt.Errorf.
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Err: fmt.Errorf(format, args...)}
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", Printable(e.File), e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", Printable(e.File), e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Printable returns name with control characters, direction overrides and
// invalid bytes spelled as Go escapes, so that a terminal shows it as one line
// of text.
func Printable(name string) string {
	var b strings.Builder
	done := 0
	for i := 0; i < len(name); {
		r, n := utf8.DecodeRuneInString(name[i:])
		if !unicode.IsGraphic(r) || r == utf8.RuneError && n == 1 {
			escaped := strconv.Quote(name[i : i+n])
			b.WriteString(name[done:i])
			b.WriteString(escaped[1 : len(escaped)-1])
			done = i + n
		}
		i += n
	}
	if done == 0 {
		return name
	}
	return b.String() + name[done:]
}

// Quote returns text in quotation marks for a message, cut short if it is long.
func Quote(text []byte) string {
	const most = 48
	if len(text) <= most {
		return strconv.Quote(string(text))
	}
	n := most
	for n > most-utf8.UTFMax && !utf8.RuneStart(text[n]) {
		n--
	}
	return strconv.Quote(string(text[:n]) + "...")
}
