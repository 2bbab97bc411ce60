package ball

import (
	"fmt"
	"io"

	"github.com/scsolve/scsolve/internal/io/table"
)

// ReadOptions steer Read. The zero value works.
type ReadOptions struct {
	// RadiusColumn is the column of radii: a name in the header, a number from 1,
	// "first" or "last". If it is empty, a column named "radius" or "radii" serves.
	RadiusColumn string

	// MemoryLimit is in bytes; 0 means scsolve.DefaultMemoryLimit.
	MemoryLimit int64
}

// Read reads a table with one point in each row, gzipped or not. Errors call the
// file name, and give the line. Columns of words, such as the points' names, are
// skipped and listed in Notes.
func Read(r io.Reader, name string, options ReadOptions) (*Points, error) {
	source, err := table.NewSource(r, name, options.MemoryLimit)
	if err != nil {
		return nil, err
	}
	p, err := readTable(source, options)
	if err != nil {
		return nil, source.Blame(err)
	}
	p.Notes = append(p.Notes, source.Notes()...)
	return p, nil
}

func readTable(source *table.Source, options ReadOptions) (*Points, error) {
	t, err := table.Open(source)
	if err != nil {
		return nil, err
	}
	radii := -1
	if options.RadiusColumn != "" {
		if radii, err = t.Find(options.RadiusColumn); err != nil {
			return nil, err
		}
	} else if named := t.WithName("radius", "radii"); len(named) == 1 {
		radii = named[0]
		t.Notes = append(t.Notes, fmt.Sprintf("%s is taken as the radii", t.Describe(radii)))
	}
	if radii >= 0 {
		t.Columns[radii].Kind, t.Columns[radii].NonNegative = table.Number, true
	}
	t.SkipWords(radii)
	var coords []int
	for _, j := range t.OfKind(table.Number) {
		if j != radii {
			coords = append(coords, j)
		}
	}
	if len(coords) == 0 {
		return nil, source.Errorf(0, "no column holds coordinates")
	}
	if err := t.Load(); err != nil {
		return nil, err
	}
	p := &Points{Dim: len(coords), Coords: t.Gather(coords...), Notes: t.Notes}
	if radii >= 0 {
		p.Radii = t.Gather(radii)
	}
	return p, nil
}
