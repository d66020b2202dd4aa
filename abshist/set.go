package abshist

import (
	"fmt"
	"strconv"

	"github.com/commitpoint/commitpoint/internal/shallow"
)

// A SetWatcher takes the commitment points of a set. At the end of each atomic block it decides
// whether every linearization is legal, without listing them: for each key, the successful inserts
// and removes must be totally ordered and alternate, and every other event must be ordered against
// each of them, in a gap that matches its result.
//
// Build the order with Order and Complete, or let CommitUpdate, CommitPresent and CommitAbsent do
// it. The check is the same. All methods but Return must be called between Lock and Unlock.
//
// The watcher remembers the keys that are present, and the events that overlap a pending call on
// the same key, up to a number that follows [WithRecent].
type SetWatcher[K any] struct {
	watcher
	keys    keyTree[K]
	touched []*setKey[K] // the keys on which the open block has ended an event
}

// A SetCall is an event of a [SetWatcher].
type SetCall[K any] struct {
	node      node
	key       K
	op        Op
	state     *setKey[K]  // nil once the event is completed or withdrawn
	removedBy *SetCall[K] // of a successful insert: the successful remove that completed next
	result    bool
	shed      bool // it left its key's window while a pending call still overlapped it
}

func (c *SetCall[K]) describe() (op Op, arg, result string) {
	return c.op, shallow.Text(&c.key), strconv.FormatBool(c.result)
}

// changes reports whether a completed c is a successful insert or remove. Any other is a read.
func (c *SetCall[K]) changes() bool { return c.result && c.op != Contains }

// needs reports whether the key must be present just before a completed c.
func (c *SetCall[K]) needs() bool { return c.result != (c.op == Insert) }

// WatchSet has m check a set that starts empty, and whose keys are the same when compare returns
// 0. A nil m stands for a monitor that panics with the report. WatchSet panics if m already
// watches a structure.
//
// Only Start calls compare, and only on keys that are present or belong to a pending call.
func WatchSet[K any](m *Monitor, compare func(a, b K) int) *SetWatcher[K] {
	if compare == nil {
		panic("abshist: WatchSet: the comparator is nil; pass one, such as cmp.Compare")
	}
	w := &SetWatcher[K]{keys: keyTree[K]{compare: compare}}
	w.watcher = attach(m, memberSpec{}.Name(), w.checkTouched)
	return w
}

// Start adds an uncompleted [Insert], [Remove] or [Contains] of key, ordered after every completed
// event. If the comparator panics Start adds nothing, so defer the block's Unlock.
func (w *SetWatcher[K]) Start(site Site, op Op, key K) *SetCall[K] {
	if op != Insert && op != Remove && op != Contains {
		panic(fmt.Sprintf("abshist: Start: a set has no operation %q; pass Insert, Remove or Contains", op))
	}
	c := &SetCall[K]{op: op, key: key}
	if w.live() {
		c.state = w.keys.find(key)
		c.state.pendings = append(c.state.pendings, c)
		w.start(&c.node, c, site)
	}
	return c
}

// Order commits to a preceding b; a must be completed. It does nothing if either is nil.
func (w *SetWatcher[K]) Order(a, b *SetCall[K]) {
	if w.live() && a != nil && b != nil {
		w.edge(&a.node, &b.node)
	}
}

// Complete gives c its result, and orders nothing.
func (w *SetWatcher[K]) Complete(c *SetCall[K], result bool) {
	if !w.pending(&c.node) {
		return
	}
	c.result = result
	w.end(c).admit(c)
	w.hold(&c.node)
	w.complete(&c.node)
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *SetWatcher[K]) Withdraw(c *SetCall[K]) {
	if w.pending(&c.node) {
		w.end(c)
		w.withdraw(&c.node)
	}
}

// end takes c off its key's pending calls, and has the key examined as the block ends.
func (w *SetWatcher[K]) end(c *SetCall[K]) *setKey[K] {
	k := c.state
	c.state, k.pendings = nil, without(k.pendings, c)
	if !k.touched {
		k.touched, w.touched = true, append(w.touched, k)
	}
	return k
}

// Return checks that c's call returns the result that was committed. Call it outside any block.
func (w *SetWatcher[K]) Return(c *SetCall[K], result bool) {
	w.returned(&c.node, func() (bool, string) { return c.result == result, strconv.FormatBool(result) })
}

// Fail reports that an invariant of the structure is broken, and which events are at fault.
func (w *SetWatcher[K]) Fail(rule Rule, detail string, calls ...*SetCall[K]) {
	if w.live() {
		w.fail(rule, detail, nodesOf(calls, func(c *SetCall[K]) *node { return &c.node })...)
	}
}
