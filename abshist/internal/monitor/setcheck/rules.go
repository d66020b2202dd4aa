package setcheck

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
)

// This file has the usual commitment points of a set. They only complete and order events; the check
// does not know that they were used.

// CommitUpdate completes c, and orders it after every completed event on its key.
func (w *Checker[K]) CommitUpdate(c *Event[K], result bool) {
	if w.awaitsTruth(c) {
		w.catchUp(c)
		w.orderAfterAll(c.state, c)
		w.Complete(c, result)
	}
}

// CommitFound completes an ordered call that takes effect at this very step. It orders c after the
// updates of every key in its range, and a pop after every completed event on the key that it takes. A map's
// call on one key goes after that key's updates, and after its reads too if it changes it.
func (w *Checker[K]) CommitFound(c, insert *Event[K]) {
	if !w.awaitsKey(c, insert) {
		return
	}
	if !c.ordered {
		if insert == nil && c.adds || insert != nil && (c.replaces || c.removes) {
			w.catchUp(c)
			w.orderAfterAll(c.state, c)
		} else {
			w.Order(c.state.update(0), c)
		}
		w.completeEntry(c, insert)
		return
	}
	from, to := c.state, w.stateOf(insert)
	if c.removes && to != nil {
		w.orderAfterAll(to, c)
	}
	if w.catchUp(c); !w.stalled(c) {
		for k := range w.span(c, from, to) {
			w.Order(k.update(0), c)
		}
	}
	w.CompleteFound(c, insert)
}

func (w *Checker[K]) orderAfterAll(k *setKey[K], c *Event[K]) {
	for _, read := range slices.Backward(k.reads) {
		w.Order(read, c)
	}
	w.Order(k.update(0), c)
}

// catchUp makes c a barrier, if it has to be one.
func (w *Checker[K]) catchUp(c *Event[K]) {
	if w.mustBeBarrier(c) {
		for e := range w.sinceBarrier(c) {
			w.Order(e, c)
		}
	}
}

// CommitPresent completes a call that saw the key which insert had added: a contains with true, or
// an insert with false.
func (w *Checker[K]) CommitPresent(c, insert *Event[K]) {
	if !w.awaitsTruth(c) {
		return
	}
	if c.removes {
		w.Fail(online.WellFormed, "a remove that finds its key takes effect; commit it with CommitUpdate", c)
		return
	}
	if !insert.added() {
		w.Fail(online.WellFormed, detailNeverAdded, c, insert)
		return
	}
	if remove := insert.removedBy; remove != nil && (insert.shed || remove.shed) && c.node.Start < remove.node.End {
		insert, _ = c.state.last(true)
	}
	w.commitBetween(insert, c, insert.removedBy, !c.adds)
}

// CommitAbsent completes a call that did not find its key: a contains or a remove, with false.
func (w *Checker[K]) CommitAbsent(c *Event[K]) {
	if w.awaitsTruth(c) {
		remove, insert := c.state.last(false)
		w.commitBetween(remove, c, insert, false)
	}
}

func (w *Checker[K]) commitBetween(before, c, after *Event[K], result bool) {
	w.Complete(c, result)
	w.Order(before, c)
	w.Order(c, after)
}

// last returns the key's last update that added it, or removed it, and the update that followed. Either may be nil.
func (k *setKey[K]) last(added bool) (update, next *Event[K]) {
	last := k.update(0)
	if last == nil || last.adds == added {
		return last, nil
	}
	return k.update(1), last
}
