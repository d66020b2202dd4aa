//go:build abshist && !race

package schedules

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// A play is one run of a script. Clients take turns, so its fields need no lock.
type play struct {
	*explore.Run
	q                  subject.Queue[int]
	cancellable        context.Context
	cancel             func()
	next               int
	accepted, received []int
	capacity           int
	load               int    // values from the start of their enqueue to the end of their dequeue
	peaks              []*int // of load, since each enqueue began
	closing            bool   // a Close has begun
	sawClosed          bool   // a call has returned that shows the queue to be closed
	sawEnd             bool   // and another has then found it empty
}

// judge runs a call, and checks what holds of every error.
func (p *play) judge(ctx context.Context, call func() (int, error)) (int, error) {
	done := ctx.Err()
	n, err := call()
	switch {
	case done != nil && (n > 0 || !errors.Is(err, done)):
		p.Fatalf("a call whose context was done returned %d, %v", n, err)
	case errors.Is(err, hwqueue.ErrClosed) && !p.closing, errors.Is(err, context.Canceled) && ctx.Err() == nil:
		p.Fatalf("a call returned %q without cause", err)
	}
	return n, err
}

func (p *play) put(ctx context.Context, n int, enqueue func(vs []int) (int, error)) error {
	vs, closed, peak := make([]int, n), p.sawClosed, 0
	for i := range vs {
		p.next++
		vs[i] = p.next
	}
	p.load, p.peaks = p.load+n, append(p.peaks, &peak)
	for _, peak := range p.peaks {
		*peak = max(*peak, p.load)
	}
	put, err := p.judge(ctx, func() (int, error) { return enqueue(vs) })
	p.load -= n - put
	full := errors.Is(err, hwqueue.ErrFull)
	if closed && (put > 0 || full) || put < n && err == nil {
		p.Fatalf("an enqueue returned %d, %v; closed beforehand: %v", put, err, closed)
	}
	if others := peak - (n - put); full && others < p.capacity {
		p.Fatalf("ErrFull, though no more than %d values took up room during the call", others)
	}
	p.accepted, p.sawClosed = append(p.accepted, vs[:put]...), p.sawClosed || errors.Is(err, hwqueue.ErrClosed)
	return err
}

func (p *play) get(ctx context.Context, n int, dequeue func(buf []int) (int, error)) bool {
	buf, closed, ended := make([]int, n), p.sawClosed, p.sawEnd
	got, err := p.judge(ctx, func() (int, error) { return dequeue(buf) })
	if ended && got > 0 {
		p.Fatalf("a value arrived after the closed queue was found empty")
	}
	p.load, p.received = p.load-got, append(p.received, buf[:got]...)
	if errors.Is(err, hwqueue.ErrClosed) || closed && got == 0 && err == nil {
		p.sawClosed, p.sawEnd = true, true
	}
	return got > 0
}

func one(err error) (int, error) {
	if err != nil {
		return 0, err
	}
	return 1, nil
}

func (p *play) try() bool {
	return p.get(context.Background(), 1, func(buf []int) (n int, _ error) {
		if v, ok := p.q.TryDequeue(); ok {
			buf[0], n = v, 1
		}
		return n, nil
	})
}

func (p *play) perform(in subject.Inlet[int], word string) {
	ctx := context.Background()
	if strings.HasSuffix(word, "?") {
		ctx = p.cancellable
	}
	if strings.HasSuffix(word, "!") {
		in = p.q
	}
	verb := strings.TrimRight(word, "!?0123456789")
	n, _ := strconv.Atoi(word[len(verb):])
	enqueue := func(vs []int) (int, error) { return one(in.Enqueue(vs[0])) }
	switch {
	case verb == "put" && n > 0:
		_ = p.put(ctx, n, in.EnqueueBatch)
	case verb == "put":
		_ = p.put(ctx, 1, enqueue)
	case verb == "push" && n > 0:
		_ = p.put(ctx, n, func(vs []int) (int, error) { return in.EnqueueBatchWait(ctx, vs) })
	case verb == "push":
		_ = p.put(ctx, 1, func(vs []int) (int, error) { return one(in.EnqueueWait(ctx, vs[0])) })
	case verb == "offer":
		for step.Wait(p.q.Room(), nil); errors.Is(p.put(ctx, 1, enqueue), hwqueue.ErrFull); step.Wait(p.q.Room(), nil) {
			step.Spin()
		}
	case verb == "get" && n > 0:
		p.get(ctx, n, func(buf []int) (int, error) { return p.q.DequeueBatch(ctx, buf) })
	case verb == "get" || verb == "borrow":
		got := p.get(ctx, 1, func(buf []int) (_ int, err error) { buf[0], err = p.q.Dequeue(ctx); return one(err) })
		if got && verb == "borrow" {
			_ = p.put(context.Background(), 1, enqueue)
		}
	case verb == "try":
		p.try()
	case verb == "drain":
		for p.try() {
		}
	case verb == "select":
		for step.Wait(p.q.Ready(), nil); !p.try() && !p.q.Drained(); step.Wait(p.q.Ready(), nil) {
			step.Spin()
		}
	case verb == "ask":
		p.q.Drained()
	case verb == "close":
		p.closing = true
		p.q.Close()
		p.sawClosed = true
	case verb == "cancel":
		step.Yield()
		p.cancel()
	default:
		panic("no such word: " + word)
	}
}

func (s script) scenario(k subject.Kind) explore.Scenario {
	return func(r *explore.Run) {
		p := &play{Run: r, q: subject.New[int](k.Bounded(s.capacity)), capacity: s.capacity}
		p.cancellable, p.cancel = context.WithCancel(context.Background())
		client := func(words string) func() {
			in := subject.InletOf(k, p.q)
			return func() {
				for word := range strings.FieldsSeq(words) {
					if word != "renew" {
						p.perform(in, word)
					} else if own, ok := in.(*tsqueue.Producer[int]); ok {
						own.Release()
						in = subject.InletOf(k, p.q)
					}
				}
			}
		}
		client(s.setUp)()
		for i, words := range s.clients {
			r.Go(fmt.Sprintf("%c [%s]", 'A'+i, words), client(words))
		}
		r.Finally(func() {
			length, before := p.q.Len(), len(p.received)
			p.perform(nil, "drain")
			slices.Sort(p.accepted)
			slices.Sort(p.received)
			if !slices.Equal(p.accepted, p.received) || length != len(p.received)-before {
				r.Fatalf("accepted %v and received %v, %d of them after Len was %d", p.accepted, p.received, len(p.received)-before, length)
			}
		})
	}
}
