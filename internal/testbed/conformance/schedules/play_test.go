//go:build abshist && !race

package schedules

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// A play is one run of a script. Clients take turns, so its fields need no lock.
type play struct {
	*explore.Run
	history
	q           subject.Queue[int]
	cancellable context.Context
	cancel      func()
	next        int
	glances     []glance
}

// A glance is a channel of Ready or Room that nobody waits on.
type glance struct {
	fact   fact
	since  int
	signal <-chan struct{}
}

// judge runs a call, and checks what holds of every context.
func (p *play) judge(ctx context.Context, call func() (int, error)) (int, error) {
	done := ctx.Err()
	n, err := call()
	switch {
	case done != nil && (n > 0 || !errors.Is(err, done)):
		p.Fatalf("a call whose context was done returned %d, %v", n, err)
	case errors.Is(err, context.Canceled) && ctx.Err() == nil:
		p.Fatalf("a call returned %q without cause", err)
	}
	return n, err
}

func (p *play) put(ctx context.Context, n int, enqueue func(vs []int) (int, error)) error {
	vs, start := make([]int, n), p.tick()
	for i := range vs {
		p.next++
		vs[i] = p.next
	}
	put, err := p.judge(ctx, func() (int, error) { return enqueue(vs) })
	ops := each(accepted, vs[:put])
	switch {
	case (put == n) != (err == nil):
		p.Fatalf("an enqueue of %d returned %d, %v", n, put, err)
	case errors.Is(err, hwqueue.ErrFull):
		ops = append(ops, op{fact: full})
	case errors.Is(err, hwqueue.ErrClosed):
		ops = append(ops, op{fact: closed})
	}
	p.record(start, ops...)
	return err
}

func (p *play) get(ctx context.Context, n int, dequeue func(buf []int) (int, error)) bool {
	buf, start := make([]int, n), p.tick()
	got, err := p.judge(ctx, func() (int, error) { return dequeue(buf) })
	ops := each(delivered, buf[:got])
	if errors.Is(err, hwqueue.ErrClosed) {
		ops = append(ops, op{fact: drained})
	} else if err == nil && got < n {
		ops = append(ops, op{fact: empty})
	}
	p.record(start, ops...)
	return got > 0
}

// ask records the answer to a question.
func (p *play) ask(question func() bool, yes, no fact) bool {
	start, answer := p.tick(), question()
	if answer {
		no = yes
	}
	p.record(start, op{fact: no})
	return answer
}

// await waits on Ready or Room.
func (p *play) await(signal func() <-chan struct{}, f fact) {
	start := p.tick()
	step.Wait(signal(), nil)
	p.record(start, op{fact: f})
}

func (p *play) glance(signal func() <-chan struct{}, f fact) {
	g := glance{f, p.tick(), signal()}
	p.glances = append(p.glances, g)
}

// review records the glances that have fired, and at rest checks the others.
func (p *play) review(atRest bool) {
	p.glances = slices.DeleteFunc(p.glances, func(g glance) bool {
		select {
		case <-g.signal:
			p.record(g.since, op{fact: g.fact})
			return true
		default:
			if atRest && (p.q.Closed() || g.fact == ready && p.q.Len() > 0 || g.fact == room && p.q.Len() < p.capacity) {
				p.Fatalf("a signal has not fired, though the queue is %s", g.fact)
			}
			return false
		}
	})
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
		for p.await(p.q.Room, room); errors.Is(p.put(ctx, 1, enqueue), hwqueue.ErrFull); p.await(p.q.Room, room) {
			step.Spin()
		}
	case verb == "ready":
		p.glance(p.q.Ready, ready)
	case verb == "room":
		p.glance(p.q.Room, room)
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
		for p.await(p.q.Ready, ready); !p.try() && !p.ask(p.q.Drained, drained, undrained); p.await(p.q.Ready, ready) {
			step.Spin()
		}
	case verb == "ask":
		p.ask(p.q.Drained, drained, undrained)
	case verb == "closed":
		p.ask(p.q.Closed, closed, open)
	case verb == "close":
		start := p.tick()
		p.q.Close()
		p.record(start, op{fact: closes})
	case verb == "idle":
		step.Spin()
	case verb == "cancel":
		step.Yield()
		p.cancel()
	default:
		panic("no such word: " + word)
	}
	p.review(false)
}

func (s script) scenario(k subject.Kind) explore.Scenario {
	return func(r *explore.Run) {
		k := k.Bounded(s.capacity)
		if s.snapshot {
			k = k.WatchedBy(abshist.NewMonitor())
		}
		p := &play{Run: r, q: subject.New[int](k), history: history{capacity: s.capacity}}
		p.cancellable, p.cancel = context.WithCancel(context.Background())
		client := func(words string) func() {
			in := subject.InletOf(k, p.q)
			return func() {
				step.Yield() // or the first calls of all clients would begin together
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
			p.review(true)
			p.record(p.tick(), op{length, p.q.Len()})
			p.perform(nil, "drain")
			if !p.linearizable() {
				r.Fatalf("no channel behaves like this:\n%v", p.history)
			}
			if s.snapshot {
				if _, err := k.Monitor.Snapshot().Check(context.Background(), 0); err != nil {
					r.Fatalf("the snapshot does not pass: %v", err)
				}
			}
		})
	}
}
