package maxcut

import (
	"bytes"
	"errors"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// separatorOf returns what parts the fields of line, or a space for any run of blanks.
func separatorOf(line []byte) byte {
	var seen [256]bool
	quoted := false
	for _, c := range line {
		quoted = quoted != (c == '"')
		seen[c] = seen[c] || !quoted
	}
	words := textio.Fields(nil, line)
	switch {
	case seen[';']:
		return ';'
	case seen['\t'] && !seen[' ']:
		return '\t'
	case seen[',']:
		// In "1 2 0,5" the comma is a decimal mark.
		if len(words) == 3 && !bytes.ContainsAny(words[0], `,"`) && isNumber(words[1]) {
			return ' '
		}
		return ','
	case seen['\t'] && (len(words) > 3 || !isNumber(words[len(words)-1])):
		return '\t'
	}
	return ' '
}

// split cuts line into trimmed fields, reusing dst and overwriting line. A
// field may be in double quotes, as in CSV. Empty fields at the end are dropped.
func split(dst [][]byte, line []byte, separator byte) ([][]byte, error) {
	dst = dst[:0]
	for line = trimBlanks(line, separator); len(line) > 0; line = trimBlanks(line, separator) {
		var field []byte
		if line[0] == '"' {
			var closed bool
			if field, line, closed = unquote(line); !closed {
				return nil, errors.New("a quotation mark is not closed")
			}
			line = bytes.TrimPrefix(trimBlanks(line, separator), []byte{separator})
		} else if line[0] == '#' && separator == ' ' {
			break
		} else if separator == ' ' {
			field, line = textio.Field(line)
		} else {
			field, line, _ = bytes.Cut(line, []byte{separator})
			field = bytes.TrimSpace(field)
		}
		dst = append(dst, field)
	}
	for len(dst) > 0 && len(dst[len(dst)-1]) == 0 {
		dst = dst[:len(dst)-1]
	}
	return dst, nil
}

func trimBlanks(line []byte, separator byte) []byte {
	for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && separator != '\t') {
		line = line[1:]
	}
	return line
}

// unquote returns the quoted field that starts line, in which "" stands for ".
func unquote(line []byte) (field, rest []byte, closed bool) {
	field = line[:0]
	for k := 1; k < len(line); k++ {
		if line[k] == '"' {
			if k++; k == len(line) || line[k] != '"' {
				return field, line[k:], true
			}
		}
		field = append(field, line[k])
	}
	return nil, nil, false
}

func isNumber(field []byte) bool {
	_, err := textio.ParseFloat(field)
	return err == nil
}

// parseWeight takes a decimal comma too, unless it might part thousands.
func parseWeight(field []byte, separator byte) (float64, error) {
	whole, fraction, found := bytes.Cut(field, []byte{','})
	if !found || bytes.ContainsAny(fraction, ",.") || bytes.ContainsRune(whole, '.') {
		return textio.ParseFloat(field)
	}
	if separator != ';' && len(fraction) == 3 && len(bytes.TrimLeft(whole, "+-0")) > 0 {
		return 0, errors.New("the comma in " + textio.Quote(field) + " may mark decimals or thousands; use a decimal point and no grouping")
	}
	return textio.ParseFloat(bytes.Join([][]byte{whole, fraction}, []byte{'.'}))
}

// nodeNumber reads 7, 7.0 or 7.0e+00. Anything else, 7e0 included, is a name.
func nodeNumber(field []byte) (number int, ok bool) {
	const mostDigits = 15
	for k, c := range field {
		if c == '.' && k > 0 {
			number, err := textio.ParseInt(field)
			return number, err == nil
		}
		if c < '0' || c > '9' || k == mostDigits {
			return 0, false
		}
		number = 10*number + int(c-'0')
	}
	return number, len(field) > 0
}
