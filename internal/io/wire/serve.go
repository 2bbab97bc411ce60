package wire

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/scsolve/scsolve/internal/io/wire/conic"
)

// Reply is the end of a request that was solved.
type Reply struct {
	// JSON is the summary of a program's result, or the whole solution of a file.
	JSON []byte

	// The rest is for a program only.
	Answer  conic.Answer
	Limited bool // the solve is undecided because it reached a limit that the request set
}

// Client is the other end of the pipes, while its request is being solved.
type Client struct{ w io.Writer }

// Write sends text for the client's log.
func (c Client) Write(text []byte) (int, error) {
	return len(text), newFrame(kindLog).text(text).send(c.w)
}

// Warn sends a warning. A broken pipe shows when the reply is sent.
func (c Client) Warn(message string) { _ = newFrame(kindWarning).text([]byte(message)).send(c.w) }

// Handler solves a request. Its error goes to the client as a fault.
type Handler func(context.Context, *Request, Client) (Reply, error)

// Serve answers the requests on r, one at a time, until r ends.
//
// The end of r means that the client is gone, so Serve returns at once, with the
// handler's context cancelled but without waiting for it. A request that is at
// fault costs only itself; a broken frame is an error, as the next cannot be found.
func Serve(r io.Reader, w io.Writer, handle Handler) error {
	type frame struct {
		kind    kind
		payload []byte
	}
	ctx, stop := context.WithCancelCause(context.Background())
	frames := make(chan frame)
	go func() {
		defer close(frames)
		for in := bufio.NewReader(r); ctx.Err() == nil; {
			k, payload, err := readFrame(in)
			if err != nil {
				stop(err)
				return
			}
			select {
			case frames <- frame{k, payload}:
			case <-ctx.Done():
			}
		}
	}()
	go func() {
		for f := range frames {
			err := newFrame(kindBegun).send(w)
			if err == nil {
				err = respond(ctx, f.kind, f.payload, Client{w}, handle).send(w)
			}
			if err != nil {
				stop(err)
			}
		}
	}()
	<-ctx.Done()
	if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

func respond(ctx context.Context, k kind, payload []byte, client Client, handle Handler) encoder {
	var reply Reply
	request, err := decodeRequest(k, payload)
	if err == nil {
		reply, err = handle(ctx, request, client)
	}
	switch {
	case err != nil:
		return newFrame(kindFault).text([]byte(err.Error()))
	case k == kindFile:
		return newFrame(kindSolution).text(reply.JSON)
	}
	limited, a := 0, reply.Answer
	if reply.Limited {
		limited = 1
	}
	return newFrame(kindAnswer).text(reply.JSON).count(limited).numbers(a.X).numbers(a.Y).number(a.Step).numbers(a.Ray)
}
