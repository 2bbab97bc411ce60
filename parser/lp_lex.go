package parser

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// lpKind is the kind of a token. A mark that stands for itself, such as + or [, is
// its own kind.
type lpKind byte

const (
	lpEnd     lpKind = 0
	lpWord    lpKind = 'w' // a number, a name, a keyword, or a number joined to a name
	lpLabel   lpKind = 'l' // a name and its colon
	lpArrow   lpKind = 'a' // ->
	lpAtMost  lpKind = '<'
	lpAtLeast lpKind = '>'
	lpEqual   lpKind = '='
)

func (k lpKind) isSign() bool     { return k == '+' || k == '-' }
func (k lpKind) isRelation() bool { return k == lpAtMost || k == lpAtLeast || k == lpEqual }

// reversed returns the relation as seen from its other side.
func (k lpKind) reversed() lpKind {
	switch k {
	case lpAtMost:
		return lpAtLeast
	case lpAtLeast:
		return lpAtMost
	}
	return k
}

type lpToken struct {
	kind     lpKind
	text     []byte // a copy, which outlives its line
	line     int
	first    bool // on its line
	indented bool
}

// is reports whether the token is the word, in any letter case.
func (t *lpToken) is(word string) bool {
	return t.kind == lpWord && len(t.text) == len(word) && strings.EqualFold(string(t.text), word)
}

func (t *lpToken) isNumber() bool   { return t.kind == lpWord && numberLength(t.text) == len(t.text) }
func (t *lpToken) isInfinity() bool { return t.is("inf") || t.is("infinity") }

// continues reports whether the token stands on the line of the one before it.
func (t *lpToken) continues() bool { return t.kind != lpEnd && !t.first }

func (t *lpToken) String() string {
	switch t.kind {
	case lpEnd:
		return "the end of the file"
	case lpLabel:
		return "the label " + textio.Quote(t.text)
	}
	return textio.Quote(t.text)
}

// lpLexer cuts an LP file into tokens, and looks one ahead. What a word is depends
// on its place, since writers keep names such as 1E22 and end, so the reader decides.
type lpLexer struct {
	*lineSource
	token, next lpToken
	rest        []byte // of the current line
	finished    bool
}

func (x *lpLexer) advance() {
	x.token, x.next = x.next, x.token
	t := &x.next
	t.first = false
	text := trimBlanks(x.rest)
	for len(text) == 0 {
		if x.finished = x.finished || !x.Scan(); x.finished {
			t.kind, t.line, x.rest = lpEnd, x.Line(), nil
			return
		}
		x.rest = x.content(x.Bytes())
		text, t.first = trimBlanks(x.rest), true
	}
	spaced := len(text) < len(x.rest)
	t.line, t.indented = x.Line(), t.first && spaced
	length, used := 0, 0
	if t.first || spaced {
		length, used = labelLength(text)
	}
	if t.kind = lpLabel; used == 0 {
		t.kind, length = cutToken(text, x.token.kind)
		used = length
	}
	t.text, x.rest = append(t.text[:0], text[:length]...), text[used:]
}

// typography maps what a word processor makes of the format's marks back to them.
var typography = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u2264", "<=", "\u2265", ">=", "\u00a0", " ", "\u202f", " ")

// content returns a line without its comment.
func (x *lpLexer) content(line []byte) []byte {
	line, comment, _ := bytes.Cut(line, []byte(`\`))
	if bytes.HasPrefix(comment, []byte("* constant term = ")) {
		x.warnf(x.Line(), "GLPK has put the objective's constant in this comment, which is not read; add it to the objective to count it")
	}
	for _, c := range line {
		if c >= utf8.RuneSelf {
			return []byte(typography.Replace(string(line)))
		}
	}
	return line
}

// trimBlanks drops leading blanks and control characters, such as DOS's end mark.
func trimBlanks(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// labelLength returns the length of the label that text starts with, without and
// with its colon, or zeros. A label may hold signs, which a variable's name may not.
func labelLength(text []byte) (name, whole int) {
	for depth := 0; name < len(text) && text[name] > ' ' && (text[name] != ':' || depth > 0); name++ {
		switch text[name] {
		case '[':
			depth++
		case ']':
			depth--
		case '<', '>', '=':
			if depth <= 0 {
				return 0, 0
			}
		}
	}
	if rest := trimBlanks(text[name:]); len(rest) > 0 && rest[0] == ':' {
		return name, len(text) - len(rest) + 1
	}
	return 0, 0
}

// cutToken returns the kind and the length of the token that text starts with.
func cutToken(text []byte, previous lpKind) (lpKind, int) {
	switch string(text[:min(2, len(text))]) {
	case "<=", "=<":
		return lpAtMost, 2
	case ">=", "=>":
		return lpAtLeast, 2
	case "==":
		return lpEqual, 2
	case "->":
		return lpArrow, 2
	}
	if isMark(text[0]) || text[0] == '/' && previous == ']' {
		return lpKind(text[0]), 1
	}
	// Square brackets that touch a name are its subscript, as in x[1,-2].
	number := numberLength(text)
	n := number
	for depth := 0; n < len(text) && text[n] > ' '; n++ {
		switch c := text[n]; {
		case c == '[' && n > number:
			depth++
		case c == ']' && depth > 0:
			depth--
		case depth == 0 && isMark(c):
			return lpWord, n
		}
	}
	return lpWord, n
}

func isMark(c byte) bool {
	switch c {
	case '+', '-', '*', '^', '<', '>', '=', ':', '[', ']':
		return true
	}
	return false
}

// numberLength returns the length of the unsigned number that text starts with.
// Fortran's exponent is none here: 2d+1 is twice the variable d, plus 1.
func numberLength(text []byte) int {
	digitsFrom := func(i int) int {
		for i < len(text) && text[i]-'0' <= 9 {
			i++
		}
		return i
	}
	n := digitsFrom(0)
	if n < len(text) && text[n] == '.' {
		if n = digitsFrom(n + 1); n == 1 {
			return 0
		}
	}
	if n == 0 || n+1 >= len(text) || text[n]|0x20 != 'e' {
		return n
	}
	exponent := n + 1
	if lpKind(text[exponent]).isSign() {
		exponent++
	}
	if end := digitsFrom(exponent); end > exponent {
		return end
	}
	return n
}

// errorf returns an error at the current token, unless the text itself failed.
func (x *lpLexer) errorf(format string, args ...any) error {
	if err := x.Err(); err != nil && x.finished {
		return err
	}
	return textio.Errorf(x.Name(), x.token.line, format, args...)
}

func (x *lpLexer) expected(what string) error {
	return x.errorf("expected %s, found %v", what, &x.token)
}
