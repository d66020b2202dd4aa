package setcheck

import (
	"strconv"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// An Event is a call on one key, or an ordered call: one that reads a range of keys.
type Event[K any] struct {
	node order.Node
	key  K // the argument, if there is one; once a store has replaced a value, the key that was kept
	op   string
	kind

	// state is that of the argument while the event is pending. From then on it is that of the key
	// which the event changed or found, and may be gone. An ordered call may have none.
	state *setKey[K]

	offer     *Value // what it stores, if it does
	saw, left *Value // once completed: what the key of state had before it, and after; nil is absent
	due       any    // what saw held, until the call returns

	found     *Event[K] // of an ordered call: the insert or store of what it returns
	removedBy *Event[K] // of a successful insert: the successful remove or pop that completed next
	shed      bool      // it left its key's window while a pending call still overlapped it
	logged    bool      // it is in the log
	late      bool      // it had to be a barrier when it completed
	barrier   bool      // it is known to follow every event that was logged before it
}

// settle gives c its result, which is what it saw at its key, and the effect that follows from that.
func (c *Event[K]) settle(saw *Value) {
	switch c.saw, c.left = saw, saw; {
	case saw == nil && c.adds, saw != nil && c.replaces:
		c.left = c.offer
	case c.removes:
		c.left = nil
	}
	if c.valued {
		c.releaseValues()
	}
}

// truth returns the result of a set's call on one key, had it seen the given value.
func (c *Event[K]) truth(saw *Value) bool { return (saw != nil) != c.adds }

// Describe implements [order.Payload].
func (c *Event[K]) Describe() (op, arg, result string) {
	if c.keyed {
		arg = shallow.Text(&c.key)
	}
	if c.valued && c.offer != nil {
		arg = model.Join(arg, c.offer.Text)
	} else if c.op == model.Update {
		arg = model.Join(arg)
	}
	switch {
	case c.op == model.Store, c.op == model.Delete:
	case c.found != nil:
		result = c.resultText(&c.found.key, c.saw)
	default:
		result = c.resultText(nil, c.saw)
	}
	return c.op, arg, result
}

// resultText returns what c would return, had it seen the given value at key. Only an ordered call needs key.
func (c *Event[K]) resultText(key *K, saw *Value) string {
	switch {
	case !c.ordered && !c.valued:
		return strconv.FormatBool(c.truth(saw))
	case saw == nil:
		return model.Empty
	case !c.ordered:
		return saw.Text
	case !c.valued:
		return shallow.Text(key)
	default:
		return model.Join(shallow.Text(key), saw.Text)
	}
}

// leaves returns what a completed c left at its key. c may be nil.
func (c *Event[K]) leaves() *Value {
	if c == nil {
		return nil
	}
	return c.left
}

// added reports whether c is a successful insert or store. It may be nil.
func (c *Event[K]) added() bool { return c.leaves() != nil && c.left != c.saw }

// changes reports whether a completed c is an update of k. Any other event in k's window is a read.
func (c *Event[K]) changes(k *setKey[K]) bool { return c.state == k && c.left != c.saw }

// needs returns what k must have just before a completed c.
func (c *Event[K]) needs(k *setKey[K]) *Value {
	if c.state != k {
		return nil
	}
	return c.saw
}

// on returns the call on k alone that a completed c amounts to, in the terms of cellSpec.
func (c *Event[K]) on(k *setKey[K]) model.Event[*Value, *Value] {
	if c.changes(k) {
		return model.Event[*Value, *Value]{Op: model.Swap, Arg: c.left, Result: c.saw}
	}
	return model.Event[*Value, *Value]{Op: model.Load, Result: c.needs(k)}
}
