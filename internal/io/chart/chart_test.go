package chart

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"
)

type document struct {
	Texts []string `xml:"text"`
	Lines []struct {
		Points string `xml:"points,attr"`
	} `xml:"polyline"`
}

func parseSVG(t *testing.T, c Chart) document {
	t.Helper()
	var out bytes.Buffer
	if err := c.WriteSVG(&out); err != nil {
		t.Fatal(err)
	}
	var doc document
	if err := xml.Unmarshal(out.Bytes(), &doc); err != nil {
		t.Fatal(err)
	}
	return doc
}

func TestTitleStaysText(t *testing.T) {
	doc := parseSVG(t, Chart{Title: "</text><b>é & \x1b\x00\xff]]>", Target: 1e-4})
	if want := "</text><b>é & \ufffd\ufffd\ufffd]]>"; doc.Texts[0] != want {
		t.Errorf("the title is %q, want %q", doc.Texts[0], want)
	}
}

func TestUndrawableFiguresAreLeftOut(t *testing.T) {
	doc := parseSVG(t, Chart{Target: 1, Series: []Series{
		{"residual", []Point{{1, 0}, {2, 5e-324}, {3, math.MaxFloat64}, {4, math.Inf(1)}, {5, -1}}},
		{"gap", []Point{{1, math.NaN()}}},
	}})
	for _, line := range doc.Lines {
		if strings.ContainsAny(line.Points, "NI-") {
			t.Errorf("a line leaves the picture: %s", line.Points)
		}
	}
	if !slices.Contains(doc.Texts, "residual") || slices.Contains(doc.Texts, "gap") {
		t.Errorf("the labels are %q", doc.Texts)
	}
}

func TestPNGPutsTheCurveInPlace(t *testing.T) {
	// The axis runs from 1e-4 to 1, so 1e-2 at round 5 of 10 is the centre.
	c := Chart{Target: 5e-4, Series: []Series{{"residual", []Point{{0, 0.1}, {10, 1e-3}}}}}
	var out bytes.Buffer
	if err := c.WritePNG(&out); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	x, y := (left+right)*density/2, (top+bottom)*density/2
	if got := color.RGBAModel.Convert(picture.At(x, y)); got != palette[0] {
		t.Errorf("the centre is %v, want %v", got, palette[0])
	}
	if got := color.RGBAModel.Convert(picture.At(x, y-20)); got == palette[0] {
		t.Error("the curve's colour lies off the curve")
	}
}
