package compare

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
	"github.com/scsolve/scsolve/parser"
)

// kind is a type of input, named by the extension of its files.
type kind string

const (
	sdpaFile   kind = ".dat-s"
	cbfFile    kind = ".cbf"
	mpsFile    kind = ".mps"
	lpFile     kind = ".lp"
	pointsFile kind = ".csv"
)

// instance is one problem of a comparison.
type instance struct {
	name      string
	kind      kind
	reference reference

	// write writes the input that all solvers get. A generator sets the reference
	// if it knows the answer.
	write func(w io.Writer, ref *reference) error
}

// instances lists the files, those in the folders, and the generated problems.
func (s *settings) instances() ([]instance, error) {
	references, err := readReferences(s.reference)
	if err != nil {
		return nil, err
	}
	var all []instance
	for _, path := range s.paths {
		files, err := problemFiles(path)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			k, _ := kindOf(file)
			name := unpackedName(file)
			all = append(all, instance{
				name:      strings.TrimSuffix(name, filepath.Ext(name)),
				kind:      k,
				reference: references.find(file),
				write:     func(w io.Writer, _ *reference) error { return unpack(w, file) },
			})
		}
	}
	for _, family := range s.families {
		in, err := generate(family, s.seed)
		if err != nil {
			return nil, fmt.Errorf("--generate %q: %w; %w", family, err, ErrUsage)
		}
		all = append(all, in)
	}
	seen := map[string]int{} // a name is the key of a result
	for k := range all {
		name := all[k].name
		if seen[name]++; seen[name] > 1 {
			all[k].name = fmt.Sprintf("%s (%d)", name, seen[name])
		}
	}
	return all, nil
}

func kindOf(path string) (kind, bool) {
	format, _ := parser.FormatOf(path) // no format has no kind
	k, ok := map[parser.Format]kind{parser.SDPA: sdpaFile, parser.CBF: cbfFile, parser.MPS: mpsFile, parser.LP: lpFile}[format]
	return k, ok
}

// problemFiles returns path itself, or the problems in it if it is a folder.
func problemFiles(path string) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		if _, ok := kindOf(path); !ok {
			return nil, textio.Errorf(path, 0, "not an SDPA, CBF, MPS or LP file")
		}
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, e := range entries {
		if _, ok := kindOf(e.Name()); ok && !e.IsDir() {
			files = append(files, filepath.Join(path, e.Name()))
		}
	}
	if len(files) == 0 {
		return nil, textio.Errorf(path, 0, "the folder has no SDPA, CBF, MPS or LP file")
	}
	return files, nil
}

// unpackedName returns a path's last element without ".gz".
func unpackedName(path string) string {
	name := filepath.Base(path)
	if ext := filepath.Ext(name); strings.EqualFold(ext, ".gz") {
		return strings.TrimSuffix(name, ext)
	}
	return name
}

func unpack(w io.Writer, path string) error {
	r, err := textio.Open(path, 0)
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }() // only read from
	_, err = io.Copy(w, r)
	return err
}
