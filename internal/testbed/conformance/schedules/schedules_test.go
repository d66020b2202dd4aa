//go:build abshist && !race

// The explorer's clients take turns, so the race detector would only slow these tests down.

package schedules

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/internal/testbed/conformance/subject"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// A script is a scenario in words. Segments hold two values, and idle pools are dropped at once.
//
//	put, put3    Enqueue; EnqueueBatch of 3        try        TryDequeue
//	push         EnqueueWait                       get, get3  Dequeue; DequeueBatch of up to 3
//	close        Close                             select     wait on Ready until a value or the end
//	cancel       cancel the context of get?, push? drain      TryDequeue until empty
//	put!         Enqueue, but never through the client's Producer
//	renew        Release the client's Producer, and make another
type script struct {
	name        string
	capacity    int
	setUp       string
	clients     []string
	preemptions int
	forHoles    bool // of no special interest to tsqueue, so it gets one preemption
}

var scripts = []script{
	{name: "overtaking", clients: []string{"put put", "put", "try try"}, preemptions: 2},
	{name: "two-takers", setUp: "put put put", clients: []string{"try try", "try put"}, preemptions: 2},
	{name: "two-pools", clients: []string{"put put", "put try try"}, preemptions: 2},
	{name: "overtaken-scan", clients: []string{"try", "put put! try try put put!"}, preemptions: 2},
	{name: "empty", setUp: "put", clients: []string{"try", "put try"}, preemptions: 3},
	{name: "empty-while-busy", clients: []string{"try", "put put try"}, preemptions: 3},
	{name: "hole", clients: []string{"put", "put try put", "try"}, preemptions: 2},
	{name: "late", setUp: "put try", clients: []string{"put put", "put try", "try"}, preemptions: 2, forHoles: true},
	{name: "batches", clients: []string{"put3", "put get", "get3"}, preemptions: 1},
	{name: "late-batch", clients: []string{"put3 try", "put get3 try"}, preemptions: 2, forHoles: true},
	{name: "wake-up", clients: []string{"get", "get", "put put"}, preemptions: 1},
	{name: "wake-up-one", clients: []string{"get get", "put put"}, preemptions: 2},
	{name: "cancel", clients: []string{"get?", "get", "cancel put put"}, preemptions: 1},
	{name: "close", clients: []string{"put put", "close drain", "get"}, preemptions: 1},
	{name: "close-batch", setUp: "put", clients: []string{"put3", "close drain"}, preemptions: 3},
	{name: "close-twice", clients: []string{"put", "put", "close", "close put"}, preemptions: 1},
	{name: "select", clients: []string{"select select", "put close"}, preemptions: 2},
	{name: "capacity", capacity: 1, clients: []string{"push", "push", "get get"}, preemptions: 1},
	{name: "capacity-ends", capacity: 2, setUp: "put", clients: []string{"put3 push", "push?", "cancel try close"}, preemptions: 1},
}

// A play is one run of a script. Clients take turns, so its fields need no lock.
type play struct {
	*explore.Run
	q                  subject.Queue[int]
	cancellable        context.Context
	cancel             func()
	next               int
	accepted, received []int
	sawClosed          bool // a call has returned that shows the queue to be closed
	sawEnd             bool // and another has then found it empty
}

func (p *play) put(n int, enqueue func(vs []int) (int, error)) {
	vs, closed := make([]int, n), p.sawClosed
	for i := range vs {
		p.next++
		vs[i] = p.next
	}
	put, err := enqueue(vs)
	if closed && (put > 0 || errors.Is(err, hwqueue.ErrFull)) || put < n && err == nil {
		p.Fatalf("an enqueue returned %d, %v; closed beforehand: %v", put, err, closed)
	}
	p.accepted, p.sawClosed = append(p.accepted, vs[:put]...), p.sawClosed || errors.Is(err, hwqueue.ErrClosed)
}

func (p *play) get(n int, dequeue func(buf []int) (int, error)) bool {
	buf, closed, ended := make([]int, n), p.sawClosed, p.sawEnd
	got, err := dequeue(buf)
	if ended && got > 0 {
		p.Fatalf("a value arrived after the closed queue was found empty")
	}
	p.received = append(p.received, buf[:got]...)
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
	return p.get(1, func(buf []int) (n int, _ error) {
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
	switch {
	case verb == "put" && n > 0:
		p.put(n, in.EnqueueBatch)
	case verb == "put":
		p.put(1, func(vs []int) (int, error) { return one(in.Enqueue(vs[0])) })
	case verb == "push":
		p.put(1, func(vs []int) (int, error) { return one(in.EnqueueWait(ctx, vs[0])) })
	case verb == "get" && n > 0:
		p.get(n, func(buf []int) (int, error) { return p.q.DequeueBatch(ctx, buf) })
	case verb == "get":
		p.get(1, func(buf []int) (_ int, err error) { buf[0], err = p.q.Dequeue(ctx); return one(err) })
	case verb == "try":
		p.try()
	case verb == "drain":
		for p.try() {
		}
	case verb == "select":
		for step.Wait(p.q.Ready(), nil); !p.try() && !p.q.Drained(); step.Wait(p.q.Ready(), nil) {
			step.Spin()
		}
	case verb == "close":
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
		p := &play{Run: r, q: subject.New[int](k.Bounded(s.capacity))}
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

func TestEverySchedule(t *testing.T) {
	subject.ForEach(t, subject.BothInlets, func(t *testing.T, k subject.Kind) {
		for _, s := range scripts {
			t.Run(s.name, func(t *testing.T) {
				if testing.Short() || s.forHoles && k.Clock != nil {
					s.preemptions = 1
				} else if k.Producers {
					s.preemptions = min(s.preemptions, 2) // each pool multiplies the schedules
				}
				if !explore.Check(t, s.scenario(k), explore.Exhaustive(s.preemptions)).Exhausted {
					t.Error("the search stopped early")
				}
			})
		}
	})
}

// Segments of two cannot show a batch that spans two of hwqueue's state words.
func TestABatchAcrossStateWords(t *testing.T) {
	s := script{setUp: "put63 get63", clients: []string{"put2", "put try", "try"}}
	explore.Check(t, s.scenario(subject.BothQueues[0]), explore.Exhaustive(3), explore.WithNormalSizes(), explore.WithMaxSchedules(scaled(50_000)))
}

func scaled(schedules int) int {
	if testing.Short() {
		return schedules / 20
	}
	return schedules
}

var crowds = []script{
	{name: "holes", clients: []string{"put", "put put", "put3 try", "try put try", "try try try"}},
	{name: "pools", setUp: "put", clients: []string{"put try put", "try put put", "put2 try try", "try try put try"}},
	{name: "tenants", clients: []string{"put try try put put renew put", "put2 renew put try", "put try put", "try try try try"}},
	{name: "everything", capacity: 3, clients: []string{"push put3", "put push? put", "get? get3 select", "try cancel put try close"}},
}

func TestRandomSchedules(t *testing.T) {
	subject.ForEach(t, subject.All, func(t *testing.T, k subject.Kind) {
		for _, s := range crowds {
			t.Run(s.name, func(t *testing.T) {
				explore.Check(t, s.scenario(k), explore.PCT(1, scaled(2000)), explore.WithDepth(5))
			})
		}
	})
}
