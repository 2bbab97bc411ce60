package textio

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
)

// ParseFloat reads a finite decimal number, correctly rounded. It takes a leading
// plus sign, Fortran's exponent letter D, and the Unicode minus sign. Its error
// quotes the text.
func ParseFloat(text []byte) (float64, error) {
	if v, ok := parseShort(text); ok {
		return v, nil
	}
	v, err := parseLong(text)
	if math.IsInf(v, 0) {
		return 0, fmt.Errorf("%s is not a finite number", Quote(text))
	}
	return v, err
}

// ParseLimit is like ParseFloat, but also takes "inf" and "infinity" with either
// sign and in any letter case, and reads a number that overflows as infinite.
func ParseLimit(text []byte) (float64, error) {
	if v, ok := parseShort(text); ok {
		return v, nil
	}
	return parseLong(text)
}

var powersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// parseShort reads a number whose digits and whose power of ten are both exact
// in a float64, so that one operation rounds it correctly.
func parseShort(text []byte) (float64, bool) {
	text, negative := cutSign(text)
	var digits uint64
	i, point := 0, -1
	for ; i < len(text); i++ {
		if d := text[i] - '0'; d <= 9 {
			digits = 10*digits + uint64(d)
		} else if text[i] == '.' && point < 0 {
			point = i
		} else {
			break
		}
	}
	count, exponent := i, 0
	if point >= 0 {
		count, exponent = i-1, point+1-i
	}
	if count == 0 || count > 19 {
		return 0, false
	}
	if i < len(text) {
		e, ok := parseDigits(text[i+1:])
		if letter := text[i] | 0x20; !ok || letter != 'e' && letter != 'd' {
			return 0, false
		}
		exponent += e
	}
	for digits >= 1<<53 && digits%10 == 0 {
		digits, exponent = digits/10, exponent+1
	}
	if digits >= 1<<53 || exponent < -22 || exponent > 22 {
		return 0, false
	}
	v := float64(digits)
	if exponent < 0 {
		v /= powersOfTen[-exponent]
	} else {
		v *= powersOfTen[exponent]
	}
	if negative {
		v = -v
	}
	return v, true
}

func parseLong(text []byte) (float64, error) {
	var store [32]byte
	plain := store[:0]
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == 'd' || c == 'D':
			plain = append(plain, 'e')
		case c == 'x' || c == 'X' || c == '_': // Go's syntax, which no data file means
			return 0, notNumber(text)
		case c >= 0x80 && bytes.HasPrefix(text[i:], []byte("−")):
			plain = append(plain, '-')
			i += len("−") - 1
		default:
			plain = append(plain, c)
		}
	}
	v, err := strconv.ParseFloat(string(plain), 64)
	if math.IsNaN(v) || err != nil && !errors.Is(err, strconv.ErrRange) {
		return 0, notNumber(text)
	}
	return v, nil
}

func notNumber(text []byte) error { return fmt.Errorf("%s is not a number", Quote(text)) }

func cutSign(text []byte) (rest []byte, negative bool) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		return text[1:], text[0] == '-'
	}
	return text, false
}

// parseDigits reads an optional sign and at most 18 digits.
func parseDigits(text []byte) (int, bool) {
	text, negative := cutSign(text)
	n := 0
	for _, c := range text {
		if c -= '0'; c > 9 {
			return 0, false
		}
		n = 10*n + int(c)
	}
	if negative {
		n = -n
	}
	return n, len(text) > 0 && len(text) <= 18
}

// ParseInt reads a whole number, which may be written as 3, +3, 3.0 or 3e0. Its
// error quotes the text.
func ParseInt(text []byte) (int, error) {
	if n, ok := parseDigits(text); ok {
		return n, nil
	}
	v, err := ParseFloat(text)
	if err != nil || v != math.Trunc(v) {
		return 0, fmt.Errorf("%s is not a whole number", Quote(text))
	}
	if math.Abs(v) >= 1<<53 {
		return 0, fmt.Errorf("%s is too large", Quote(text))
	}
	return int(v), nil
}
