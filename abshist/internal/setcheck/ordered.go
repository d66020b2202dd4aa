package setcheck

import (
	"iter"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/online"
	"github.com/commitpoint/commitpoint/abshist/internal/order"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// This file makes an ordered call an event of each key in its range: a read that needs the key absent,
// or, for the key that it returns, a read that needs it present or a remove.

// CompleteFound gives an ordered call the key that insert added, or no key for nil, and orders nothing.
func (w *Checker[K]) CompleteFound(c, insert *Event[K]) {
	if !w.awaitsKey(c, insert) {
		return
	}
	from, to := c.state, w.stateOf(insert)
	c.found, c.result = insert, insert != nil
	w.complete(c)
	w.log.lastOrdered = c.node.End
	if c.state = to; from != nil && to != nil && from.beyond(to, c.direction) {
		w.h.Report(online.Illegal("set", []*order.Node{&c.node}, shallow.Text(&c.key)+orFarther[c.direction]))
		return
	}
	c.barrier = c.late && w.followsLog(c)
	for k := range w.span(c, from, to) {
		w.admit(k, c)
	}
}

// These go on from a key in a report.
var (
	orFarther = [...]string{up: " or a larger key", down: " or a smaller key"}
	orNearer  = [...]string{up: orFarther[down], down: orFarther[up]}
)

// awaitsKey reports whether c is a pending ordered call that can have found insert, and blames the caller if not.
func (w *Checker[K]) awaitsKey(c, insert *Event[K]) bool {
	switch {
	case !w.h.Pending(&c.node):
	case !c.ordered:
		w.Fail(online.WellFormed, "a call on one key returns true or false; CommitFound and CompleteFound are for ordered calls", c)
	case insert != nil && !insert.added():
		w.Fail(online.WellFormed, detailNeverAdded, c, insert)
	}
	return w.h.Live()
}

const detailNeverAdded = "a call saw a key that no successful insert has added"

// stateOf returns the state of the key that c is about, or nil for nil. It calls the comparator only if
// the key is long gone, and then has it examined, so that it goes again.
func (w *Checker[K]) stateOf(c *Event[K]) *setKey[K] {
	if c == nil {
		return nil
	}
	if !c.state.gone {
		return c.state
	}
	k := w.keys.find(c.key)
	w.touch(k)
	return k
}

// span yields the keys of c's range on which real time leaves something open: those that are present,
// have a pending call or an update that overlaps c, or are touched. The range is that of a call which
// starts at from and finds to, both included; nil is an end of the set.
//
// A key whose pending calls are all stalled counts as having none, for they will answer for their order.
func (w *Checker[K]) span(c *Event[K], from, to *setKey[K]) iter.Seq[*setKey[K]] {
	return func(yield func(*setKey[K]) bool) {
		since := c.node.Lo
		if c.barrier {
			since = always
		}
		if to != nil {
			w.touch(to) // or the loop might pass over it
		}
		k := from
		if k == nil {
			k = w.keys.root.first(c.direction, since)
		}
		for ; k != nil; k = k.next(c.direction, since) {
			if w.restamp(k); k.stamp >= since && !yield(k) || k == to {
				return
			}
		}
	}
}

// Compare orders the keys of a pending call and a successful insert, or two of either, by their places in the tree.
func (w *Checker[K]) Compare(a, b *Event[K]) int {
	if !w.h.Live() {
		return 0
	}
	for _, c := range []*Event[K]{a, b} {
		if c == nil || !c.added() && (!c.keyed || c.node.Completed() || c.node.Withdrawn) {
			w.Fail(online.WellFormed, "Compare takes successful inserts, and pending calls that have a key", a, b)
			return 0
		}
	}
	switch x, y := w.stateOf(a), w.stateOf(b); {
	case x == y:
		return 0
	case x.beyond(y, up):
		return 1
	default:
		return -1
	}
}

// ReturnFound checks that c's call returns the key that was committed, or none.
func (w *Checker[K]) ReturnFound(c *Event[K], key K, ok bool) {
	w.h.Returned(&c.node, func() (bool, string) {
		switch {
		case !ok:
			return c.ordered && c.found == nil, model.Empty
		case c.found != nil && shallow.Same(&c.found.key, &key):
			return true, ""
		default:
			return false, shallow.Text(&key)
		}
	})
}
