package abshist

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/commitpoint/commitpoint/abshist/internal/stacks"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
	"github.com/commitpoint/commitpoint/internal/plain"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A Recorder records the calls made to any implementation of a specification, from any number of
// goroutines. It orders them by an atomic counter and takes no lock. It needs no build tag, and
// keeps every call until it is itself dropped.
//
// The client of a call is any number that names its goroutine. It chooses the lane in a picture, and
// has no bearing on the verdict.
//
// In a scenario of package explore, other clients may run before each call starts, and the
// interleaving shows the calls. So a structure is checked there without any ghost code.
type Recorder[A any, R comparable] struct {
	bounded  bool // the specification is a queue with a capacity
	trace    func(*History[A, R]) *Trace
	describe describer[A, R]
	check    func(context.Context, *History[A, R]) ([]EventID, error)

	clock  atomic.Uint64
	newest atomic.Pointer[RecordedCall[A, R]]
}

// A RecordedCall is a call that a [Recorder] has seen start.
type RecordedCall[A, R any] struct {
	// Fixed before the call is published.
	clock    *atomic.Uint64
	describe *describer[A, R] // a pointer keeps the type comparable
	prev     *RecordedCall[A, R]
	client   int
	op       Op
	arg      A

	start, end atomic.Uint64 // 0 until then; end is ticks.Never once withdrawn
	result     R             // written before end
}

// NewRecorder returns a recorder for spec. See also [NewQueueRecorder] and [NewSetRecorder].
func NewRecorder[S, A any, R comparable](spec Spec[S, A, R]) *Recorder[A, R] {
	if spec == nil {
		panic("abshist: NewRecorder: the specification is nil; pass one, such as abshist.StackSpec")
	}
	return &Recorder[A, R]{
		bounded: traceOf(spec, new(History[A, R])).terms.Capacity > 0, describe: spec.Describe,
		trace: func(h *History[A, R]) *Trace { return traceOf(spec, h) },
		check: func(ctx context.Context, h *History[A, R]) ([]EventID, error) { return CheckSome(ctx, spec, h, 0) },
	}
}

// Do records the running of call as one operation, and returns its result. If call panics, the
// operation stays uncompleted.
func (r *Recorder[A, R]) Do(client int, op Op, arg A, call func() R) R {
	c := r.Start(client, op, arg)
	result := call()
	c.Complete(result)
	return result
}

// Start records that a call is about to be made. Once it has returned, call Complete or Withdraw; or
// neither if its outcome is not known, as after a timeout.
func (r *Recorder[A, R]) Start(client int, op Op, arg A) *RecordedCall[A, R] {
	r.mustBeMade()
	if e := sched.Exploring(); e != nil {
		e.Call(string(op), func() string {
			var none R
			text, _ := r.describe(op, arg, none)
			return string(op) + "(" + text + ")"
		})
	}
	c := &RecordedCall[A, R]{clock: &r.clock, describe: &r.describe, client: client, op: op, arg: arg}
	for c.prev = r.newest.Load(); !r.newest.CompareAndSwap(c.prev, c); {
		c.prev = r.newest.Load()
	}
	c.start.Store(r.clock.Add(1)) // last, so that the recorded interval is tight
	return c
}

func (r *Recorder[A, R]) mustBeMade() {
	if r == nil || r.check == nil {
		panic("abshist: this Recorder has no specification; call NewRecorder, NewQueueRecorder or NewSetRecorder")
	}
}

// Complete records that the call has returned result.
func (c *RecordedCall[A, R]) Complete(result R) {
	end := c.clock.Add(1)
	c.mustBeOpen()
	c.result = result
	c.end.Store(end)
	if e := sched.Exploring(); e != nil {
		e.Return(func() string {
			_, text := (*c.describe)(c.op, c.arg, c.result)
			return text
		})
	}
}

// Withdraw leaves the call out of the history, because it failed and certainly took no effect.
func (c *RecordedCall[A, R]) Withdraw() {
	c.mustBeOpen()
	c.end.Store(ticks.Never)
	if e := sched.Exploring(); e != nil {
		e.Return(func() string { return "without effect" })
	}
}

func (c *RecordedCall[A, R]) mustBeOpen() {
	if c.end.Load() != 0 {
		panic("abshist: this call has already ended; call Complete or Withdraw once for each Start")
	}
}

// History returns the calls so far, in order of start. Those still running are uncompleted.
func (r *Recorder[A, R]) History() *History[A, R] {
	r.mustBeMade()
	// Cut at one tick. Otherwise a dequeue could be seen to return a value whose enqueue was missed.
	h := &History[A, R]{tick: r.clock.Load()}
	for c := r.newest.Load(); c != nil; c = c.prev {
		e := Event[A, R]{Client: c.client, Op: c.op, Arg: c.arg, Start: c.start.Load()}
		end := c.end.Load()
		if e.Start == 0 || e.Start > h.tick || end == ticks.Never {
			continue
		}
		if end != 0 && end <= h.tick {
			e.End, e.Result = end, c.result
		}
		h.Events = append(h.Events, e)
	}
	slices.SortFunc(h.Events, compareStarts)
	for i := range h.Events {
		h.Events[i].ID = EventID(i + 1)
	}
	return h
}

// Trace returns the calls so far as text, for a file or a picture.
func (r *Recorder[A, R]) Trace() *Trace {
	h := r.History()
	return r.trace(h)
}

// Uncompleted returns how many calls have started, and are neither completed nor withdrawn.
func (r *Recorder[A, R]) Uncompleted() (n int) {
	r.mustBeMade()
	for c := r.newest.Load(); c != nil; c = c.prev {
		if c.end.Load() == 0 {
			n++
		}
	}
	return n
}

// Wait calls clients, which waits for the goroutines that make the calls, as a WaitGroup's Wait does.
// If ctx ends first that is a hang: the error wraps ctx's, and lists the uncompleted calls and the
// stacks of all other goroutines. The goroutine that runs clients is then left behind.
func (r *Recorder[A, R]) Wait(ctx context.Context, clients func()) error {
	r.mustBeMade()
	if clients == nil {
		panic("abshist: Recorder.Wait: the function is nil; pass one that waits for the clients")
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		clients()
	}()
	select {
	case <-done:
		return nil
	case <-ctx.Done():
	}
	events := slices.DeleteFunc(r.Trace().Events, TextEvent.Completed)
	var b strings.Builder
	for _, e := range events[:min(len(events), reportLimit)] {
		fmt.Fprintf(&b, "\n  client %d: %s", e.Client, plain.Text(label(e)))
	}
	for _, g := range stacks.Others() {
		fmt.Fprintf(&b, "\ngoroutine %s [%s]:\n%s", g.ID, g.State, stacks.Text(g.Frames))
	}
	return fmt.Errorf("abshist: the clients have not finished: %w; uncompleted calls: %d%s", ctx.Err(), len(events), b.String())
}

// Check is [CheckSome] on the calls so far, with the default budget. A call that never returns breaks
// no order, so it passes: see [Recorder.Uncompleted] and [Recorder.Wait].
func (r *Recorder[A, R]) Check(ctx context.Context) (witness []EventID, err error) {
	h := r.History()
	return r.check(ctx, h)
}

// A QueueRecorder is a [Recorder] for [QueueSpec]. Its check is fastest when no value is enqueued twice.
type QueueRecorder[V comparable] struct{ *Recorder[V, Maybe[V]] }

// NewQueueRecorder returns a recorder for a FIFO queue.
func NewQueueRecorder[V comparable]() QueueRecorder[V] {
	return QueueRecorder[V]{NewRecorder(QueueSpec[V]())}
}

// NewBoundedQueueRecorder returns a recorder for [BoundedQueueSpec]. For [LooseQueueSpec], put
// a [NewRecorder] of that in a QueueRecorder.
func NewBoundedQueueRecorder[V comparable](capacity int) QueueRecorder[V] {
	return QueueRecorder[V]{NewRecorder(BoundedQueueSpec[V](capacity))}
}

// Enqueue records enqueue(v), and returns its error. A call that fails is withdrawn, unless the
// specification has a capacity: then any error but a context's says that the queue is full, and
// that is checked. Record a call that can fail in other ways with Start.
func (r QueueRecorder[V]) Enqueue(client int, v V, enqueue func(V) error) error {
	c := r.Start(client, Enqueue, v)
	err := enqueue(v)
	switch {
	case err == nil:
		c.Complete(Maybe[V]{})
	case r.bounded && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded):
		c.Complete(Some(v))
	default:
		c.Withdraw()
	}
	return err
}

// Dequeue records dequeue(), and returns its results. False means that the queue was empty.
func (r QueueRecorder[V]) Dequeue(client int, dequeue func() (V, bool)) (V, bool) {
	var none V
	c := r.Start(client, Dequeue, none)
	v, ok := dequeue()
	if ok {
		c.Complete(Some(v))
	} else {
		c.Complete(Maybe[V]{})
	}
	return v, ok
}

// A SetRecorder is a [Recorder] for [SetSpec].
type SetRecorder[K comparable] struct{ *Recorder[K, bool] }

// NewSetRecorder returns a recorder for a set that starts empty.
func NewSetRecorder[K comparable]() SetRecorder[K] { return SetRecorder[K]{NewRecorder(SetSpec[K]())} }

// Insert records insert(k), which reports whether k was absent, and returns its result.
func (r SetRecorder[K]) Insert(client int, k K, insert func(K) bool) bool {
	return r.Do(client, Insert, k, func() bool { return insert(k) })
}

// Remove records remove(k), which reports whether k was present, and returns its result.
func (r SetRecorder[K]) Remove(client int, k K, remove func(K) bool) bool {
	return r.Do(client, Remove, k, func() bool { return remove(k) })
}

// Contains records contains(k), and returns its result.
func (r SetRecorder[K]) Contains(client int, k K, contains func(K) bool) bool {
	return r.Do(client, Contains, k, func() bool { return contains(k) })
}
