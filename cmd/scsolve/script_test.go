package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"scsolve": main}) }

// noRacePause spares each run the second that the race detector sleeps at exit.
const noRacePause = "GORACE=atexit_sleep_ms=0"

func TestScripts(t *testing.T) {
	problems, err := filepath.Abs("../../problems")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata", RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, "PROBLEMS="+problems, noRacePause)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "signalled": signalled, "unread": unread, "near": near, "ispng": isPNG,
		},
	})
}

func wantExit(ts *testscript.TestScript, err error, want string) {
	code := 0
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != want {
		ts.Fatalf("the exit code is %d, want %s", code, want)
	}
}

// exits CODE PROGRAM ARGS... runs a program, and requires that exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	wantExit(ts, ts.Exec(args[1], args[2:]...), args[0])
}

func scsolveCommand(ts *testscript.TestScript, args []string) *exec.Cmd {
	cmd := exec.Command("scsolve", args...)
	cmd.Dir, cmd.Env = ts.MkAbs("."), append(os.Environ(), noRacePause)
	return cmd
}

// signalled INT|TERM|REPEAT CODE ARGS... runs scsolve, and signals it once it has
// written to the standard error. REPEAT goes on interrupting it until it ends.
// The code -1 stands for being killed.
func signalled(ts *testscript.TestScript, _ bool, args []string) {
	cmd := scsolveCommand(ts, args[2:])
	cmd.Stdout = ts.Stdout()
	pipe, err := cmd.StderrPipe()
	ts.Check(err)
	ts.Check(cmd.Start())
	stderr := bufio.NewReader(pipe)
	_, err = stderr.Peek(1)
	ts.Check(err)
	if args[0] == "TERM" {
		ts.Check(cmd.Process.Signal(syscall.SIGTERM))
	} else {
		ts.Check(cmd.Process.Signal(os.Interrupt))
	}
	if args[0] == "REPEAT" {
		go func() {
			for cmd.Process.Signal(os.Interrupt) == nil {
				time.Sleep(echoWindow / 4)
			}
		}()
	}
	_, err = io.Copy(ts.Stderr(), stderr)
	ts.Check(err)
	wantExit(ts, cmd.Wait(), args[1])
}

// unread CODE ARGS... runs scsolve with its standard output on a pipe that has no reader.
func unread(ts *testscript.TestScript, _ bool, args []string) {
	reader, writer, err := os.Pipe()
	ts.Check(err)
	ts.Check(reader.Close())
	cmd := scsolveCommand(ts, args[1:])
	cmd.Stdout, cmd.Stderr = writer, ts.Stderr()
	err = cmd.Run()
	ts.Check(writer.Close())
	wantExit(ts, err, args[0])
}

// near FILE KEY VALUE requires FILE to be one JSON object, with about that number under the key.
func near(ts *testscript.TestScript, _ bool, args []string) {
	var object map[string]json.RawMessage
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &object))
	var got, want float64
	_, err := fmt.Sscan(string(object[args[1]])+" "+args[2], &got, &want)
	ts.Check(err)
	if !(math.Abs(got-want) <= 1e-3*(1+math.Abs(want))) {
		ts.Fatalf("%s is %v, want %v", args[1], got, want)
	}
}

// ispng FILE requires a whole PNG image.
func isPNG(ts *testscript.TestScript, _ bool, args []string) {
	_, err := png.Decode(strings.NewReader(ts.ReadFile(args[0])))
	ts.Check(err)
}
