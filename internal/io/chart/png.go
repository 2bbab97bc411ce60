package chart

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// density is the number of image pixels to a pixel of the layout.
const density = 2

// WritePNG writes the chart as a PNG image. Its font covers Latin, Greek and Cyrillic.
func (c Chart) WritePNG(w io.Writer) error {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: fontSize, DPI: 72 * density})
	if err != nil {
		return err
	}
	bounds := image.Rect(0, 0, width*density, height*density)
	r := raster{picture: image.NewRGBA(bounds), cover: image.NewAlpha(bounds), face: face}
	draw.Draw(r.picture, bounds, image.White, image.Point{}, draw.Src)
	c.draw(r)
	return png.Encode(w, r.picture)
}

type raster struct {
	picture *image.RGBA
	cover   *image.Alpha // how much of each pixel the current line covers; clear between lines
	face    font.Face
}

func (r raster) line(points []Point, thickness float64, c color.RGBA) {
	var touched image.Rectangle
	for i := 1; i < len(points); i++ {
		p, q := points[i-1], points[i]
		touched = touched.Union(r.segment(Point{p.X * density, p.Y * density}, Point{q.X * density, q.Y * density}, thickness*density/2))
	}
	draw.DrawMask(r.picture, touched, image.NewUniform(c), image.Point{}, r.cover, touched.Min, draw.Over)
	draw.Draw(r.cover, touched, image.Transparent, image.Point{}, draw.Src)
}

// segment covers the pixels within radius of the segment pq, and returns a box around them.
func (r raster) segment(p, q Point, radius float64) image.Rectangle {
	box := image.Rect(int(p.X), int(p.Y), int(q.X), int(q.Y)).Inset(-int(radius) - 2).Intersect(r.cover.Rect)
	dx, dy := q.X-p.X, q.Y-p.Y
	squaredLength := max(dx*dx+dy*dy, 1e-12)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			ux, uy := float64(x)+0.5-p.X, float64(y)+0.5-p.Y
			along := min(max((ux*dx+uy*dy)/squaredLength, 0), 1)
			share := min(max(radius+0.5-math.Hypot(ux-along*dx, uy-along*dy), 0), 1)
			pixel := &r.cover.Pix[r.cover.PixOffset(x, y)]
			*pixel = max(*pixel, uint8(255*share))
		}
	}
	return box
}

func (r raster) text(s string, baseline Point, a anchor) {
	pen := font.Drawer{Dst: r.picture, Src: image.NewUniform(ink), Face: r.face}
	pen.Dot = fixed.P(int(baseline.X*density), int(baseline.Y*density))
	pen.Dot.X -= pen.MeasureString(s) * fixed.Int26_6(a) / 2
	pen.DrawString(s)
}
