//go:build unix

package compare

import (
	"bytes"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"syscall"
)

func peakOf(state *os.ProcessState) peakMemory {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return peakMemory{}
	}
	if runtime.GOOS == "darwin" {
		return peakMemory{bytes: usage.Maxrss}
	}
	// Linux starts a child's peak at its parent's, so a smaller child is hidden.
	return peakMemory{bytes: usage.Maxrss << 10, atMost: usage.Maxrss <= ownPeakKiB()}
}

// ownPeakKiB returns this process's peak resident size on Linux, and 0 elsewhere.
func ownPeakKiB() (kiB int64) {
	text, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := bytes.Cut(text, []byte("VmHWM:"))
	_, _ = fmt.Sscan(string(rest), &kiB) // on any failure it stays 0
	return kiB
}

// forgetPeak gives back what reading a problem took and, on Linux, resets this
// process's peak, which would hide that of its next child.
func forgetPeak() {
	debug.FreeOSMemory()
	if f, err := os.OpenFile("/proc/self/clear_refs", os.O_WRONLY, 0); err == nil {
		_, _ = f.WriteString("5") // on failure, more peaks are upper bounds
		_ = f.Close()
	}
}
