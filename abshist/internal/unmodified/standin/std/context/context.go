// Package context stands in for context. The contexts are the real ones, but cancelling is a step,
// deadlines follow the run's clock, and the goroutines that the real package would start are clients.
package context

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/lang"
	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// WithCancel is context.WithCancel.
func WithCancel(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := WithCancelCause(parent)
	return ctx, func() { cancel(nil) }
}

// WithCancelCause is context.WithCancelCause. Cancelling is a step even if the context was made
// outside the run.
func WithCancelCause(parent context.Context) (context.Context, context.CancelCauseFunc) {
	ctx, cancel := context.WithCancelCause(bridged(parent))
	if lang.Exploring() {
		lang.Made(ctx.Done())
	}
	return ctx, func(cause error) { step("cancel", sched.Wrote, func() { cancel(cause) }) }
}

func step(op string, effect sched.Effect, f func()) {
	h := sched.Hosting()
	if h == nil {
		f()
		return
	}
	h.Before(op, nil, nil)
	f()
	h.After(effect)
}

// Cause is context.Cause.
func Cause(ctx context.Context) (err error) {
	step("Cause", sched.Read, func() { err = context.Cause(ctx) })
	return err
}

// AfterFunc is context.AfterFunc.
func AfterFunc(ctx context.Context, f func()) (stop func() bool) {
	h := sched.Hosting()
	if h == nil {
		return context.AfterFunc(ctx, f)
	}
	unwatch := bridge{ctx, h}.AfterFunc(f)
	return func() (stopped bool) {
		step("stop", sched.Wrote, func() { stopped = unwatch() })
		return stopped
	}
}

// A bridge is a parent for which package context starts no goroutine, even if it is of a type that
// the package does not know: it calls AfterFunc instead.
type bridge struct {
	context.Context
	h sched.Host
}

func bridged(parent context.Context) context.Context {
	if h := sched.Hosting(); h != nil && parent != nil {
		return bridge{parent, h}
	}
	return parent
}

func (b bridge) AfterFunc(f func()) (stop func() bool) {
	return whenDone(b.h, b.Context, func() { b.h.Go(f) }, f)
}

// whenDone calls inRun between two steps once ctx is done. If a goroutine outlives the run before that, it
// leaves it to package context to call afterRun.
func whenDone(h sched.Host, ctx context.Context, inRun, afterRun func()) (stop func() bool) {
	var stopReal atomic.Pointer[func() bool]
	stopOurs := h.When(run.Closed(ctx.Done()), inRun)
	h.AtRelease(func(time.Duration) {
		if stopOurs() {
			stopReal.Store(new(context.AfterFunc(ctx, afterRun)))
		}
	})
	return func() bool {
		stop := stopReal.Load()
		return stopOurs() || stop != nil && (*stop)()
	}
}

// WithTimeout is context.WithTimeout.
func WithTimeout(parent context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	return WithTimeoutCause(parent, d, nil)
}

// WithTimeoutCause is context.WithTimeoutCause.
func WithTimeoutCause(parent context.Context, d time.Duration, cause error) (context.Context, context.CancelFunc) {
	if h := sched.Hosting(); h != nil {
		return WithDeadlineCause(parent, run.Epoch.Add(h.Elapsed()).Add(d), cause)
	}
	return WithDeadlineCause(parent, time.Now().Add(d), cause)
}

// WithDeadline is context.WithDeadline.
func WithDeadline(parent context.Context, at time.Time) (context.Context, context.CancelFunc) {
	return WithDeadlineCause(parent, at, nil)
}

// WithDeadlineCause is context.WithDeadlineCause.
func WithDeadlineCause(parent context.Context, at time.Time, cause error) (context.Context, context.CancelFunc) {
	h := sched.Hosting()
	if h == nil {
		ctx, cancel := context.WithDeadlineCause(parent, at, cause)
		return ctx, func() { step("cancel", sched.Wrote, cancel) }
	}
	inner, cancel := context.WithCancelCause(bridged(parent))
	d := &deadline{Context: inner, at: at, done: make(chan struct{}), h: h}
	if earlier, ok := parent.Deadline(); ok && earlier.Before(at) {
		d.at = earlier
	}
	if cause == nil {
		cause = context.DeadlineExceeded
	}
	expire := func() {
		d.expired.CompareAndSwap(false, inner.Err() == nil)
		cancel(cause)
	}
	stop := h.Alarm("a context's timer", at.Sub(run.Epoch.Add(h.Elapsed())), expire)
	h.AtRelease(func(now time.Duration) {
		if stop() {
			time.AfterFunc(at.Sub(run.Epoch.Add(now)), expire)
		}
	})
	ctx, cancelOuter := context.WithCancel(d)
	lang.Made(ctx.Done())
	return ctx, func() {
		step("cancel", sched.Wrote, func() {
			stop()
			cancelOuter()
			cancel(nil)
		})
	}
}

// A deadline is the parent of a context with a deadline. Package context lets only a parent choose
// the error of those below it. It ends when the context that it embeds does, which has its cause.
type deadline struct {
	context.Context
	at      time.Time
	expired atomic.Bool
	done    chan struct{} // is not the embedded context's, or children would attach themselves to that
	h       sched.Host
}

func (d *deadline) Deadline() (time.Time, bool) { return d.at, true }
func (d *deadline) Done() <-chan struct{}       { return d.done }

func (d *deadline) Err() error {
	if d.expired.Load() {
		return context.DeadlineExceeded
	}
	return d.Context.Err()
}

func (d *deadline) AfterFunc(f func()) (stop func() bool) {
	return whenDone(d.h, d.Context, f, f)
}
