package chart

import (
	"image/color"
	"math"
	"strconv"
)

// Chart shows positive figures on a logarithmic axis against the round.
type Chart struct {
	Title  string // any text; it is never read as markup
	Series []Series
	Target float64 // positive; drawn as a line labelled eps
}

// Series is one named curve. Points whose Y is not finite and positive are left out.
type Series struct {
	Name   string
	Points []Point
}

// Point is a figure Y at the round X.
type Point struct{ X, Y float64 }

// The picture's size and the plotting area within it, in pixels.
const (
	width, height            = 720, 440
	left, right, top, bottom = 64, 690, 64, 388
	fontSize                 = 13
	maxTitle                 = 80 // characters
	maxDots                  = 60 // a series with more points is a bare line
)

var (
	ink     = color.RGBA{0x22, 0x22, 0x22, 0xff}
	faint   = color.RGBA{0xe2, 0xe2, 0xe2, 0xff}
	grey    = color.RGBA{0x77, 0x77, 0x77, 0xff}
	palette = [...]color.RGBA{{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}}
)

// anchor says which part of a text lies at its position.
type anchor uint8

const (
	start anchor = iota
	middle
	end
)

// canvas is an image format. Positions are in pixels from the top left corner.
type canvas interface {
	// line joins the points, with round corners and ends.
	line(points []Point, thickness float64, c color.RGBA)
	text(s string, baseline Point, a anchor)
}

// axes maps rounds from 0 to rounds, and figures from 10^low to 10^high, to the plotting area.
type axes struct{ rounds, low, high float64 }

func (a axes) x(round float64) float64 { return left + (right-left)*round/a.rounds }

func (a axes) y(exponent float64) float64 {
	return bottom - (bottom-top)*(exponent-a.low)/(a.high-a.low)
}

func drawable(p Point) bool { return p.Y > 0 && !math.IsInf(p.Y, 1) }

func (c Chart) axes() axes {
	a := axes{rounds: 1, low: math.Log10(c.Target), high: math.Log10(c.Target)}
	for _, s := range c.Series {
		for _, p := range s.Points {
			a.rounds = max(a.rounds, p.X)
			if drawable(p) {
				a.low, a.high = min(a.low, math.Log10(p.Y)), max(a.high, math.Log10(p.Y))
			}
		}
	}
	a.low, a.high = math.Floor(a.low-0.01), math.Ceil(a.high+0.01)
	return a
}

// tickStep returns the least of 1, 2, 5, 10, 20, ... that cuts span into at most parts pieces.
func tickStep(span, parts float64) float64 {
	for power := 1.0; ; power *= 10 {
		for _, digit := range [...]float64{1, 2, 5} {
			if digit*power*parts >= span {
				return digit * power
			}
		}
	}
}

func (a axes) draw(cv canvas) {
	step := tickStep(a.rounds, 8)
	for round := 0.0; round <= a.rounds; round += step {
		cv.line([]Point{{a.x(round), top}, {a.x(round), bottom}}, 1, faint)
		cv.text(strconv.Itoa(int(round)), Point{a.x(round), bottom + 19}, middle)
	}
	step = tickStep(a.high-a.low, 10)
	for e := math.Ceil(a.low/step) * step; e <= a.high; e += step {
		cv.line([]Point{{left, a.y(e)}, {right, a.y(e)}}, 1, faint)
		label := "1"
		if e != 0 {
			label = "1e" + strconv.Itoa(int(e))
		}
		cv.text(label, Point{left - 8, a.y(e) + 4}, end)
	}
	cv.line([]Point{{left, top}, {left, bottom}, {right, bottom}}, 1, ink)
	cv.text("round", Point{(left + right) / 2, bottom + 40}, middle)
}

func (c Chart) draw(cv canvas) {
	title := []rune(c.Title)
	if len(title) > maxTitle {
		title = append(title[:maxTitle-1], '…')
	}
	cv.text(string(title), Point{left, 24}, start)
	a := c.axes()
	a.draw(cv)

	keyAt := float64(left)
	key := func(name string, thickness float64, shade color.RGBA) {
		cv.line([]Point{{keyAt, 44}, {keyAt + 24, 44}}, thickness, shade)
		cv.text(name, Point{keyAt + 30, 48}, start)
		keyAt += 110
	}
	target := a.y(math.Log10(c.Target))
	cv.line([]Point{{left, target}, {right, target}}, 1.5, grey)
	for k, s := range c.Series {
		var path []Point
		for _, p := range s.Points {
			if drawable(p) {
				path = append(path, Point{a.x(p.X), a.y(math.Log10(p.Y))})
			}
		}
		if len(path) == 0 {
			continue
		}
		shade := palette[k%len(palette)]
		key(s.Name, 2, shade)
		cv.line(path, 2, shade)
		if len(path) <= maxDots {
			for _, p := range path {
				cv.line([]Point{p, p}, 5, shade)
			}
		}
	}
	key("eps", 1.5, grey)
}
