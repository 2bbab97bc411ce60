package parser

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/scsolve/scsolve/internal/io/textio"
)

// Format is a file format for problems. The zero value is none of them, and asks
// for the format to be told from the file's name.
type Format uint8

// The formats.
const (
	TOML Format = iota + 1 // .toml
	SDPA                   // .dat-s or .sdpa: the sparse SDPA format
	CBF                    // .cbf: the Conic Benchmark Format
	MPS                    // .mps or .qps: fixed or free MPS
	LP                     // .lp: the CPLEX LP format
)

// String returns the name that ParseFormat takes.
func (f Format) String() string {
	if f < TOML || f > LP {
		return fmt.Sprintf("format(%d)", uint8(f))
	}
	return [...]string{"toml", "sdpa", "cbf", "mps", "lp"}[f-TOML]
}

// ParseFormat returns the format with the given name or extension, in any letter
// case.
func ParseFormat(name string) (Format, error) {
	switch strings.TrimPrefix(strings.ToLower(name), ".") {
	case "toml":
		return TOML, nil
	case "sdpa", "dat-s":
		return SDPA, nil
	case "cbf":
		return CBF, nil
	case "mps", "qps":
		return MPS, nil
	case "lp":
		return LP, nil
	}
	return 0, fmt.Errorf("unknown format %q: the formats are toml, sdpa, cbf, mps (or qps) and lp", name)
}

// FormatOf returns the format that a path's extension stands for, in any letter
// case and with or without a final ".gz".
func FormatOf(path string) (Format, error) {
	_, ext := splitFileName(path)
	f, err := ParseFormat(ext)
	if err != nil {
		return 0, textio.Errorf(path, 0, "cannot tell the format: the name does not end in .toml, .dat-s, .cbf, .mps, .qps or .lp, with or without .gz")
	}
	return f, nil
}

// splitFileName cuts "dir/stem.ext.gz" into "stem" and ".ext".
func splitFileName(path string) (stem, ext string) {
	stem = filepath.Base(path)
	if ext = filepath.Ext(stem); strings.EqualFold(ext, ".gz") {
		stem = strings.TrimSuffix(stem, ext)
		ext = filepath.Ext(stem)
	}
	return strings.TrimSuffix(stem, ext), ext
}
