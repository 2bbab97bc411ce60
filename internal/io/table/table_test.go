package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/internal/io/textio"
)

func load(text string, limit int64) (*Table, error) {
	source, err := NewSource(strings.NewReader(text), "t.csv", limit)
	if err != nil {
		return nil, err
	}
	t, err := Open(source)
	if err != nil {
		return nil, err
	}
	return t, t.Load()
}

func TestSpellingsOfOneTable(t *testing.T) {
	want := []float64{1.5, -2, 3, 4.25, 0.5, 6}
	for name, text := range map[string]string{
		"commas":          "1.5,-2\n3,4.25\n0.5,6",
		"padded":          " 1.5 , -2 \n3,\t4.25\n0.5,\u00a06\n",
		"semicolons":      "1,5;-2\n3;4,25\n0,5;6\n",
		"tabs":            "1.5\t-2\n3\t4.25\n0.5\t6\n",
		"tabs and commas": "1,5\t-2\n3\t4,25\n0,5\t6\n",
		"blanks":          "  1.5   -2\n3 \t4.25 \n.5 6.\n",
		"bars":            "1.5|-2\n3|4.25\n0.5|6\n",
		"quotes":          "\"1.5\",\"-2\"\n\"3\",\"4.25\"\n\"0.5\",\"6\"\n",
		"quoted commas":   "\"1,5\",-2\n3,\"4,25\"\n\"0,5\",6\n",
		"header":          "x,y\n1.5,-2\n3,4.25\n0.5,6\n",
		"two-line header": "\"x\nin m\",y\n1.5,-2\n3,4.25\n0.5,6\n",
		"titles":          "Survey\nYear,2024\nx,y\n1.5,-2\n3,4.25\n0.5,6\n",
		"padded title":    "Survey of 2024;\n;\n1,5;-2\n3;4,25\n0,5;6\n;\n",
		"units":           "x,y\n-,cm\n1.5,-2\n3,4.25\n0.5,6\n",
		"fenced":          "```csv\n1.5,-2\n3,4.25\n0.5,6\n```\n",
		"comments":        "# a\n1.5,-2 # b\n\n% c\n3,4.25\n// d\n0.5,6\n",
		"trailing":        "1.5,-2,\n3,4.25,,\n0.5,6\n",
		"empty column":    ",1.5,-2\n,3,4.25\n,0.5,6\n",
		"declared":        "sep=:\n1.5:-2\n3:4.25\n0.5:6\n",
		"windows":         "\ufeff1.5D0,−2\r\n3,4.25\r\n5e-1,+6\r\n",
		"pandas":          ",x,y\n0,1.5,-2\n1,3,4.25\n2,0.5,6\n",
		"ids":             "Id,x,y\n7,1.5,-2\n8,3,4.25\n9,0.5,6\n",
		"R":               "\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 3 4.25\n\"3\" 0.5 6\n",
	} {
		table, err := load(text, 0)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := table.Gather(table.OfKind(Number)...); !slices.Equal(got, want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	long := strings.Repeat("1,2\n", 2*sampleLines)
	for text, want := range map[string]string{
		"":                                "t.csv: the file holds no data",
		"x,y,r\n1,2,\n3,4,\n":             "t.csv:1: the header has 3 cells",
		"x,y\n":                           "no row of numbers",
		"1,2\n3\n4,5\n":                   "t.csv:2: the row has 1 cell",
		"1,2\n3,4,5\n4,5\n":               "t.csv:2: the row has 3 cells",
		"3\n1,2\n3,4\n4,5\n":              "t.csv:1: the row has 1 cell",
		"1,oops\n3,4\n4,5\n":              `t.csv:1: column 2: "oops"`,
		"oops,2\n3,4\n4,5\n":              `t.csv:1: column 1: "oops"`,
		"NA,NA\n3,4\n4,5\n":               `t.csv:1: column 1: "NA"`,
		"x,y\n1,2\n3,nan\n":               `t.csv:3: column 2 ("y"): "nan"`,
		"1,2\n#N/A,4\n5,6\n":              `t.csv:2: column 1: "#N/A"`,
		"1,2,3\n4,,6\n":                   "t.csv:2: column 2: the cell is empty",
		"1,2\n\"3,4\n5,6\n":               "t.csv:2: a quotation mark is not closed",
		"1,5;2\n1.234;3\n":                "t.csv:2: column 1: with \"1.234\", the numbers hold both",
		"1.234,5;2\n2.234,5;3\n":          "thousands",
		"\"1,234\",2\n\"5,678\",3\n":      "t.csv:1: the comma in \"1,234\" may mark",
		long + "x,y\n":                    `t.csv:401: column 1: "x"`,
		",1,2\n,3,4\n" + long + "1,2,3\n": "t.csv:1: the row has 3 cells",
	} {
		if _, err := load(text, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %s", text, err, want)
		}
	}
}

func TestColumnNumbersAsHeader(t *testing.T) {
	for text, rows := range map[string]int{
		"0,1\n1,0\n-1,0\n":                       3,
		"0,1,2\n0.5,1.5,2.5\n":                   2,
		"0,1\n" + strings.Repeat("0.5,1.0\n", 6): 6,
		"0,1,2,3,4,5,6,7\n1,1,1,1,1,1,1,1\n":     1,
		"1,2,3,4,5,6,7,8\n1,1,1,1,1,1,1,1\n":     2,
	} {
		if table, err := load(text, 0); err != nil || table.Rows != rows {
			t.Errorf("%q: got %+v, %v; want %d rows", text, table, err, rows)
		}
	}
}

func TestFind(t *testing.T) {
	table, err := load("a,B,b,\"c \"\"d\"\"\"\n1,2,3,x\n", 0)
	if err != nil {
		t.Fatal(err)
	}
	for key, want := range map[string]int{"A": 0, "b": 2, "2": 1, "last": 3, `c "d"`: 3, "5": -1, "0": -1, "e": -1} {
		if got, err := table.Find(key); (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("Find(%q) = %d, %v; want %d", key, got, err, want)
		}
	}
}

func TestMemoryLimit(t *testing.T) {
	if _, err := load(strings.Repeat("1,2\n", 100000), 1<<20); !errors.Is(err, textio.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func grid(rows int) string {
	var b strings.Builder
	for i := range rows {
		for j := range 20 {
			fmt.Fprintf(&b, "%v,", math.Sin(float64(20*i+j)))
		}
		b.WriteByte('\n')
	}
	return b.String()
}

func TestRowsBeyondTheSample(t *testing.T) {
	table, err := load(grid(5000), 0)
	if err != nil || table.Rows != 5000 {
		t.Fatal(table, err)
	}
	for i, v := range table.Gather(table.OfKind(Number)...) {
		if v != math.Sin(float64(i)) {
			t.Fatalf("value %d is %v", i, v)
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	text := grid(20000)
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := load(text, 0); err != nil {
			b.Fatal(err)
		}
	}
}
