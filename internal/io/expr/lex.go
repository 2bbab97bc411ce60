package expr

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// lexer steps through the text of one expression. It keeps the first error, after
// which the text seems to have ended, so that the parser need not check each step.
type lexer struct {
	text string
	at   int
	err  error
}

// end is what peek returns past the last character.
const end rune = -1

// failAt records an error at a byte offset.
func (l *lexer) failAt(at int, format string, args ...any) {
	if l.err != nil {
		return
	}
	where := "at the end"
	if at < len(l.text) {
		where = fmt.Sprintf("at character %d, %q", utf8.RuneCountInString(l.text[:at])+1, Shorten(l.text[at:]))
	}
	l.err = fmt.Errorf("%s: %w", where, fmt.Errorf(format, args...))
	l.at = len(l.text)
}

// peek skips white space and returns the next character, with the signs that
// word processors substitute read as the plain ones.
func (l *lexer) peek() rune {
	for l.err == nil && l.at < len(l.text) {
		r, width := utf8.DecodeRuneInString(l.text[l.at:])
		switch {
		case r == '−' || r == '–':
			return '-'
		case r == '×' || r == '·':
			return '*'
		case !unicode.IsSpace(r):
			return r
		}
		l.at += width
	}
	return end
}

// accept steps over the next character if it is r.
func (l *lexer) accept(r rune) bool {
	if l.peek() != r {
		return false
	}
	_, width := utf8.DecodeRuneInString(l.text[l.at:])
	l.at += width
	return true
}

func (l *lexer) expect(r rune) {
	if !l.accept(r) {
		l.unexpected(strconv.QuoteRune(r))
	}
}

func (l *lexer) unexpected(wanted string) {
	switch r := l.peek(); {
	case startsName(r) || r == '(':
		l.failAt(l.at, "expected %s; write a product with *", wanted)
	default:
		l.failAt(l.at, "expected %s", wanted)
	}
}

func isDigit(r rune) bool    { return '0' <= r && r <= '9' }
func isLetter(r rune) bool   { return r == '_' || unicode.IsLetter(r) }
func inName(r rune) bool     { return isLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) }
func startsName(r rune) bool { return isLetter(r) || r == '\'' }

// span steps over the characters that belong, and returns them.
func (l *lexer) span(belongs func(rune) bool) string {
	rest := l.text[l.at:]
	word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, belongs))]
	l.at += len(word)
	return word
}

// name reads a bare name, or one in single quotes, in which a quote is doubled.
func (l *lexer) name() string {
	if r := l.peek(); r != '\'' {
		if !isLetter(r) {
			l.failAt(l.at, "expected the name of a variable")
		}
		return l.span(inName)
	}
	start := l.at
	for strings.HasPrefix(l.text[l.at:], "'") {
		length := strings.IndexByte(l.text[l.at+1:], '\'')
		if length < 0 {
			l.failAt(start, "the quote is never closed")
			return ""
		}
		l.at += length + 2
	}
	return strings.ReplaceAll(l.text[start+1:l.at-1], "''", "'")
}

// function steps over a call's name, in any letter case, and its opening parenthesis.
// It returns "" and stays put if no call comes next.
func (l *lexer) function() string {
	if !isLetter(l.peek()) {
		return ""
	}
	start := l.at
	if word := l.span(inName); l.accept('(') {
		return strings.ToLower(word)
	}
	l.at = start
	return ""
}

// number reads an unsigned decimal number, whose exponent may be Fortran's D.
func (l *lexer) number() float64 {
	start := l.at
	digits := l.span(func(r rune) bool { return isDigit(r) || r == '.' })
	if rest := l.text[l.at:]; rest != "" && strings.IndexByte("eEdD", rest[0]) >= 0 {
		if power := strings.TrimLeft(rest[1:], "+-"); power != "" && isDigit(rune(power[0])) {
			l.at = len(l.text) - len(power)
			l.span(isDigit)
			digits += "e" + l.text[start+len(digits)+1:l.at]
		}
	}
	value, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		l.failAt(start, "not a finite number")
	}
	return value
}

func (l *lexer) index() int {
	l.peek()
	start := l.at
	i, err := strconv.Atoi(l.span(isDigit))
	if err != nil {
		l.failAt(start, "expected an index, a whole number from 0")
	}
	return i
}
