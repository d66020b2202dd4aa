package verdict

import (
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A Reply is the result of an operation of a [FullQueue]. For Drained, OK is the answer.
type Reply[V any] struct {
	model.Maybe[V]
	Refusal string // model.Full, model.Closed or ""
}

// A FullQueue is the machine of a queue with all that one can have: a capacity, Close and Drained. If
// its terms are loose it allows every refusal for want of room, and leaves those to Decide.
type FullQueue[V comparable] struct {
	model.Terms
	// Horizon, unless it is 0, is how many values can reach the front: one more than a history dequeues.
	// The later ones are kept as the zero value, so that their orders are one state.
	Horizon int
}

// A QueueState is a state of a [FullQueue].
type QueueState[V any] struct {
	values listState[V]
	closed bool
}

func (FullQueue[V]) list() sharedList[V] { return sharedList[V]{} }

// Init returns the empty queue.
func (q FullQueue[V]) Init() QueueState[V] { return QueueState[V]{values: q.list().Init()} }

// Hash returns the same number for equal states.
func (FullQueue[V]) Hash(s QueueState[V]) uint64 { return s.values.hash }

// Equal reports whether two states are the same.
func (q FullQueue[V]) Equal(a, b QueueState[V]) bool {
	return a.closed == b.closed && q.list().Equal(a.values, b.values)
}

// Apply performs an operation.
func (q FullQueue[V]) Apply(s QueueState[V], op string, arg V) (QueueState[V], Reply[V], error) {
	var r Reply[V]
	switch drained := s.closed && s.values.size == 0; {
	case op == model.Close:
		s.closed = true
	case op == model.Drained:
		r.OK = drained
	case op == model.Enqueue && s.closed, op == model.Dequeue && drained:
		r.Refusal = model.Closed
	case op == model.Enqueue && q.Capacity > 0 && s.values.size >= q.Capacity:
		r.Refusal = model.Full
	case op == model.Enqueue:
		if q.Horizon > 0 && s.values.newest.position >= q.Horizon {
			arg = *new(V)
		}
		s.values = q.list().add(s.values, arg)
	default:
		s.values, r.Maybe = q.list().take(s.values)
	}
	return s, r, nil
}

// Judge also allows a dequeue to find a drained queue empty, since not all tell the two apart.
func (q FullQueue[V]) Judge(s QueueState[V], op string, arg V, result Reply[V]) (QueueState[V], bool) {
	switch {
	case op == model.Enqueue && result.Refusal == model.Full && q.Loose:
		return s, !s.closed
	case op == model.Dequeue && result == Reply[V]{}:
		return s, s.values.size == 0
	}
	next, due, _ := q.Apply(s, op, arg)
	return next, model.Equal(due, result)
}

// moves reports whether e adds or removes a value, or may have.
func moves[V any](e *model.Event[V, Reply[V]]) bool {
	return e.Op == model.Enqueue && e.Result.Refusal == "" || e.Op == model.Dequeue && (e.Result.OK || !e.Completed())
}

// Reads reports whether e changes no state in which it is legal.
func (FullQueue[V]) Reads(e *model.Event[V, Reply[V]]) bool {
	return e.Completed() && !moves(e) && e.Op != model.Close
}

// Alike reports whether two events can change places from s on, without making an order more or less legal.
// The value of an enqueue does not matter once all that are dequeued have gone in.
func (q FullQueue[V]) Alike(s QueueState[V], a, b *model.Event[V, Reply[V]]) bool {
	stays := q.Horizon > 0 && s.values.newest.position >= q.Horizon-1
	return a.Op == b.Op && a.Result == b.Result && (stays || a.Arg == b.Arg)
}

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
	l, found, err := numberList(limit, len(part), func(k int) ListEvent[V] {
		e := &events[part[k]]
		return ListEvent[V]{Op: e.Op, Arg: e.Arg, Result: e.Result.Maybe, Start: e.Start, End: e.End}
	}, model.Enqueue)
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

	p := problemOf(q, events)
	p.reads = func(i int) bool { return q.Reads(&events[i]) }
	q.lookAhead(p, events, l, part)
	order, stuck, err := newSearch(limit, p).finish()
	return explain(limit, p, order, stuck, p.eachRead), err
}
