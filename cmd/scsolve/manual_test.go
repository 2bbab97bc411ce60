package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// shellCommands returns the scsolve commands in a page's sh blocks.
func shellCommands(page string) []string {
	var lines []string
	page = strings.ReplaceAll(page, "\r\n", "\n")
	for _, block := range regexp.MustCompile("(?ms)^```sh\n(.*?)^```").FindAllStringSubmatch(page, -1) {
		for line := range strings.Lines(strings.ReplaceAll(block[1], "\\\n", " ")) {
			line = strings.ReplaceAll(strings.TrimSpace(line), "go run ./cmd/scsolve", "scsolve")
			if strings.HasPrefix(line, "scsolve ") {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// TestManualCommands runs a page's commands in order, beside a copy of the
// example problems. Each must succeed, unless its comment says "exit 3" or the
// like.
func TestManualCommands(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no shell")
	}
	statedExit := regexp.MustCompile(`#.*\bexits?(?: code| with)? (\d)`)
	for _, name := range []string{"README.md", "docs/command.md", "docs/entropy.md"} {
		t.Run(name, func(t *testing.T) {
			page, err := os.ReadFile("../../" + name)
			dir := t.TempDir()
			if err = errors.Join(err, os.CopyFS(filepath.Join(dir, "problems"), os.DirFS("../../problems"))); err != nil {
				t.Fatal(err)
			}
			lines := shellCommands(string(page))
			if len(lines) == 0 {
				t.Error("the page shows no command")
			}
			for _, line := range lines {
				want := exitOK
				if match := statedExit.FindStringSubmatch(line); match != nil {
					want = exitCode(match[1][0] - '0')
				}
				cmd := exec.Command("sh", "-c", line)
				cmd.Dir, cmd.Env = dir, append(os.Environ(), noRacePause)
				if out, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != int(want) {
					t.Errorf("%s\ngave %v, want the exit code %d:\n%s", line, err, want, out)
				}
			}
		})
	}
}

func TestManualListsEveryFlag(t *testing.T) {
	page, err := os.ReadFile("../../docs/command.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range flags {
		if !strings.Contains(string(page), "`--"+f.name) {
			t.Errorf("--%s is not in the manual", f.name)
		}
	}
}

func TestHelpExamplesParse(t *testing.T) {
	for i := range commands {
		for example := range strings.Lines(commands[i].examples) {
			line, _, _ := strings.Cut(example, "<")
			if c, _, err := parseArgs(strings.Fields(line)[1:]); err != nil || c != &commands[i] {
				t.Errorf("%q is read as %s, with the error %v", example, c.name, err)
			}
		}
	}
}
