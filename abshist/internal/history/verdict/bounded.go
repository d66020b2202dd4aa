package verdict

import (
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// This file decides the histories of a [FullQueue].

// refusals returns a ruling with a fault if an enqueue is refused for want of room though the queue is
// not full even loosely. A value may hold room from the start of its enqueue to the end of its
// dequeue, and so may an enqueue that finds the queue closed, while it runs.
func refusals[V any](events []model.Event[V, Reply[V]], capacity int) Ruling {
	var frees []uint64
	for i := range events {
		if e := &events[i]; e.Op == model.Dequeue && e.Result.OK || e.Op == model.Enqueue && e.Result.Refusal == model.Closed {
			frees = append(frees, e.End)
		}
	}
	slices.Sort(frees)
	held := make([]int, len(events)) // as each event starts
	count := 0
	for i := range events {
		e := &events[i]
		for ; len(frees) > 0 && frees[0] < e.Start; frees = frees[1:] {
			count--
		}
		if e.Op == model.Enqueue && e.Result.Refusal != model.Full {
			count++
		}
		held[i] = count
	}
	for i, full := 0, 0; i < len(events); i++ {
		e := &events[i]
		if e.Result.Refusal != model.Full {
			continue
		}
		for full = max(full, i); full < len(events) && held[full] < capacity; {
			full++
		}
		if full == len(events) || events[full].Start > e.End {
			during := held[i:sort.Search(len(events), func(k int) bool { return events[k].Start > e.End })]
			return blame(fmt.Sprintf("an enqueue finds the queue full, though its values and those on their way in or out never number more than %d of %d during the call", max(0, slices.Max(during)), capacity), i)
		}
	}
	return Ruling{}
}

// overflow returns a ruling with a fault if, at some instant, more values have been enqueued than
// the capacity and the dequeues that have started allow.
func overflow[V comparable](events []model.Event[V, Reply[V]], capacity int) Ruling {
	added := where(len(events), func(i int) bool { return events[i].Op == model.Enqueue && moves(&events[i]) && events[i].Completed() })
	added = pick(added, ticks.Indexes(ticks.Sort(len(added), func(k int) uint64 { return events[added[k]].End })))
	removed := where(len(events), func(i int) bool { return events[i].Op == model.Dequeue && moves(&events[i]) })
	for k := capacity; k < len(added); k++ {
		if gone := k - capacity; gone == len(removed) || events[removed[gone]].Start > events[added[k]].End {
			var values numbering[V]
			var fault []int
			out := map[int]int{}
			for _, i := range removed[:gone] {
				if events[i].Completed() {
					out[values.of(events[i].Result.Value)]++
				} else {
					fault = append(fault, i)
				}
			}
			for _, i := range added[:k+1] {
				v := values.of(events[i].Arg)
				if out[v]--; out[v] < 0 {
					fault = append(fault, i)
				}
			}
			return blame(fmt.Sprintf("the queue holds more values than its capacity of %d", capacity), fault...)
		}
	}
	return Ruling{}
}

// allows reports whether an order of events is legal.
func (q FullQueue[V]) allows(events []model.Event[V, Reply[V]], order []int) bool {
	var m model.Machine[QueueState[V], V, Reply[V]] = q
	state, legal := q.Init(), true
	for k := 0; legal && k < len(order); k++ {
		state, legal, _ = model.Step(m, state, &events[order[k]])
	}
	return legal
}

// Decide decides a history of q. It takes O(n log n) time to find what is wrong by the ticks alone or
// would be without a bound, and to accept a queue that is never near its bound. The rest is searched.
func (q FullQueue[V]) Decide(limit *Allowance, events []model.Event[V, Reply[V]]) (Ruling, error) {
	part := where(len(events), func(i int) bool { return moves(&events[i]) || events[i].Op == model.Dequeue })
	l, found, err := listOf(limit, events, part)
	if l != nil {
		found, err = firstInFirstOut().decide(limit.share(2), l)
		if errors.Is(err, model.ErrBudget) {
			err = nil // the bound may make the search easier
		}
	}
	if found.Fault != nil || err != nil {
		found.Whole = found.Whole && !slices.ContainsFunc(found.Fault, func(k int) bool { return events[part[k]].Result.Refusal != "" })
		found.Order = nil // it takes no account of the bound
		return found.within(part), err
	}
	if found.Order != nil && len(part) == len(events) && q.allows(events, found.Order) {
		return found, nil
	}
	if q.Capacity > 0 {
		for _, check := range []func([]model.Event[V, Reply[V]], int) Ruling{refusals[V], overflow[V]} {
			if found := check(events, q.Capacity); found.Fault != nil {
				return found, nil
			}
		}
	}

	if found.Order != nil && l.repeats() {
		guessed := pairedAsIn(events, pick(part, found.Order))
		if order := (FullQueue[int]{Terms: q.Terms}).witness(limit.share(2), guessed, part); order != nil {
			return Ruling{Order: order}, nil
		}
	}
	p := q.problem(events, l, part)
	order, stuck, err := newSearch(limit, p).finish()
	return explain(limit, p, order, stuck, p.eachRead), err
}

// witness returns a legal order of the events, or nil if the search finds none.
func (q FullQueue[V]) witness(limit *Allowance, events []model.Event[V, Reply[V]], part []int) []int {
	if l, _, _ := listOf(limit, events, part); l != nil {
		if order, stuck, err := newSearch(limit, q.problem(events, l, part)).finish(); stuck < 0 && err == nil {
			return order
		}
	}
	return nil
}

// listOf is [numberList] on the events of part.
func listOf[V comparable](limit *Allowance, events []model.Event[V, Reply[V]], part []int) (*list, Ruling, error) {
	return numberList(limit, len(part), func(k int) ListEvent[V] {
		e := &events[part[k]]
		return ListEvent[V]{Op: e.Op, Arg: e.Arg, Result: e.Result.Maybe, Start: e.Start, End: e.End}
	}, model.Enqueue)
}

func (q FullQueue[V]) problem(events []model.Event[V, Reply[V]], l *list, part []int) *problem[QueueState[V]] {
	p := problemOf(q, events)
	p.reads = func(i int) bool { return q.Reads(&events[i]) }
	q.lookAhead(p, events, l, part)
	return p
}

// pairedAsIn returns the events with distinct values, as a guess: each dequeue takes the copy that it does
// in an order which is legal without the bound.
func pairedAsIn[V any](events []model.Event[V, Reply[V]], order []int) []model.Event[int, Reply[int]] {
	paired := make([]model.Event[int, Reply[int]], len(events))
	for i, e := range events {
		paired[i] = model.Event[int, Reply[int]]{Op: e.Op, Arg: i, Start: e.Start, End: e.End}
		paired[i].Result.OK, paired[i].Result.Refusal = e.Result.OK, e.Result.Refusal
	}
	var held []int
	for _, i := range order {
		if e := &paired[i]; e.Op == model.Enqueue {
			held = append(held, i)
		} else if len(held) > 0 {
			if e.Completed() {
				e.Result.Value = held[0]
			}
			held = held[1:]
		}
	}
	return paired
}
