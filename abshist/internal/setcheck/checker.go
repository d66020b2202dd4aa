package setcheck

import (
	"fmt"
	"strconv"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/online"
	"github.com/commitpoint/commitpoint/abshist/internal/order"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// A Checker takes the commitment points of a set of K.
type Checker[K any] struct {
	h       *online.History
	keys    keyTree[K]
	touched []*setKey[K] // the keys on which the open block has ended an event
}

// An Event is a call on one key.
type Event[K any] struct {
	node      order.Node
	key       K
	op        string
	state     *setKey[K] // nil once the event is completed or withdrawn
	removedBy *Event[K]  // of a successful insert: the successful remove that completed next
	result    bool
	shed      bool // it left its key's window while a pending call still overlapped it
}

// Describe implements [order.Payload].
func (c *Event[K]) Describe() (op, arg, result string) {
	return c.op, shallow.Text(&c.key), strconv.FormatBool(c.result)
}

// changes reports whether a completed c is a successful insert or remove. Any other is a read.
func (c *Event[K]) changes() bool { return c.result && c.op != model.Contains }

// needs reports whether the key must be present just before a completed c.
func (c *Event[K]) needs() bool { return c.result != (c.op == model.Insert) }

// New returns a checker that grows h, for a set that starts empty. Only Start calls compare.
func New[K any](h *online.History, compare func(a, b K) int) *Checker[K] {
	return &Checker[K]{h: h, keys: keyTree[K]{compare: compare}}
}

// Start adds an uncompleted insert, remove or contains of key, ordered after every completed
// event.
func (w *Checker[K]) Start(site uintptr, op string, key K) *Event[K] {
	if op != model.Insert && op != model.Remove && op != model.Contains {
		panic(fmt.Sprintf("abshist: Start: a set has no operation %q; pass Insert, Remove or Contains", op))
	}
	c := &Event[K]{op: op, key: key}
	if w.h.Live() {
		c.state = w.keys.find(key)
		c.state.pendings = append(c.state.pendings, c)
		w.h.Start(&c.node, c, site)
	}
	return c
}

// Order commits to a preceding b; a must be completed.
func (w *Checker[K]) Order(a, b *Event[K]) {
	if w.h.Live() && a != nil && b != nil {
		w.h.Edge(&a.node, &b.node)
	}
}

// Complete gives c its result, and orders nothing.
func (w *Checker[K]) Complete(c *Event[K], result bool) {
	if !w.h.Pending(&c.node) {
		return
	}
	c.result = result
	w.end(c).admit(c)
	c.node.Hold()
	w.h.Complete(&c.node)
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *Checker[K]) Withdraw(c *Event[K]) {
	if w.h.Pending(&c.node) {
		w.end(c)
		w.h.Withdraw(&c.node)
	}
}

// end takes c off its key's pending calls, and has the key examined as the block ends.
func (w *Checker[K]) end(c *Event[K]) *setKey[K] {
	k := c.state
	c.state, k.pendings = nil, online.Without(k.pendings, c)
	if !k.touched {
		k.touched, w.touched = true, append(w.touched, k)
	}
	return k
}

// Return checks that c's call returns the result that was committed.
func (w *Checker[K]) Return(c *Event[K], result bool) {
	w.h.Returned(&c.node, func() (bool, string) { return c.result == result, strconv.FormatBool(result) })
}

// Fail reports that an invariant of the structure is broken, and which events are at fault.
func (w *Checker[K]) Fail(rule, detail string, calls ...*Event[K]) {
	if w.h.Live() {
		w.h.Fail(rule, detail, online.NodesOf(calls, func(c *Event[K]) *order.Node { return &c.node })...)
	}
}
