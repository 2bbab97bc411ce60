//go:build !unix

package compare

import "os"

func peakOf(*os.ProcessState) peakMemory { return peakMemory{} }

func forgetPeak() {}
