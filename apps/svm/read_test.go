package svm

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/internal/io/textio"
)

func read(text string, options ReadOptions) (*Data, error) {
	return Read(strings.NewReader(text), "d", options)
}

func (d *Data) matrix() (rows [][]float64) {
	for _, p := range d.Points {
		row := make([]float64, d.Features())
		for k, v := range p.Value {
			row[p.feature(k, d.FirstIndex)] = v
		}
		rows = append(rows, row)
	}
	return rows
}

func TestSpellingsOfOneDataSet(t *testing.T) {
	points, labels := [][]float64{{0.5, 0}, {0, 0}, {2, -3.5}}, []string{"1", "-1", "1"}
	for name, text := range map[string]string{
		"LIBSVM":       "+1 1:0.5\n-1\n1.0 1:2 2:-3.5\n",
		"from zero":    "1 0:0.5\n-1\n1 0:2 1:-3.5\n",
		"SVMlight":     "# top\n1 qid:3 1:0.5 #a\n-1 2:0\n1\t2:-3.5  1:2 \r\n",
		"label last":   "0.5,0,1\n0,0,-1\n2,-3.5,+1\n",
		"label first":  "1,0.5,0\n-1,0,0\n1,2,-3.5\n",
		"label named":  "a;Class;b\n0,5;1;0\n0;-1;0\n2;1;-3,5\n",
		"label called": "a y b\n0.5 1 0\n0 -1 0\n2 1 -3.5\n",
	} {
		d, err := read(text, ReadOptions{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if !reflect.DeepEqual(d.matrix(), points) || !slices.Equal(d.Labels, labels) {
			t.Errorf("%s: got %v, %v", name, d.matrix(), d.Labels)
		}
	}
}

func TestLabelColumn(t *testing.T) {
	for _, c := range []struct{ text, key, want string }{
		{"Ann,1,a\nBo,2,b\nCy,3,a\n", "", "a b a"},
		{"1,cat,2\n3,dog,4\n", "", "cat dog"},
		{"-1,0,1\n1,1,0\n1,1,1\n", "", "-1 1 1"},
		{"0,0,1\n1,1,0\n1,1,1\n", "1", "0 1 1"},
		{"a,b,c\n0,5,1\n1,7,0\n", "B", "5 7"},
		{"x,y,z\n0.5,0,1\n1.5,1,0\n", "", "1 0"},
	} {
		d, err := read(c.text, ReadOptions{LabelColumn: c.key})
		if err != nil || strings.Join(d.Labels, " ") != c.want {
			t.Errorf("%q: got %+v, %v", c.text, d, err)
		}
	}
}

func TestReadFaults(t *testing.T) {
	for text, want := range map[string]string{
		"0,0,1\n1,1,0\n1,1,1\n":  "both column 1 and column 3",
		"0.1,0.2\n0.3,0.4\n":     "neither the first column nor the last",
		"a,1,x\nb,2,y\n":         "both column 1 and column 3 hold words",
		"1,a\n2,b\n3,?\n":        "d:3: column 2",
		"1 1:2\n1:3 2:4\n":       "d:2: the line has no label",
		"1 1:2 2:1\n-1 2:1 2:3":  "d:2: feature 2 is given twice",
		"1 1:2 2:1\n-1 -2:1":     "d:2: in \"-2:1\"",
		"1 1:2\n-1 3000000000:1": "d:2: in",
		"1 1:2\n-1 1:nan":        "d:2: feature 1",
		"1 1:2 2:3\n-1 1:1 7":    `d:2: "7" is not of the form`,
		"1,2 1:2 2:1\n3 1:1 2:1": "d:1: the label",
	} {
		if _, err := read(text, ReadOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	if _, err := read(strings.Repeat("1 1:1\n", 100000), ReadOptions{MemoryLimit: 1 << 20}); !errors.Is(err, textio.ErrTooLarge) {
		t.Errorf("past the memory limit: got %v", err)
	}
}

func TestReadToPredict(t *testing.T) {
	c := &Classifier{Weights: []float64{1, 0}, Positive: "1", Negative: "0", FirstIndex: 1, Names: []string{"a", "b"}}
	for text, labelled := range map[string]bool{
		"2,-1\n-2,1\n":             false,
		"b,a\n-1,2\n1,-2\n":        false,
		"b,k,a\n-1,1,2\n1,0,-2\n":  true,
		"2.5,-1,1\n-2,1,0\n":       true,
		"1:2 2:-1 9:5\n1:-2 2:1\n": false,
		"1 1:2 2:-1\n0 0:7 1:-2\n": true,
	} {
		d, err := read(text, ReadOptions{For: c})
		if err != nil || (d.Labels != nil) != labelled || c.Predict(d.Points[0]) != "1" || c.Predict(d.Points[1]) != "0" || c.Mistakes(d) != 0 {
			t.Errorf("%q: got %+v, %v", text, d, err)
		}
	}
	for _, text := range []string{"1,2,3,4\n", "a,c\n1,2\n", "1\n"} {
		if _, err := read(text, ReadOptions{For: c}); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

// Whatever Read accepts is well formed, and whatever it refuses is refused by name.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"+1 1:0.5 7:1\n-1 qid:1 0:2 # c\n", "title\nid,x,label\n1,2.5,a\n2,3,b\n", "sep=;\n1,5;1\n\"2\";-1\n", "# a b\n1 0\n2.5 1\n",
	} {
		f.Add(seed, "", false)
		f.Add(seed, "2", true)
	}
	f.Fuzz(func(t *testing.T, text, key string, predict bool) {
		options := ReadOptions{LabelColumn: key, MemoryLimit: 1 << 24}
		if predict {
			options.For = &Classifier{Weights: []float64{1}, Names: []string{"x"}}
		}
		d, err := read(text, options)
		if placed := (*textio.Error)(nil); err != nil && !errors.As(err, &placed) {
			t.Fatalf("the error names no file: %v", err)
		} else if err != nil {
			return
		}
		if predict && d.Labels == nil {
			d.Labels = make([]string, len(d.Points))
		}
		if err := d.validate(); err != nil && !strings.Contains(err.Error(), "of size at most") {
			t.Fatal(err)
		}
	})
}

func FuzzLoad(f *testing.F) {
	f.Add(`{"format_version":1,"weights":[1,2],"indices":[3,9],"first_index":1,"positive":"a","negative":"b"}`)
	f.Fuzz(func(t *testing.T, text string) {
		c, err := Load(strings.NewReader(text), "c", LoadOptions{})
		if err != nil {
			return
		}
		if got := c.Predict(Point{Index: []int32{0, 3}, Value: []float64{1, 1}}); got != c.Positive && got != c.Negative {
			t.Fatalf("predicted %q", got)
		}
	})
}
