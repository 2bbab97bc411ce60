package textio

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"
)

func pack(t testing.TB, data []byte) []byte {
	t.Helper()
	var b bytes.Buffer
	z, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	if _, err := z.Write(data); errors.Join(err, z.Close()) != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func wide(text string, order binary.AppendByteOrder, width int) (out []byte) {
	if width == 4 {
		for _, r := range text {
			out = order.AppendUint32(out, uint32(r))
		}
		return out
	}
	for _, u := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, u)
	}
	return out
}

func readAll(src io.Reader, limit int64) (string, error) {
	r, err := NewReader(src, "in", limit)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	return string(text), err
}

// The shifts move each character and line ending across the edge of a chunk.
func TestEncodingsGiveTheSameText(t *testing.T) {
	for shift := range 12 {
		want := strings.Repeat(" ", shift) + strings.Repeat("é€😀x\n", 6000)
		dos := strings.ReplaceAll(want, "\n", "\r\n")
		for name, data := range map[string][]byte{
			"plain":         []byte(want),
			"mark":          []byte("\ufeff" + want),
			"DOS":           []byte(dos + "\x1a"),
			"CR":            []byte(strings.ReplaceAll(want, "\n", "\r")),
			"UTF-16LE":      wide("\ufeff"+dos, binary.LittleEndian, 2),
			"UTF-16BE":      wide("\ufeff"+want, binary.BigEndian, 2),
			"bare UTF-16LE": wide(strings.ReplaceAll(want, "😀", "😁"), binary.LittleEndian, 2),
			"bare UTF-16BE": wide(strings.ReplaceAll(dos, "😀", "😁"), binary.BigEndian, 2),
			"UTF-32LE":      wide("\ufeff"+want, binary.LittleEndian, 4),
			"UTF-32BE":      wide("\ufeff"+want, binary.BigEndian, 4),
			"gzip":          pack(t, wide("\ufeff"+dos, binary.LittleEndian, 2)),
			"two members":   append(pack(t, []byte(want[:1001])), pack(t, []byte(want[1001:]))...),
		} {
			got, err := readAll(iotest.HalfReader(bytes.NewReader(data)), 0)
			if err != nil || strings.ReplaceAll(got, "😁", "😀") != want {
				t.Errorf("%s, shift %d: the text differs, error %v", name, shift, err)
			}
		}
	}
}

func TestLatin1(t *testing.T) {
	if got, err := readAll(strings.NewReader("Gr\xf6\xdfe \x80\x9f é caf\xe9"), 0); got != "Größe €Ÿ é café" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestUnreadableInput(t *testing.T) {
	packed := pack(t, bytes.Repeat([]byte("1 2 3\n"), 1000))
	damaged := slices.Clone(packed)
	damaged[len(damaged)-6]++
	for want, data := range map[string][]byte{
		"in: cannot read the gzip data: unexpected EOF":         packed[:len(packed)/2],
		"in: cannot read the gzip data: gzip: invalid checksum": damaged,
		"packed twice": pack(t, packed),
		"zip archive":  []byte("PK\x03\x04...."),
		"NUL bytes":    make([]byte, 100),
	} {
		if _, err := readAll(bytes.NewReader(data), 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	missing := filepath.Join(t.TempDir(), "missing")
	if _, err := Open(missing, 0); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), "missing") != 1 {
		t.Errorf("a missing file gives %v", err)
	}
	if _, err := Open(t.TempDir(), 0); err == nil {
		t.Error("a folder was opened")
	}
}

// count returns how many bytes of text come before the end or an error.
func count(t *testing.T, data []byte, limit int64) (int64, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	r, err := Open(path, limit)
	if err != nil {
		t.Fatal(err)
	}
	n, err := io.Copy(io.Discard, r)
	return n, errors.Join(err, r.Close())
}

func TestExpansionLimit(t *testing.T) {
	for _, unit := range []string{" ", "\n", "* a comment\n", "1 1 1 1 1.0\n"} {
		bomb := bytes.Repeat(pack(t, bytes.Repeat([]byte(unit), 1<<20/len(unit))), 500)
		if n, err := count(t, bomb, 0); !errors.Is(err, ErrTooLarge) || n > 48<<20 {
			t.Errorf("%q: read %d bytes, error %v", unit, n, err)
		}
	}

	ones := bytes.Repeat(pack(t, bytes.Repeat([]byte("1.0 "), 1<<18)), 20)
	if n, err := count(t, ones, 16<<30); n != 20<<20 || err != nil {
		t.Errorf("under a raised limit: read %d bytes, error %v", n, err)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	var numbers []byte
	for len(numbers) < 1<<20 {
		numbers = fmt.Appendln(numbers, rng.Uint64())
	}
	honest := append(ones, bytes.Repeat(pack(t, numbers), 12)...)
	if n, err := count(t, honest, 0); n != int64(20<<20+12*len(numbers)) || err != nil {
		t.Errorf("equal numbers and then varied ones: read %d bytes, error %v", n, err)
	}
	if _, err := count(t, numbers, 1<<19); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a text above the memory limit gives %v", err)
	}
}

func scanner(t testing.TB, text string, limit int64) *Scanner {
	t.Helper()
	r, err := NewReader(strings.NewReader(text), "in", limit)
	if err != nil {
		t.Fatal(err)
	}
	return r.Lines()
}

func TestScanner(t *testing.T) {
	want := []string{"a", "", strings.Repeat("b", 10*chunk), " c "}
	for _, ending := range []string{"", "\n"} {
		s := scanner(t, strings.Join(want, "\n")+ending, 0)
		var got []string
		for s.Scan() {
			got = append(got, string(s.Bytes()))
		}
		if !slices.Equal(got, want) || s.Err() != nil || s.Errorf("no %d", 1).Error() != "in:4: no 1" {
			t.Errorf("got %d lines, error %v", len(got), s.Err())
		}
	}

	s := scanner(t, "a\n"+strings.Repeat("b", 2<<20), 4<<20)
	var place *Error
	if !s.Scan() || s.Scan() || !errors.Is(s.Err(), ErrTooLarge) || !errors.As(s.Err(), &place) || place.Line != 2 {
		t.Errorf("a long line gives %v", s.Err())
	}
}

func TestScanningAllocatesNothing(t *testing.T) {
	s := scanner(t, strings.Repeat("12\t 0.12345678901234567D-30 \r\n", 20000), 0)
	fields := make([][]byte, 2)
	allocations := testing.AllocsPerRun(3, func() {
		for range 5000 {
			s.Scan()
			fields = Fields(fields, s.Bytes())
			if v, _ := ParseFloat(fields[1]); len(fields) != 2 || v != 0.12345678901234567e-30 {
				t.Fatalf("got %q", fields)
			}
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestPrintable(t *testing.T) {
	for name, want := range map[string]string{
		`Größe "<b>" \ 重量`: `Größe "<b>" \ 重量`,
		"a\x1b[2J\nb":      `a\x1b[2J\nb`,
		"\u202eb\xff":      `\u202eb\xff`,
	} {
		if got := Printable(name); got != want {
			t.Errorf("Printable(%q) = %s, want %s", name, got, want)
		}
	}
	if got := Quote([]byte("a" + strings.Repeat("é", 99))); got != `"a`+strings.Repeat("é", 23)+`..."` {
		t.Errorf("Quote gives %s", got)
	}
}

func FuzzReader(f *testing.F) {
	f.Add([]byte("a\r\nb\xe9"))
	f.Add(wide("\ufeffa😀\r", binary.BigEndian, 2))
	f.Add(pack(f, []byte("a\n")))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, _ := readAll(bytes.NewReader(data), 1<<20); !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Errorf("the text %q is not clean", text)
		}
	})
}
