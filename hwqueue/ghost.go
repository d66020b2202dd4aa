//go:build abshist

package hwqueue

import (
	"fmt"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/queue"
)

// ghost has the commitment points of the paper's figure. Each runs inside an atomic block.
type ghost[T any] struct{ queue.Ghost[T] }

// segmentGhost is the inverse of the paper's G_slot.
type segmentGhost[T any] struct{ slots []slotGhost[T] }

// A slotGhost has a call while the slot is a hole, an event while it holds a value, and neither
// before and after.
type slotGhost[T any] struct {
	call     queue.Call[T]
	event    *abshist.QueueEvent[T]
	reserved bool
}

type lateGhost[T any] struct{ event *abshist.QueueEvent[T] }

// getSlot starts the enqueues of the slots from k up to end, and gives those to the call. It asserts
// INV_WF (a) and (b): they are below back, and no other enqueue has had them.
func (g ghost[T]) getSlot(call queue.Call[T], vs queue.Values[T], s *segment[T], k, end uint64) {
	if k >= end {
		return
	}
	if g.Start(call, vs[:end-k]); s.ghost.slots == nil {
		s.ghost.slots = make([]slotGhost[T], s.size())
	}
	for i := k; i < end; i++ {
		if s.ghost.slots[i].reserved || i >= uint64(uint32(s.back.Peek())) {
			g.Fail(queue.RuleWellFormed, fmt.Sprintf("slot %d is handed out twice, or is not below back", s.base+i), call.Event())
		}
		s.ghost.slots[i] = slotGhost[T]{call: call, reserved: true}
	}
}

// complete completes the enqueues of n slots. It asserts INV_WF (c): only a slot's own enqueue
// gives it a value.
func (g ghost[T]) complete(call queue.Call[T], s *segment[T], k, n uint64) []*abshist.QueueEvent[T] {
	for i := k; i < k+n; i++ {
		if s.ghost.slots[i].call != call {
			g.Fail(queue.RuleWellFormed, fmt.Sprintf("slot %d is written by an enqueue that does not hold it", s.base+i), call.Event())
		}
		s.ghost.slots[i].call = nil
	}
	return g.Publish(call, int(n), s.base+k, s.base+k+n-1)
}

func (g ghost[T]) insert(call queue.Call[T], s *segment[T], k, n uint64) {
	for i, e := range g.complete(call, s, k, n) {
		s.ghost.slots[k+uint64(i)].event = e
	}
}

func (g ghost[T]) insertLate(call queue.Call[T], s *segment[T], k uint64, values []*lateValue[T]) {
	for i, e := range g.complete(call, s, k, uint64(len(values))) {
		values[i].ghost.event = e
	}
}

func (g ghost[T]) remove(call queue.Call[T], s *segment[T], k, n uint64) {
	for i := k; i < k+n; i++ {
		g.take(call, &s.ghost.slots[i].event, s.base+i)
	}
}

func (g ghost[T]) removeLate(call queue.Call[T], v *lateValue[T]) {
	g.take(call, &v.ghost.event, v.index)
}

// take commits the removal of a slot's value. It asserts INV_WF (c) and (d): a slot yields a value
// only while it belongs to a completed, untaken enqueue.
func (g ghost[T]) take(call queue.Call[T], event **abshist.QueueEvent[T], slot uint64) {
	if *event == nil {
		g.Fail(queue.RuleWellFormed, fmt.Sprintf("slot %d is taken, but holds no value: it is unwritten or was taken before", slot), call.Event())
		return
	}
	g.Remove(call, *event)
	*event = nil
}
