package setcheck

import (
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
)

// This file has what a map adds to a set.

// A Value is what one call stores. The check tells values apart by their addresses, so no two stores
// have the same, and a call must be ordered after the very store that it saw.
type Value struct {
	Text string

	// Held is the application's value, for the check of results. It is dropped as soon as it is replaced or
	// removed, or was not stored after all, so that recent events keep nothing alive.
	Held any
}

// member is the value of each key of a set.
var member Value

// releaseValues hands what a settled c saw to its call, and drops the values that no key has now.
func (c *Event[K]) releaseValues() {
	if c.saw != nil {
		c.due = c.saw.Held
	}
	for _, v := range [...]*Value{c.saw, c.offer} {
		if v != nil && v != c.left {
			v.Held = nil
		}
	}
}

// Offers reports whether a map's operation has a value as its argument.
func Offers(op string) bool {
	k, _ := kindOf(op, true)
	return k.adds
}

// Decide says what a pending update is now to leave at its key: v, or nothing for nil.
func (w *Checker[K]) Decide(c *Event[K], v *Value) {
	if !w.h.Pending(&c.node) {
		return
	}
	if c.op != model.Update {
		w.Fail(online.WellFormed, "only an update is decided after it has started", c)
		return
	}
	c.offer, c.adds, c.replaces, c.removes = v, v != nil, v != nil, v == nil
}

// completeEntry is CompleteFound for a map's call on one key.
func (w *Checker[K]) completeEntry(c, store *Event[K]) {
	if c.settle(store.leaves()); store != nil && c.added() {
		c.key = store.key // the application may reuse the other
	}
	w.admit(c.state, c)
	w.complete(c)
}

// A Result is the value that a map's call returns.
type Result interface {
	// Is reports whether it is the value that a [Value] held.
	Is(held any) bool
	Text() string
}

// ReturnValue checks that c's call returns what was committed: v, or nothing unless ok. key is nil for
// a call on one key.
func (w *Checker[K]) ReturnValue(c *Event[K], key *K, v Result, ok bool) {
	due := c.due
	c.due = nil
	w.h.Returned(&c.node, func() (bool, string) {
		returned := kind{valued: true, ordered: key != nil}
		same := c.ordered == returned.ordered && ok == (c.saw != nil)
		if same && ok { // a call that was placed in the past may have seen a value that is dropped
			same = (v.Is(due) || due == nil && v.Text() == c.saw.Text) && (key == nil || c.returns(key))
		}
		switch {
		case same:
			return true, ""
		case !ok:
			return false, model.Empty
		default:
			return false, (&Event[K]{kind: returned}).resultText(key, &Value{Text: v.Text()})
		}
	})
}
