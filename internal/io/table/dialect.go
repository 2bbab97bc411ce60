package table

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// separators lists the candidates, the earlier winning a tie.
const separators = "\t;|, "

// declaredSeparator reads Excel's "sep=;" line.
func declaredSeparator(text []byte) (byte, bool) {
	text = bytes.TrimPrefix(bytes.TrimLeft(text, " "), []byte(`"`))
	if len(text) > 4 && bytes.EqualFold(text[:4], []byte("sep=")) && text[4] < 0x80 && text[4] != '"' {
		return text[4], true
	}
	return 0, false
}

// guessSeparator returns the separator under which the largest share of the
// cells are numbers. It judges by the later lines, which are clear of titles.
func guessSeparator(sample []Line) byte {
	best, bestShare := byte(blanks), -1.0
	var cells [][]byte
	for _, separator := range []byte(separators) {
		lines := sample[max(len(sample)/2, len(sample)-20):]
		cut, numbers, filled := 0, 0, 0
		for _, line := range lines {
			cells, _ = split(cells, line.Text, separator, 1000) // a fault is reported when the line is read
			if len(cells) > 1 {
				cut++
			}
			for _, cell := range cells {
				if len(cell) > 0 {
					filled++
				}
				if isNumber(cell) {
					numbers++
				}
			}
		}
		if share := float64(numbers) / float64(max(filled, 1)); 2*cut >= len(lines) && share > bestShare {
			best, bestShare = separator, share
		}
	}
	return best
}

// isNumber reports a number with either decimal mark.
func isNumber(cell []byte) bool {
	var d decimals
	_, err := d.parse(cell)
	return err == nil
}

// looksNumeric reports a cell that is meant as a number, readable or not, such
// as "1.234,5", "12%" or "$3".
func looksNumeric(cell []byte) bool {
	cell = bytes.TrimLeft(cell, "+-−(.,'$€£ \u00a0")
	return len(cell) > 0 && cell[0]-'0' <= 9
}

// isMissing reports the usual spellings of a value that is absent or not finite.
func isMissing(cell []byte) bool {
	switch strings.ToLower(string(cell[:min(len(cell), 10)])) {
	case "", "?", "-", "na", "n/a", "nan", "-nan", "null", "inf", "+inf", "-inf", "infinity", "-infinity":
		return true
	}
	return len(cell) > 1 && cell[0] == '#' && !isComment(cell)
}

// decimals reads numbers, and holds a file to one decimal mark. With two, one of
// them may be grouping thousands.
type decimals struct {
	point, comma bool // which mark has been met
	certain      bool // a comma has been met that cannot be grouping thousands
	grouped      []byte
	groupedLine  int // the line of grouped, the first number that may be either
	line         int // the current line
	scratch      []byte
}

func (d *decimals) parse(cell []byte) (float64, error) {
	v, err := 0.0, error(nil)
	switch at := bytes.IndexByte(cell, ','); {
	case at < 0:
		v, err = textio.ParseFloat(cell)
		d.point = d.point || bytes.IndexByte(cell, '.') >= 0
	case at+1 == len(cell):
		err = fmt.Errorf("%s is not a number", textio.Quote(cell))
	default:
		d.scratch = append(d.scratch[:0], cell...)
		d.scratch[at] = '.'
		if v, err = textio.ParseFloat(d.scratch); err != nil {
			return 0, fmt.Errorf("%s is not a number; write numbers without thousands separators", textio.Quote(cell))
		}
		d.comma = true
		d.certain = d.certain || !mayGroupThousands(cell, at)
		if !d.certain && d.grouped == nil {
			d.grouped, d.groupedLine = bytes.Clone(cell), d.line
		}
	}
	if err == nil && d.point && d.comma {
		err = fmt.Errorf("with %s, %w", textio.Quote(cell), errTwoMarks)
	}
	return v, err
}

var errTwoMarks = errors.New("the numbers hold both points and commas; use one decimal mark and no thousands separators")

// mayGroupThousands reports a number such as 12,345, whose comma is at cell[at].
func mayGroupThousands(cell []byte, at int) bool {
	whole := bytes.TrimLeft(cell[:at], "+-−")
	return len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' &&
		len(cell) == at+4 && len(bytes.Trim(cell[at+1:], "0123456789")) == 0
}
