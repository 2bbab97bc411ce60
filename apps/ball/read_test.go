package ball

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/internal/io/textio"
)

func TestRead(t *testing.T) {
	for _, c := range []struct {
		text, key string
		radii     []float64
		notes     int
	}{
		{"1,2\n3,4.5\n", "", nil, 0},
		{"town;x;y\nZürich;1;2\nBern;3;4,5\n", "", nil, 1},
		{"1 2 7\n3 4.5 0\n", "last", []float64{7, 0}, 0},
		{"r,x,y\n7,1,2\n0,3,4.5\n", "R", []float64{7, 0}, 0},
		{"# x,Radius,y\n1,7,2\n3,0,4.5\n", "", []float64{7, 0}, 1},
	} {
		p, err := Read(strings.NewReader(c.text), "p", ReadOptions{RadiusColumn: c.key})
		if err != nil || p.Dim != 2 || !slices.Equal(p.Coords, []float64{1, 2, 3, 4.5}) || !slices.Equal(p.Radii, c.radii) || len(p.Notes) != c.notes {
			t.Errorf("%q: got %+v, %v", c.text, p, err)
		}
	}
}

func TestReadFaults(t *testing.T) {
	for text, want := range map[string]string{
		"x,radius\n1,2\n3,-4\n": `p:3: column 2 ("radius"): "-4" is negative`,
		"radius\n1\n2\n":        "no column holds coordinates",
		"1,2 km\n3,4 km\n":      "p:1:",
		"1,$2\n3,$4\n":          `p:1: column 2: "$2"`,
	} {
		if p, err := Read(strings.NewReader(text), "p", ReadOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %+v, %v; want %s", text, p, err, want)
		}
	}
}

// Whatever Read accepts is well formed, and whatever it refuses is refused by name.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{"title\n,x,radius\n0,2.5,1\n1,3,2\n", "sep=;\n1,5;1\n\"2\";-1\n", "# a b\n1 0 # c\n2.5 1\n", "\"a\nb\"\tc\n1\t2\t\n"} {
		f.Add(seed, "")
		f.Add(seed, "2")
	}
	f.Fuzz(func(t *testing.T, text, key string) {
		p, err := Read(strings.NewReader(text), "p", ReadOptions{RadiusColumn: key, MemoryLimit: 1 << 24})
		if placed := (*textio.Error)(nil); err != nil && !errors.As(err, &placed) {
			t.Fatalf("the error names no file: %v", err)
		} else if err != nil {
			return
		}
		if err := p.validate(); err != nil && !strings.Contains(err.Error(), "1e+300") {
			t.Fatal(err)
		}
	})
}
