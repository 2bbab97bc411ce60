package parser

import (
	"fmt"
	"io"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/model"
)

// Options adjusts reading. Its zero value is ready to use.
type Options struct {
	// Format is the file's format. If it is zero, FormatOf tells it from the name.
	Format Format

	// Relax drops the integrality of variables, which is otherwise an error.
	Relax bool

	// MemoryLimit is how many bytes the problem may take; 0 means 8 GiB. The
	// limits on unpacked size, line length and declared sizes follow from it.
	MemoryLimit int64

	// Warn, if not nil, is told of anything that was read in one of several
	// possible ways, or passed over.
	Warn func(message string)
}

// ReadFile reads the problem in the named file.
func ReadFile(path string, o Options) (*model.Problem, error) {
	text, err := textio.Open(path, o.MemoryLimit)
	if err != nil {
		return nil, err
	}
	defer func() { _ = text.Close() }() // only read from
	return readText(text, o)
}

// Read reads a problem from r. Errors and warnings call the input name.
func Read(r io.Reader, name string, o Options) (*model.Problem, error) {
	text, err := textio.NewReader(r, name, o.MemoryLimit)
	if err != nil {
		return nil, err
	}
	return readText(text, o)
}

func readText(text *textio.Reader, o Options) (*model.Problem, error) {
	p, err := readFormat(text, o)
	if err != nil {
		return nil, text.Blame(err)
	}
	if o.Warn != nil {
		for _, note := range text.Notes() {
			o.Warn(textio.Errorf(text.Name(), 0, "%s", note).Error())
		}
	}
	return p, nil
}

func readFormat(text *textio.Reader, o Options) (*model.Problem, error) {
	o.MemoryLimit = textio.MemoryLimit(o.MemoryLimit)
	if o.Format == 0 {
		var err error
		if o.Format, err = FormatOf(text.Name()); err != nil {
			return nil, err
		}
	}
	switch o.Format {
	case TOML:
		return readTOML(text, text.Name(), o)
	case SDPA:
		return readSDPA(newLineSource(text, o))
	case CBF:
		return readCBF(newLineSource(text, o))
	case MPS:
		return readMPS(newLineSource(text, o))
	case LP:
		return readLP(newLineSource(text, o))
	}
	return nil, fmt.Errorf("unknown %v", o.Format)
}
