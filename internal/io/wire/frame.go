package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// Version changes whenever a frame's layout or meaning does.
const Version = 1

const (
	magic      = "SCSW"
	headerSize = 16
	maxPayload = min(1<<40, math.MaxInt)
	firstChunk = 1 << 20 // bytes of a payload that are allocated before any has arrived
)

// kind says what a frame holds.
type kind uint16

const (
	kindProgram kind = 1 // the requests
	kindFile    kind = 2

	kindAnswer   kind = 101 // the replies that end a request
	kindSolution kind = 102
	kindFault    kind = 103

	kindBegun   kind = 201 // those that come before
	kindLog     kind = 202
	kindWarning kind = 203
)

var little = binary.LittleEndian

// readFrame returns io.EOF only if the input ends between frames.
func readFrame(r io.Reader) (kind, []byte, error) {
	var header [headerSize]byte
	if _, err := io.ReadFull(r, header[:]); err == io.EOF {
		return 0, nil, err
	} else if err != nil {
		return 0, nil, fmt.Errorf("reading a frame's header: %w", err)
	}
	version, length := little.Uint16(header[4:]), little.Uint64(header[8:])
	switch {
	case string(header[:4]) != magic:
		return 0, nil, errors.New("the input is not in the wire form: a frame starts with " + magic)
	case version != Version:
		return 0, nil, fmt.Errorf("the frame is of version %d, and this program speaks version %d", version, Version)
	case length > maxPayload:
		return 0, nil, fmt.Errorf("the frame declares %d bytes, above the limit of %d", length, maxPayload)
	}
	var payload []byte
	for len(payload) < int(length) {
		have := len(payload)
		more := min(int(length)-have, max(firstChunk, 3*have))
		payload = slices.Grow(payload, more)[:have+more]
		if n, err := io.ReadFull(r, payload[have:]); err != nil {
			return 0, nil, fmt.Errorf("the input ends after %d of a frame's %d bytes: %v", have+n, length, err)
		}
	}
	return kind(little.Uint16(header[6:])), payload, nil
}

// encoder builds one frame.
type encoder []byte

func newFrame(k kind) encoder {
	e := append(make([]byte, 0, 1024), magic...)
	return little.AppendUint64(little.AppendUint16(little.AppendUint16(e, Version), uint16(k)), 0)
}

func (e encoder) count(n int) encoder { return little.AppendUint64(e, uint64(n)) }

func (e encoder) number(v float64) encoder { return little.AppendUint64(e, math.Float64bits(v)) }

func (e encoder) numbers(values []float64) encoder {
	e = slices.Grow(e, 8+8*len(values)).count(len(values))
	for _, v := range values {
		e = e.number(v)
	}
	return e
}

func (e encoder) text(text []byte) encoder { return append(e.count(len(text)), text...).padded() }

// padded keeps every field at a multiple of 8 bytes, so that a reader can use arrays in place.
func (e encoder) padded() encoder { return append(e, make([]byte, -len(e)&7)...) }

func (e encoder) send(w io.Writer) error {
	little.PutUint64(e[8:], uint64(len(e)-headerSize))
	_, err := w.Write(e)
	return err
}

// decoder takes fields off a payload. After its first fault it returns zero values.
type decoder struct {
	rest []byte
	err  error
}

func (d *decoder) word(name string) uint64 {
	if d.err == nil && len(d.rest) < 8 {
		d.err = fmt.Errorf("the frame ends before its field %s", name)
	}
	if d.err != nil {
		return 0
	}
	word := little.Uint64(d.rest)
	d.rest = d.rest[8:]
	return word
}

func (d *decoder) number(name string) float64 { return math.Float64frombits(d.word(name)) }

func (d *decoder) count(name string) int {
	n := d.word(name)
	if n > math.MaxInt32 {
		d.err = fmt.Errorf("the field %s is %d, above the limit of %d", name, n, math.MaxInt32)
		return 0
	}
	return int(n)
}

// array returns the bytes of an array whose items are that wide.
func (d *decoder) array(name string, width int) []byte {
	n := d.word(name)
	if room := len(d.rest) &^ 7; d.err == nil && n > uint64(room/width) {
		d.err = fmt.Errorf("the field %s declares %d items, and the frame has room for %d", name, n, room/width)
	}
	if d.err != nil {
		return nil
	}
	size := int(n) * width
	items := d.rest[:size:size]
	d.rest = d.rest[(size+7)&^7:]
	return items
}

func (d *decoder) text(name string) []byte { return d.array(name, 1) }

// numbers returns nil for an empty array.
func (d *decoder) numbers(name string) []float64 {
	items := d.array(name, 8)
	if len(items) == 0 {
		return nil
	}
	values := make([]float64, len(items)/8)
	for i := range values {
		values[i] = math.Float64frombits(little.Uint64(items[8*i:]))
	}
	return values
}

func (d *decoder) indices(name string) []int32 {
	items := d.array(name, 4)
	values := make([]int32, len(items)/4)
	for i := range values {
		values[i] = int32(little.Uint32(items[4*i:]))
	}
	return values
}

// finish returns the first fault, or reports bytes that no field claimed.
func (d *decoder) finish() error {
	if d.err == nil && len(d.rest) > 0 {
		return fmt.Errorf("the frame has %d bytes after its last field", len(d.rest))
	}
	return d.err
}
