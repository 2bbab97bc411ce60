package textio

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"
)

// encoding is a Unicode encoding form.
type encoding struct {
	width int // bytes in a code unit
	order binary.ByteOrder
}

// detect tells the encoding from a text's first bytes. Without a byte-order
// mark, UTF-16 shows by the zero half of each ASCII character.
func detect(head []byte) encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")):
		return encoding{4, binary.LittleEndian}
	case bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return encoding{4, binary.BigEndian}
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return encoding{2, binary.LittleEndian}
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return encoding{2, binary.BigEndian}
	}
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch few := len(head) / 32; {
	case zeros[1] > few+4*zeros[0]:
		return encoding{2, binary.LittleEndian}
	case zeros[0] > few+4*zeros[1]:
		return encoding{2, binary.BigEndian}
	}
	return encoding{width: 1}
}

// decoder turns successive chunks of a file into clean UTF-8.
type decoder struct {
	encoding
	started bool
	afterCR bool // the last chunk ended in a carriage return
	buf     []byte
	guessed []byte // the first word that was not UTF-8, as decoded
}

// decode returns the text of the first used bytes of raw, leaving a character
// that the chunk cuts in two for the next call. It may overwrite raw[:used].
func (d *decoder) decode(raw []byte, last bool) (text []byte, used int) {
	if d.width == 1 {
		text, used = d.narrow(raw, last)
	} else {
		text, used = d.wide(raw, last)
	}
	for !d.started && bytes.HasPrefix(text, []byte("\ufeff")) {
		text = text[len("\ufeff"):]
	}
	d.started = true
	if last {
		text = bytes.TrimSuffix(text, []byte("\x1a")) // the end-of-file mark of DOS
	}
	return d.newlines(text), used
}

// narrow decodes UTF-8, reading any byte that does not fit it as Windows-1252,
// which extends Latin-1.
func (d *decoder) narrow(raw []byte, last bool) ([]byte, int) {
	for back := 1; !last && back < utf8.UTFMax && back <= len(raw); back++ {
		if i := len(raw) - back; utf8.RuneStart(raw[i]) {
			if !utf8.FullRune(raw[i:]) {
				raw = raw[:i]
			}
			break
		}
	}
	if utf8.Valid(raw) {
		return raw, len(raw)
	}
	d.buf = d.buf[:0]
	first := -1
	for i := 0; i < len(raw); {
		r, n := utf8.DecodeRune(raw[i:])
		if r == utf8.RuneError && n == 1 {
			r = windows1252(raw[i])
			if first < 0 {
				first = len(d.buf)
			}
		}
		d.buf = utf8.AppendRune(d.buf, r)
		i += n
	}
	if d.guessed == nil {
		d.guessed = bytes.Clone(wordAt(d.buf, first))
	}
	return d.buf, len(raw)
}

// wordAt returns the word of text that holds the byte at i.
func wordAt(text []byte, i int) []byte {
	const breaks = " \t\r\n,;\""
	word := text[bytes.LastIndexAny(text[:i], breaks)+1:]
	if end := bytes.IndexAny(word, breaks); end >= 0 {
		return word[:end]
	}
	return word
}

func windows1252(c byte) rune {
	if c < 0x80 || c >= 0xa0 {
		return rune(c)
	}
	return []rune("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ")[c-0x80]
}

// wide decodes UTF-16 or UTF-32.
func (d *decoder) wide(raw []byte, last bool) ([]byte, int) {
	d.buf = d.buf[:0]
	i := 0
	for ; i+d.width <= len(raw); i += d.width {
		if d.width == 4 {
			d.buf = utf8.AppendRune(d.buf, rune(d.order.Uint32(raw[i:])))
			continue
		}
		r := rune(d.order.Uint16(raw[i:]))
		if utf16.IsSurrogate(r) && i+4 <= len(raw) {
			if r = utf16.DecodeRune(r, rune(d.order.Uint16(raw[i+2:]))); r != utf8.RuneError {
				i += 2
			}
		} else if utf16.IsSurrogate(r) && !last {
			break
		}
		d.buf = utf8.AppendRune(d.buf, r)
	}
	if last && i < len(raw) {
		d.buf = utf8.AppendRune(d.buf, utf8.RuneError)
	}
	return d.buf, i
}

// newlines rewrites "\r\n" and "\r" as "\n", in place.
func (d *decoder) newlines(text []byte) []byte {
	if !d.afterCR && bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	out := text[:0]
	for _, c := range text {
		switch {
		case c == '\r':
			out = append(out, '\n')
		case c != '\n' || !d.afterCR:
			out = append(out, c)
		}
		d.afterCR = c == '\r'
	}
	return out
}
