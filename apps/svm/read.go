package svm

import (
	"io"

	"github.com/scsolve/scsolve/internal/io/table"
)

// ReadOptions steer Read. The zero value works.
type ReadOptions struct {
	// LabelColumn is a table's column of labels: a name in the header, a number
	// from 1, "first" or "last". If it is empty the column is found, or the error
	// says why it cannot be.
	LabelColumn string

	// For, if not nil, is the classifier that will predict the points. A table
	// must then have its features, and the labels may be absent.
	For *Classifier

	// MemoryLimit is in bytes; 0 means scsolve.DefaultMemoryLimit.
	MemoryLimit int64
}

// Read reads a LIBSVM file or a table, gzipped or not, and tells them apart by
// content. Errors call the file name, and give the line.
func Read(r io.Reader, name string, options ReadOptions) (*Data, error) {
	source, err := table.NewSource(r, name, options.MemoryLimit)
	if err != nil {
		return nil, err
	}
	d, err := readSource(source, options)
	if err != nil {
		return nil, source.Blame(err)
	}
	d.Notes = append(d.Notes, source.Notes()...)
	return d, nil
}

func readSource(source *table.Source, options ReadOptions) (*Data, error) {
	if !isLIBSVM(source.Sample) {
		return readTable(source, options)
	}
	if key := options.LabelColumn; key != "" && key != "1" && key != "first" {
		return nil, source.Errorf(0, "this is a LIBSVM file, whose labels come first; it has no column %q", key)
	}
	return readLIBSVM(source, options.For != nil)
}
