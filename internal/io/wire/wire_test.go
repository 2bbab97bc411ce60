package wire

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scsolve/scsolve/internal/io/wire/conic"
)

func (e encoder) indices(values ...int32) encoder {
	e = e.count(len(values))
	for _, v := range values {
		e = little.AppendUint32(e, uint32(v))
	}
	return e.padded()
}

func (e encoder) bytes() []byte {
	var b bytes.Buffer
	_ = e.send(&b)
	return b.Bytes()
}

// programFrame holds sampleRequest, field by field as docs/wire.md lists them.
func programFrame() encoder {
	return newFrame(kindProgram).text([]byte("eps=0.5\x00seed=1")).
		count(1).count(0).indices(2).indices(1).
		indices(0, 2, 3).indices(0, 3, 1).numbers([]float64{1, 2, 3}).
		numbers([]float64{4, 5, 6, 7}).numbers([]float64{8, 9}).
		indices(0, 1, 1).indices(0).numbers([]float64{2}).
		numbers([]float64{0, math.Inf(-1)}).numbers(nil).
		numbers([]float64{1, 1}).numbers(nil).number(3)
}

var sampleRequest = &Request{
	Flags: []string{"eps=0.5", "seed=1"},
	Program: &conic.Program{
		Zero: 1, SOC: []int32{2}, PSD: []int32{1},
		A: conic.Matrix{Starts: []int32{0, 2, 3}, Rows: []int32{0, 3, 1}, Values: []float64{1, 2, 3}},
		P: conic.Matrix{Starts: []int32{0, 1, 1}, Rows: []int32{0}, Values: []float64{2}},
		B: []float64{4, 5, 6, 7}, C: []float64{8, 9}, Lower: []float64{0, math.Inf(-1)},
	},
	Start: conic.Start{X: []float64{1, 1}, Step: 3},
}

func fileFrame(path string) encoder { return newFrame(kindFile).text(nil).text([]byte(path)).text(nil) }

// connect starts a server, and returns its two pipes and where its error arrives.
func connect(t *testing.T, handle Handler) (io.WriteCloser, io.Reader, <-chan error) {
	serverIn, requests := io.Pipe()
	replies, serverOut := io.Pipe()
	done := make(chan error, 1)
	go func() { done <- Serve(serverIn, serverOut, handle) }()
	t.Cleanup(func() { _, _ = requests.Close(), replies.Close() })
	return requests, replies, done
}

func TestConversation(t *testing.T) {
	requests, replies, done := connect(t, func(_ context.Context, r *Request, c Client) (Reply, error) {
		switch {
		case r.Path == "bad":
			return Reply{}, errors.New("no such file")
		case r.Program == nil:
			c.Warn("careful")
			_, err := io.WriteString(c, "round 1")
			return Reply{JSON: []byte(r.Path)}, err
		case !reflect.DeepEqual(r, sampleRequest):
			t.Errorf("the request is %+v with %+v", r, r.Program)
		}
		return Reply{JSON: []byte("{}"), Limited: true, Answer: conic.Answer{Start: r.Start, Ray: []float64{-1}}}, nil
	})
	text := func(k kind, s string) encoder { return newFrame(k).text([]byte(s)) }
	answer := text(kindAnswer, "{}").count(1).numbers([]float64{1, 1}).numbers(nil).number(3).numbers([]float64{-1})
	for _, turn := range [][]encoder{
		{fileFrame("bad"), text(kindFault, "no such file")},
		{newFrame(7).text(nil), text(kindFault, "there is no request of kind 7")},
		{fileFrame("x").count(0), text(kindFault, "the frame has 8 bytes after its last field")},
		{newFrame(kindFile).count(1 << 30), text(kindFault, "the field flags declares 1073741824 items, and the frame has room for 0")},
		{fileFrame("good"), text(kindWarning, "careful"), text(kindLog, "round 1"), text(kindSolution, "good")},
		{programFrame(), answer},
	} {
		if err := turn[0].send(requests); err != nil {
			t.Fatal(err)
		}
		for _, want := range slices.Concat([]encoder{newFrame(kindBegun)}, turn[1:]) {
			k, payload, err := readFrame(replies)
			if got := append(newFrame(k), payload...).bytes(); err != nil || !bytes.Equal(got, want.bytes()) {
				t.Fatalf("the reply is %q (%v), want %q", got, err, want.bytes())
			}
		}
	}
	if err := errors.Join(requests.Close(), <-done); err != nil {
		t.Error(err)
	}
}

func TestEndOfInputDoesNotWaitForTheSolve(t *testing.T) {
	cancelled, release := make(chan struct{}), make(chan struct{})
	defer close(release)
	requests, replies, done := connect(t, func(ctx context.Context, _ *Request, _ Client) (Reply, error) {
		<-ctx.Done()
		close(cancelled)
		<-release
		return Reply{}, nil
	})
	sendErr := fileFrame("slow").send(requests)
	_, _, readErr := readFrame(replies)
	if err := errors.Join(sendErr, readErr, requests.Close(), <-done); err != nil {
		t.Error(err)
	}
	<-cancelled
}

func TestBrokenFrames(t *testing.T) {
	good := fileFrame("x").bytes()
	with := func(at int, b ...byte) []byte { return slices.Replace(slices.Clone(good), at, at+len(b), b...) }
	for want, input := range map[string][]byte{
		"not in the wire form":         with(0, 'X'),
		"of version 9":                 with(4, 9),
		"above the limit":              with(15, 0xff),
		"reading a frame's header":     good[:5],
		"ends after 4 of a frame's 32": good[:headerSize+4],
		"ends after 32 of a frame's":   with(11, 0x7f), // which must not be allocated
	} {
		if err := Serve(bytes.NewReader(input), io.Discard, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q in it", err, want)
		}
	}
}

func TestEveryTruncationIsAFault(t *testing.T) {
	payload := programFrame()[headerSize:]
	for n := range payload {
		if _, err := decodeRequest(kindProgram, payload[:n]); err == nil {
			t.Errorf("the first %d of %d bytes were accepted", n, len(payload))
		}
	}
}

// FuzzRequest follows any payload as far as the solver's door.
func FuzzRequest(f *testing.F) {
	f.Add([]byte(programFrame()[headerSize:]))
	f.Fuzz(func(t *testing.T, payload []byte) {
		r, err := decodeRequest(kindProgram, payload)
		if err != nil {
			return
		}
		p, err := r.Program.Problem(0)
		if err != nil {
			return
		}
		if len(p.Rows) != r.Program.Zero+r.Program.NonNeg {
			t.Errorf("%+v gave %d rows", r.Program, len(p.Rows))
		}
		_, _ = r.Program.WarmStart(r.Start)
		_ = p.Validate()
	})
}
