package paper

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

var (
	blue     = color.NRGBA{R: 0, G: 102, B: 178, A: 255}
	paleBlue = color.NRGBA{R: 0, G: 102, B: 178, A: 50}
	orange   = color.NRGBA{R: 230, G: 120, B: 0, A: 255}
	grey     = color.NRGBA{R: 170, G: 170, B: 170, A: 255}
	black    = color.NRGBA{A: 255}
)

func newPanel(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Legend.Top, p.Legend.Left = true, true
	p.Legend.TextStyle.Font.Size = 10
	return p
}

// addLine draws a curve, and lists it in the legend if it has a name.
func addLine(p *plot.Plot, name string, points plotter.XYs, ink color.Color, width vg.Length) {
	line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: ink, Width: width}}
	p.Add(line)
	if name != "" {
		p.Legend.Add(name, line)
	}
}

func addDots(p *plot.Plot, points plotter.XYs, ink color.Color, radius vg.Length) {
	p.Add(&plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: ink, Radius: radius, Shape: draw.CircleGlyph{}}})
}

// circle returns a circle about the origin.
func circle(radius float64) plotter.XYs {
	points := make(plotter.XYs, 181)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(points)-1))
		points[i] = plotter.XY{X: radius * cos, Y: radius * sin}
	}
	return points
}

// save writes the panels, each of the given size, in full rows as a PNG file.
func (s *study) save(name string, panels []*plot.Plot, columns int, width, height vg.Length) error {
	const pad = 8
	rows := slices.Collect(slices.Chunk(panels, columns))
	canvas := vgimg.New(width*vg.Length(columns), height*vg.Length(len(rows)))
	tiles := draw.Tiles{Rows: len(rows), Cols: columns, PadX: pad, PadY: pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for i, row := range plot.Align(rows, tiles, draw.New(canvas)) {
		for j, tile := range row {
			rows[i][j].Draw(tile)
		}
	}
	var file bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestCompression}
	if err := encoder.Encode(&file, fewColors(canvas.Image())); err != nil {
		return err
	}
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(s.dir, name), file.Bytes(), 0o666)
}

// fewColors rounds an opaque picture to 16 levels a channel and keeps the 256
// commonest colours, which makes its file several times smaller.
func fewColors(picture image.Image) *image.Paletted {
	bounds := picture.Bounds()
	rounded := func(x, y int) color.RGBA {
		r, g, b, _ := picture.At(x, y).RGBA()
		return color.RGBA{R: uint8(r>>12) * 17, G: uint8(g>>12) * 17, B: uint8(b>>12) * 17, A: 255}
	}
	counts := map[color.RGBA]int{}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			counts[rounded(x, y)]++
		}
	}
	ranked := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	result := image.NewPaletted(bounds, nil)
	for _, c := range ranked[:min(len(ranked), 256)] {
		result.Palette = append(result.Palette, c)
	}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			result.Set(x, y, rounded(x, y))
		}
	}
	return result
}
