package setcheck

import (
	"cmp"
	"iter"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// This file makes an ordered call an event of each key in its range: a read that needs the key absent,
// or, for the key that it returns, a read that needs it present or a remove.

// CompleteFound gives an ordered call the key that insert added, or no key for nil, and orders nothing.
// It also takes a map's call on one key, with the store whose value that found.
func (w *Checker[K]) CompleteFound(c, insert *Event[K]) {
	if !w.awaitsKey(c, insert) {
		return
	}
	if !c.ordered {
		w.completeEntry(c, insert)
		return
	}
	arg, to := c.state, w.stateOf(insert)
	c.found = insert
	c.settle(insert.leaves())
	w.complete(c)
	w.log.lastOrdered = c.node.End
	if c.state = to; arg != nil && to != nil {
		if expected := c.outOfReach(arg, to); expected != "" {
			w.h.Report(online.Illegal(w.spec(), []*order.Node{&c.node}, expected))
			return
		}
	}
	c.barrier = c.late && w.followsLog(c)
	for k := range w.span(c, arg, to) {
		w.admit(k, c)
	}
}

// outOfReach returns what c should have found, if its argument rules out the key that it did find.
func (c *Event[K]) outOfReach(arg, found *setKey[K]) (expected string) {
	switch {
	case c.capped && found.beyond(arg, c.direction):
		return shallow.Text(&c.key) + orNearer[c.direction]
	case c.strict && !found.beyond(arg, c.direction):
		return pastKey[c.direction] + shallow.Text(&c.key)
	case !c.capped && arg.beyond(found, c.direction):
		return shallow.Text(&c.key) + orFarther[c.direction]
	}
	return ""
}

// These go with a key in a report.
var (
	orFarther = [...]string{up: " or a larger key", down: " or a smaller key"}
	orNearer  = [...]string{up: " or a smaller key", down: " or a larger key"}
	pastKey   = [...]string{up: "a key above ", down: "a key below "}
)

// awaitsKey reports whether c is a pending call that can have found insert, and blames the caller if not.
func (w *Checker[K]) awaitsKey(c, insert *Event[K]) bool {
	switch {
	case !w.h.Pending(&c.node):
	case c.op == model.Update && !c.adds && !c.removes:
		w.Fail(online.WellFormed, "an update is completed before Decide has said what it leaves", c)
	case !c.ordered && !c.valued:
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
// have a pending call or an update that overlaps c, or are touched. The range is that of a call whose
// argument is arg and which finds to. Either may be nil.
//
// A key whose pending calls are all stalled counts as having none, for they will answer for their order.
func (w *Checker[K]) span(c *Event[K], arg, to *setKey[K]) iter.Seq[*setKey[K]] {
	return func(yield func(*setKey[K]) bool) {
		since := c.node.Lo
		if c.barrier {
			since = always
		}
		from, to := arg, to
		if c.capped {
			from, to = nil, cmp.Or(to, arg)
		}
		if to != nil {
			w.touch(to) // or the loop might pass over it
		}
		k := from
		if k == nil {
			k = w.keys.root.first(c.direction, since)
		} else if c.strict {
			k = k.next(c.direction, since)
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

// returns reports whether key is the very one that c found.
func (c *Event[K]) returns(key *K) bool { return c.found != nil && shallow.Same(&c.found.key, key) }

// ReturnFound checks that c's call returns the key that was committed, or none.
func (w *Checker[K]) ReturnFound(c *Event[K], key K, ok bool) {
	w.h.Returned(&c.node, func() (bool, string) {
		switch {
		case !ok:
			return c.ordered && c.found == nil, model.Empty
		case c.returns(&key):
			return true, ""
		default:
			return false, shallow.Text(&key)
		}
	})
}
