//go:build unix

package outfile

import (
	"compress/gzip"
	"errors"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	f, err := Prepare(path)
	must(t, err)
	must(t, f.Write(func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}))
}

func wantContents(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	must(t, err)
	if string(got) != want {
		t.Errorf("%s holds %q, want %q", path, got, want)
	}
}

func TestFailedWriteLeavesOnlyTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "out", "old")
	f, err := Prepare("out")
	must(t, err)
	broken := errors.New("broken")
	err = f.Write(func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		must(t, err)
		wantContents(t, "out", "old")
		return broken
	})
	if !errors.Is(err, broken) {
		t.Errorf("got %v, want the content's error", err)
	}
	wantContents(t, "out", "old")
	if entries, _ := os.ReadDir("."); len(entries) != 1 {
		t.Errorf("the directory holds %v", entries)
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("dir", 0o777))
	must(t, os.Symlink("../real", "dir/link"))
	write(t, "dir/link", "through a dangling link")
	must(t, os.Chmod("real", 0o660))
	write(t, "dir/link", "again")
	wantContents(t, "real", "again")
	info, err := os.Stat("real")
	must(t, err)
	if info.Mode().Perm() != 0o660 {
		t.Errorf("the mode is %v", info.Mode())
	}
	viaLink, err := Prepare("dir/link")
	must(t, err)
	direct, err := Prepare("./real")
	must(t, err)
	if !viaLink.Collides(direct) {
		t.Error("a link does not collide with its target")
	}
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "in", "input")
	must(t, errors.Join(os.Symlink("in", "soft"), os.Link("in", "hard"), os.Symlink("loop", "loop")))
	for path, want := range map[string]string{
		"in": "is an input", "./in": "is an input", "soft": "is an input", "hard": "is an input",
		".": "is a directory", "missing/out": "no such file", "missing/": "no such file",
		"in/out": "not a directory", "loop": "symbolic links",
	} {
		if _, err := Prepare(path, "in"); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("Prepare(%q) = %v, want %q", path, err, want)
		}
	}
	wantContents(t, "in", "input")
}

func TestCompressedThroughAPipe(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe.GZ", 0o600))
	pipe, err := os.OpenFile("pipe.GZ", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	write(t, "pipe.GZ", "text")
	unpacked, err := gzip.NewReader(pipe)
	must(t, err)
	got, err := io.ReadAll(unpacked)
	must(t, errors.Join(err, pipe.Close()))
	if string(got) != "text" {
		t.Errorf("read %q", got)
	}
}
