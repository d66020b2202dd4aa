package likeness

import (
	"context"
	"io"
	"testing"
	"time"
)

func TestCancellingIsAStep(t *testing.T) {
	hold(t, func() string {
		ctx, cancel := context.WithCancel(context.Background())
		go cancel()
		return say(ctx.Err(), ctx.Err())
	}, "<nil> <nil>", "<nil> context canceled", "context canceled context canceled")
}

// A foreign is a context of a type that package context does not know.
type foreign struct{ context.Context }

func (foreign) Value(any) any { return nil }

func TestCancellingReachesChildren(t *testing.T) {
	hold(t, func() string {
		parent, cancel := context.WithCancelCause(context.Background())
		child, stop := context.WithCancel(context.WithValue(parent, foreign{}, 1))
		defer stop()
		go cancel(io.EOF)
		<-child.Done()
		return say(child.Err(), context.Cause(child), child.Value(foreign{}), context.WithoutCancel(child).Err())
	}, "context canceled EOF 1 <nil>")
	hold(t, func() string {
		parent, cancel := context.WithCancel(context.Background())
		child, stop := context.WithCancel(foreign{parent})
		defer stop()
		cancel()
		<-child.Done()
		return say(child.Err())
	}, "context canceled")
}

func TestAfterFuncRunsUnlessItIsStopped(t *testing.T) {
	hold(t, func() string {
		ctx, cancel := context.WithCancel(context.Background())
		ran := make(chan string, 1)
		stop := context.AfterFunc(ctx, func() { ran <- "ran" })
		go cancel()
		if stop() {
			return "stopped"
		}
		return <-ran
	}, "ran", "stopped")
}

func TestDeadlines(t *testing.T) {
	const listed = "a context's timer at likeness/context_test.go:"
	holdBut(t, listed, func() string {
		ctx, cancel := context.WithTimeoutCause(context.Background(), time.Microsecond, io.EOF)
		defer cancel()
		child, stop := context.WithTimeout(ctx, time.Hour)
		defer stop()
		<-child.Done()
		at, _ := child.Deadline()
		return say(ctx.Err(), child.Err(), context.Cause(child), time.Until(at) <= 0)
	}, "context deadline exceeded context deadline exceeded EOF true")
	holdBut(t, listed, func() string {
		ctx, cancel := context.WithDeadline(context.Background(), time.Now().Add(time.Hour))
		before := ctx.Err()
		cancel()
		return say(before, ctx.Err(), context.Cause(ctx))
	}, "<nil> context canceled context canceled")
	holdBut(t, listed, func() string {
		ctx, cancel := context.WithTimeout(context.Background(), -1)
		err := ctx.Err()
		cancel()
		return say(err)
	}, "context deadline exceeded")
	holdBut(t, listed, func() string {
		parent, cancel := context.WithCancel(context.Background())
		child, stop := context.WithTimeout(parent, time.Hour)
		defer stop()
		cancel()
		return say(child.Err())
	}, "context canceled")
}
