package maxcut

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/internal/io/textio"
)

func describe(g *Graph) string {
	text := fmt.Sprint(g.Nodes)
	for _, e := range g.Edges {
		text += fmt.Sprintf(" %s-%s:%g", g.Name(e.From), g.Name(e.To), e.Weight)
	}
	return text + strings.Repeat(" note", len(g.Notes))
}

var readable = map[string]string{
	"4 2\n1 2 1\n2 3 -1.5\n":                       "4 1-2:1 2-3:-1.5",
	"\ufeff# title\r\n3 2\r\n\r\n0 1 1\r\n1 2 2D0": "3 0-1:1 1-2:2",
	"4 2\n1 2\n2 3\n":                              "4 1-2:1 2-3:1 note",
	"1 2\n2 3\n3 1 # closes it\n":                  "3 1-2:1 2-3:1 3-1:1",
	"0\t1\n1\t3\n":                                 "4 0-1:1 1-3:1",
	"1.0e+00 2.0e+00 5.0e-01\n":                    "2 1-2:0.5",
	"10 9000000000\n10 7\n":                        "3 10-9000000000:1 10-7:1",
	"My own small graph\n1 2\n":                    "2 1-2:1 note",
	"La Paz\tOslo\n":                               "2 La Paz-Oslo:1",
	"Roads\nId,Weight,Source,Target,Kind\n7,2,a,b,\n8,3,b,c,dirt\n": "3 a-b:2 b-c:3 note",
	"Our roads\na\tb\n":                             "2 a-b:1 note",
	"\u00e9 b\ne\u0301 c\n":                         "3 é-b:1 é-c:1",
	"left,right\na,b\n":                             "4 left-right:1 a-b:1 note",
	"ann bob\nbob Ann\n":                            "3 ann-bob:1 bob-Ann:1 note",
	"caf\xe9 b\n":                                   "2 café-b:1 note",
	"```\n1 2\n```\n":                               "2 1-2:1",
	"a b\nb 3\n":                                    "3 a-b:1 b-3:1",
	"Source,Target\nZürich,New York\n":              "2 Zürich-New York:1",
	"left,right\n1,2\n":                             "2 1-2:1 note",
	"x;y;load\n1;2;0,5\n;;\n2;3;1,250\n":            "3 1-2:0.5 2-3:1.25 note",
	"1 2 0,5\n2 3 1\n":                              "3 1-2:0.5 2-3:1",
	"\"a, \"\"b\"\"\",c,2,\n":                       `2 a, "b"-c:2`,
	"New York\tSan Jose\nSan Jose\tLos Angeles\n":   "3 New York-San Jose:1 San Jose-Los Angeles:1",
	"Oslo\tRome\nRome\tSan Jose\nOslo\tLa Paz\n":    "4 Oslo-Rome:1 Rome-San Jose:1 Oslo-La Paz:1",
	"1 2 3\n2 1 3\n":                                "2 1-2:3 note",
	"1 2 3\n2 1 4\n":                                "2 1-2:3 2-1:4",
	marketReal + "% remark\n3 3 2\n2 1 4\n3 3 1\n":  "3 2-1:4 3-3:1",
	marketPattern + "2 2 2\n1 2\n2 1\n":             "2 1-2:1 note",
	strings.ToUpper(marketPattern) + "2 2 1\n1 2\n": "2 1-2:1",
}

const (
	marketReal    = "%%MatrixMarket matrix coordinate real symmetric\n"
	marketPattern = "%%MatrixMarket matrix coordinate pattern general\n"
)

var unreadable = map[string]string{
	"":                             "g: no graph",
	"source,target\n":              "g: no graph",
	"3 3\n1 2 1\n2 3 1\n":          "g:1: declares 3 edges, but 2 follow",
	"3 2\n1 2 1\n2 4 1\n":          "g:3: node 4 is past",
	"3 2\n0 2 1\n2 3 1\n":          "g:2: node 0 is outside",
	"3 1\n1 -2 1\n":                `g:2: node "-2" is not a number`,
	"1 2 1\n2 3 nan\n":             "g:2: weight",
	"1 2 nan\n2 3 1\n":             "g:1: weight",
	"1 2 1\n2 3 1,500\n":           "decimals or thousands",
	"1 2 1\n2 3 1\n3 4\n":          "g:3: 2 fields",
	"from,to\na,b,2\n":             "g:2: 3 fields under 2 titles",
	"from,to,weight\na,b,\n":       "g:2: weight",
	"1 2 \xe4\xe2\xe0\n":           "read as Windows-1252",
	"10000000 1\n1 2 1\n":          "g:1: 10000000 nodes are far too many",
	"1 2 3 4\n":                    "g:1: 4 fields",
	"a,b\n,c\n":                    "g:2: a node is missing",
	"\"a b\n":                      "g:1: a quotation mark",
	"1000000000 1\n1 2 1\n":        "g:1: a graph of 1000000000 nodes",
	marketReal:                     "want the matrix's size",
	marketReal + "2 3 1\n1 2 1\n":  "g:2: the matrix is 2 by 3",
	marketReal + "2 2 1\n1 3 1\n":  "g:3: node 3 is outside",
	marketReal + "2 2 2\n2 1 1\n":  "g:2: declares 2 entries, but 1 follow",
	marketPattern + "2 2 0\n1 2\n": "g:3: more than the 0 entries",
	"%%MatrixMarket matrix array real general\n": "coordinate form",
}

func TestRead(t *testing.T) {
	for text, want := range readable {
		if g, err := Read(strings.NewReader(text), "g", ReadOptions{}); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := describe(g); got != want {
			t.Errorf("%q: read %s, want %s", text, got, want)
		}
	}
	for text, want := range unreadable {
		if _, err := Read(strings.NewReader(text), "g", ReadOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", text, err, want)
		}
	}
}

func TestReadKeepsToTheMemoryLimit(t *testing.T) {
	if _, err := Read(strings.NewReader(strings.Repeat("1 2\n", 10_000)), "g", ReadOptions{MemoryLimit: 1 << 20}); !errors.Is(err, textio.ErrTooLarge) {
		t.Errorf("error %v", err)
	}
}

func TestReadStopsEndlessGzipLines(t *testing.T) {
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	if _, err := z.Write(bytes.Repeat([]byte("1 2\n"), 1<<20+1<<16)); err != nil || z.Close() != nil {
		t.Fatal(err)
	}
	if _, err := Read(&packed, "g", ReadOptions{}); !errors.Is(err, textio.ErrTooLarge) {
		t.Errorf("error %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for _, samples := range []map[string]string{readable, unreadable} {
		for text := range samples {
			f.Add([]byte(text))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		g, err := Read(bytes.NewReader(data), "g", ReadOptions{MemoryLimit: 1 << 20})
		if err != nil {
			if !errors.As(err, new(*textio.Error)) {
				t.Fatalf("%v names no place", err)
			}
			return
		}
		if err := g.check(); err != nil {
			if !strings.Contains(err.Error(), "weights") {
				t.Fatal(err)
			}
			return
		}
		if g.Names != nil && len(g.Names) != g.Nodes {
			t.Fatalf("%d names for %d nodes", len(g.Names), g.Nodes)
		}
		solve(t.Context(), t, g, Settings{MaxRounds: 5, Threads: 1})
	})
}
