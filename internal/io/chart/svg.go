package chart

import (
	"fmt"
	"image/color"
	"io"
	"unicode"
	"unicode/utf8"
)

// WriteSVG writes the chart as an SVG document.
func (c Chart) WriteSVG(w io.Writer) error {
	doc := svg(fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="sans-serif" font-size="%[3]d" stroke-linecap="round" stroke-linejoin="round">`+"\n"+
		`<rect width="%[1]d" height="%[2]d" fill="white"/>`+"\n", width, height, fontSize))
	c.draw(&doc)
	_, err := w.Write(append(doc, "</svg>\n"...))
	return err
}

// svg is a document in the making.
type svg []byte

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func (d *svg) line(points []Point, thickness float64, c color.RGBA) {
	*d = fmt.Appendf(*d, `<polyline fill="none" stroke="%s" stroke-width="%g" points="`, hex(c), thickness)
	for _, p := range points {
		*d = fmt.Appendf(*d, "%.1f,%.1f ", p.X, p.Y)
	}
	*d = append((*d)[:len(*d)-1], "\"/>\n"...)
}

func (d *svg) text(s string, baseline Point, a anchor) {
	*d = fmt.Appendf(*d, `<text x="%.1f" y="%.1f" fill="%s" text-anchor="%s">`,
		baseline.X, baseline.Y, hex(ink), [...]string{"start", "middle", "end"}[a])
	for _, r := range s {
		switch {
		case r == '<' || r == '>' || r == '&':
			*d = fmt.Appendf(*d, "&#%d;", r)
		case unicode.IsGraphic(r):
			*d = utf8.AppendRune(*d, r)
		default: // XML cannot hold most control characters, even escaped
			*d = utf8.AppendRune(*d, utf8.RuneError)
		}
	}
	*d = append(*d, "</text>\n"...)
}
