package textio

import (
	"errors"
	"fmt"
	"io"
)

// DefaultMemoryLimit is the memory limit, in bytes, that a limit of 0 stands for.
const DefaultMemoryLimit int64 = 8 << 30

// ErrTooLarge is wrapped by every error that a higher memory limit would lift.
var ErrTooLarge = errors.New("raise the memory limit to read it")

// maxExpansion is the greatest ratio of unpacked to packed size that is believed
// of a large file. Numeric text packs 3 to 30 times, and a repeated line several
// hundred times.
const maxExpansion = 100

// MemoryLimit returns limit, or DefaultMemoryLimit if limit is not positive.
func MemoryLimit(limit int64) int64 {
	if limit <= 0 {
		return DefaultMemoryLimit
	}
	return limit
}

// expansionGrace is the unpacked size up to which any expansion is allowed. A
// large file gets more, since it may open with millions of equal numbers, as the
// costs of a max-cut problem do.
func expansionGrace(limit, fileSize int64) int64 {
	least := max(limit/512, 16<<20)
	return min(max(least, 4*fileSize), 3*least)
}

// maxLine is the length of the longest line.
func maxLine(limit int64) int64 { return max(limit/32, 1<<20) }

// FormatBytes returns a size in binary units, such as "1.5 GiB".
func FormatBytes(n float64) string {
	units := [...]string{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	k := 0
	for ; n >= 1024 && k < len(units)-1; k++ {
		n /= 1024
	}
	return fmt.Sprintf("%.4g %s", n, units[k])
}

// counter counts the bytes read through it.
type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

// CheckHeld refuses gzip data of endless short lines, once what was made of them
// takes so many bytes. They fill memory long before their text reaches its limit.
func (s *Scanner) CheckHeld(held int64) error {
	if r := s.r; held > 2*expansionGrace(r.limit, r.fileSize) && r.unpacked/maxExpansion > r.stored.n {
		return s.Errorf("the gzip data unpacks to over %d times its size, and fills %s; unpack it first or %w",
			maxExpansion, FormatBytes(float64(held)), ErrTooLarge)
	}
	return nil
}

// checkSize refuses a text that has grown to too many bytes.
func (r *Reader) checkSize(unpacked int64) error {
	stored, limit := r.stored.n, r.limit
	if unpacked > limit {
		return fmt.Errorf("the text is larger than the memory limit of %s; %w", FormatBytes(float64(limit)), ErrTooLarge)
	}
	if grace := expansionGrace(limit, r.fileSize); unpacked > grace && unpacked/maxExpansion > stored {
		return fmt.Errorf("the gzip data unpacks to over %s and over %d times its size; unpack it first or %w",
			FormatBytes(float64(grace)), maxExpansion, ErrTooLarge)
	}
	return nil
}
