package table

import (
	"bytes"
	"errors"
)

// blanks, as a separator, stands for any run of spaces and tabs.
const blanks = ' '

var (
	errOpenQuote  = errors.New("a quotation mark is not closed")
	errAfterQuote = errors.New("text follows a closing quotation mark")
)

// split cuts text into at most limit+1 trimmed cells, reusing the storage of
// dst, and drops a comment at the end. A quoted cell loses its outer quotation
// marks only, so text is not changed.
func split(dst [][]byte, text []byte, separator byte, limit int) ([][]byte, error) {
	dst = dst[:0]
	for more := true; more && len(dst) <= limit; {
		for len(text) > 0 && (text[0] == ' ' || text[0] == '\t' && separator != '\t') {
			text = text[1:]
		}
		if separator == blanks && (len(text) == 0 || isRemark(text)) {
			break
		}
		var cell []byte
		if len(text) > 0 && text[0] == '"' {
			end := closingQuote(text)
			if end < 0 {
				return dst, errOpenQuote
			}
			var tail []byte
			cell = text[1:end]
			if tail, text, more = cut(text[end+1:], separator); len(trim(tail)) > 0 {
				return dst, errAfterQuote
			}
		} else {
			cell, text, more = cut(text, separator)
		}
		dst = append(dst, trim(cell))
	}
	return dst, nil
}

// cut returns the text before the next separator or remark, and whether a cell follows.
func cut(text []byte, separator byte) (cell, rest []byte, more bool) {
	for i, c := range text {
		switch {
		case c == separator:
			return text[:i], text[i+1:], true
		case c > ' ':
		case c == '\t' && separator == blanks:
			return text[:i], text[i+1:], true
		case isRemark(text[i+1:]):
			return text[:i], nil, false
		}
	}
	return text, nil, false
}

// isRemark reports a comment after data. The blank tells it from a label such as "class #2".
func isRemark(text []byte) bool { return bytes.HasPrefix(text, []byte("# ")) }

// closingQuote returns the position of the mark that closes text[0], or -1.
func closingQuote(text []byte) int {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if i+1 == len(text) || text[i+1] != '"' {
			return i
		}
		i++
	}
	return -1
}

// cellText returns a cell as the user typed it.
func cellText(cell []byte) string {
	return string(bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`)))
}

// dropEmptyEnd removes the empty cells that trailing separators leave.
func dropEmptyEnd(cells [][]byte) [][]byte {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}
