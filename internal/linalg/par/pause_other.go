//go:build !amd64 || noasm

package par

// pause idles for some tens of nanoseconds.
func pause() {
	for range 64 {
	}
}
