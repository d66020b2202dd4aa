package setcheck

import (
	"fmt"
	"strconv"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
)

// A Checker takes the commitment points of a set of K, or of a map with such keys.
type Checker[K any] struct {
	h       *online.History
	keys    keyTree[K]
	touched []*setKey[K] // the keys on which the open block has ended an event
	log     eventLog[K]
	valued  bool       // it is a map
	patrol  *patrol[K] // nil unless keys are mutable

	pending, pendingOrdered int // how many calls are pending, and how many of those are ordered
}

// New returns a checker that grows h, for a set that starts empty.
func New[K any](h *online.History, compare func(a, b K) int) *Checker[K] {
	return &Checker[K]{h: h, keys: keyTree[K]{compare: compare}}
}

// NewMap is New for a map.
func NewMap[K any](h *online.History, compare func(a, b K) int) *Checker[K] {
	w := New(h, compare)
	w.valued = true
	return w
}

// spec returns the name of the specification.
func (w *Checker[K]) spec() string {
	if w.valued {
		return model.OrderedMap
	}
	return "set"
}

// Start adds an uncompleted event of a set, ordered after every completed one.
func (w *Checker[K]) Start(site uintptr, op string, key K) *Event[K] {
	return w.StartWith(site, op, key, &member)
}

// StartWith is Start for a map. v is nil unless op [Offers] a value.
func (w *Checker[K]) StartWith(site uintptr, op string, key K, v *Value) *Event[K] {
	kind, known := kindOf(op, w.valued)
	if !known {
		name, own := "a set", "Insert, Remove, Contains"
		if w.valued {
			name, own = "a map", "Load, Store, Swap, LoadOrStore, LoadAndDelete, Delete, Update"
		}
		panic(fmt.Sprintf("abshist: Start: %s has no operation %q; pass %s, Min, Max, Floor, Ceiling, Lower, Higher, PopMin, PopMinUpTo or PopMax", name, op, own))
	}
	c := &Event[K]{op: op, kind: kind, offer: v}
	if !w.h.Live() {
		return c
	}
	if c.keyed {
		c.key, c.state = key, w.keys.find(key)
	}
	var misuse *online.Finding
	if w.patrol != nil {
		misuse = w.inspect(c)
	}
	if c.keyed {
		c.state.pendings = append(c.state.pendings, c)
		c.state.setStamp(always)
	}
	if w.pending++; c.ordered {
		w.pendingOrdered++
	}
	if w.h.Start(&c.node, c, site); misuse != nil {
		misuse.Events = append(misuse.Events, &c.node)
		w.h.Report(misuse)
	}
	return c
}

// Order commits to a preceding b; a must be completed.
func (w *Checker[K]) Order(a, b *Event[K]) {
	if w.h.Live() && a != nil && b != nil {
		w.h.Edge(&a.node, &b.node)
	}
}

// Complete gives a call on one key its result, and orders nothing.
func (w *Checker[K]) Complete(c *Event[K], result bool) {
	if w.awaitsTruth(c) {
		var saw *Value
		if result != c.adds {
			saw = &member
		}
		c.settle(saw)
		w.admit(c.state, c)
		w.complete(c)
	}
}

// awaitsTruth reports whether c is a pending call on one key, and blames the caller if not.
func (w *Checker[K]) awaitsTruth(c *Event[K]) bool {
	if w.h.Pending(&c.node) && c.ordered {
		w.Fail(online.WellFormed, "an ordered call returns a key; complete it with CommitFound or CompleteFound", c)
	}
	return w.h.Live()
}

// complete ends c, which has its result.
func (w *Checker[K]) complete(c *Event[K]) {
	if c.late = w.mustBeBarrier(c); w.pendingOrdered > 0 {
		w.log.add(c)
	}
	w.end(c)
	w.h.Complete(&c.node)
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *Checker[K]) Withdraw(c *Event[K]) {
	if w.h.Pending(&c.node) {
		w.end(c)
		w.h.Withdraw(&c.node)
	}
}

// end takes c off the pending calls.
func (w *Checker[K]) end(c *Event[K]) {
	if w.pending--; c.ordered {
		w.pendingOrdered--
	}
	if k := c.state; k != nil {
		k.pendings = online.Without(k.pendings, c)
		w.touch(k)
	}
}

// touch has k examined as the block ends.
func (w *Checker[K]) touch(k *setKey[K]) {
	if !k.touched {
		k.touched, w.touched = true, append(w.touched, k)
		k.setStamp(always)
	}
}

// Return checks that c's call returns the result that was committed.
func (w *Checker[K]) Return(c *Event[K], result bool) {
	w.h.Returned(&c.node, func() (bool, string) { return !c.ordered && c.truth(c.saw) == result, strconv.FormatBool(result) })
}

// Fail reports that an invariant of the structure is broken, and which events are at fault.
func (w *Checker[K]) Fail(rule, detail string, calls ...*Event[K]) {
	if w.h.Live() {
		w.h.Fail(rule, detail, online.NodesOf(calls, func(c *Event[K]) *order.Node { return &c.node })...)
	}
}
