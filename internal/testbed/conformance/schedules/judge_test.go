//go:build abshist && !race

package schedules

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/commitpoint/commitpoint/abshist"
)

// A fact is what a call says that it did to the queue, or saw of it, at one instant.
type fact string

const (
	accepted  fact = "accepted"
	delivered fact = "delivered"
	closes    fact = "closes"
	full      fact = "full"
	empty     fact = "empty"
	closed    fact = "closed"
	open      fact = "open"
	drained   fact = "drained"
	undrained fact = "undrained"
	ready     fact = "ready"
	room      fact = "with room"
	length    fact = "length"
)

type op struct {
	fact  fact
	value int
}

func each(f fact, values []int) (ops []op) {
	for _, v := range values {
		ops = append(ops, op{f, v})
	}
	return ops
}

// A history is the calls of a play as their callers saw them. It owes nothing to the ghost code.
type history struct {
	capacity int // 0 if there is none
	now      int
	calls    []call
}

// A call has its operations in order, all between its ticks.
type call struct {
	start, end int
	ops        []op
}

func (h *history) tick() int { h.now++; return h.now }

func (h *history) record(start int, ops ...op) { h.calls = append(h.calls, call{start, h.tick(), ops}) }

func (h history) String() string {
	var text strings.Builder
	for _, c := range h.calls {
		fmt.Fprintf(&text, "  %d-%d %v\n", c.start, c.end, c.ops)
	}
	return text.String()
}

// A channel is a state of BoundedQueueSpec, with close.
type channel struct {
	values []int
	closed bool
}

func (c channel) apply(spec abshist.Spec[[]int, int, abshist.Maybe[int]], o op) (next channel, legal bool) {
	longer, refusal, _ := spec.Apply(c.values, abshist.Enqueue, o.value)
	shorter, oldest, _ := spec.Apply(c.values, abshist.Dequeue, 0)
	isFull, isEmpty := refusal == abshist.Some(o.value), oldest == abshist.Maybe[int]{}
	switch o.fact {
	case accepted:
		return channel{values: longer}, !c.closed && !isFull
	case delivered:
		return channel{shorter, c.closed}, oldest == abshist.Some(o.value)
	case closes:
		return channel{c.values, true}, true
	case full:
		return c, !c.closed && isFull
	case empty:
		return c, isEmpty
	case closed, open:
		return c, c.closed == (o.fact == closed)
	case drained, undrained:
		return c, (c.closed && isEmpty) == (o.fact == drained)
	case ready:
		return c, c.closed || !isEmpty
	case room:
		return c, c.closed || !isFull
	default:
		return c, len(c.values) == o.value
	}
}

// linearizable tries every order of the operations that the ticks allow. It orders an operation that
// changes nothing as soon as that is legal, which can only help.
func (h history) linearizable() bool {
	spec := abshist.QueueSpec[int]()
	if h.capacity > 0 {
		spec = abshist.BoundedQueueSpec[int](h.capacity)
	}
	done, failed := make([]byte, len(h.calls)), map[string]bool{}
	var search func(state channel) bool
	search = func(state channel) bool {
		deadline := math.MaxInt
		for i, c := range h.calls {
			if int(done[i]) < len(c.ops) {
				deadline = min(deadline, c.end)
			}
		}
		if deadline == math.MaxInt {
			return true
		}
		key := []byte(string(done))
		for _, v := range state.values {
			key = append(key, byte(v))
		}
		if failed[string(key)] {
			return false
		}
		for i, c := range h.calls {
			if int(done[i]) == len(c.ops) || c.start > deadline {
				continue
			}
			if next, legal := state.apply(spec, c.ops[done[i]]); legal {
				done[i]++
				if search(next) {
					return true
				}
				if done[i]--; len(next.values) == len(state.values) && next.closed == state.closed {
					break
				}
			}
		}
		failed[string(key)] = true
		return false
	}
	return search(channel{})
}

func TestTheJudgeIsAsStrictAsAChannel(t *testing.T) {
	put, take := op{accepted, 1}, op{delivered, 1}
	for name, c := range map[string]struct {
		calls []call
		legal bool
	}{
		"full during the enqueue":  {[]call{{1, 4, []op{put}}, {2, 3, []op{{fact: full}}}}, true},
		"empty, then full":         {[]call{{1, 2, []op{put}}, {3, 8, []op{take}}, {4, 5, []op{{fact: empty}}}, {6, 7, []op{{fact: full}}}}, false},
		"full, then empty":         {[]call{{1, 8, []op{put}}, {4, 5, []op{{fact: full}}}, {6, 7, []op{{fact: empty}}}}, false},
		"over the capacity":        {[]call{{1, 2, []op{put, {accepted, 2}}}}, false},
		"ready for a value gone":   {[]call{{1, 8, []op{put}}, {2, 3, []op{take}}, {4, 9, []op{{fact: ready}}}}, false},
		"ready for a passing one":  {[]call{{1, 8, []op{put}}, {2, 5, []op{take}}, {4, 9, []op{{fact: ready}}}}, true},
		"accepted after the close": {[]call{{1, 8, []op{{fact: closes}}}, {2, 3, []op{{fact: closed}}}, {4, 5, []op{put}}}, false},
	} {
		if got := (history{capacity: 1, calls: c.calls}).linearizable(); got != c.legal {
			t.Errorf("%s: legal is %t", name, got)
		}
	}
}
