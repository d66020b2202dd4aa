package setcheck

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/online"
)

// This file has the usual commitment points of a set. They only call Complete and Order; the check
// does not know that they were used.

// CommitUpdate completes c, and orders it after every completed event on its key.
func (w *Checker[K]) CommitUpdate(c *Event[K], result bool) {
	if !w.h.Pending(&c.node) {
		return
	}
	for _, read := range slices.Backward(c.state.reads) {
		w.Order(read, c)
	}
	w.Order(c.state.update(0), c)
	w.Complete(c, result)
}

// CommitPresent completes a call that saw the key which insert had added: a contains with true, or
// an insert with false.
func (w *Checker[K]) CommitPresent(c, insert *Event[K]) {
	if !w.h.Pending(&c.node) {
		return
	}
	if c.op == model.Remove {
		w.Fail(online.WellFormed, "a remove that finds its key takes effect; commit it with CommitUpdate", c)
		return
	}
	if insert == nil || insert.op != model.Insert || !insert.result {
		w.Fail(online.WellFormed, "a call saw a key that no successful insert has added", c, insert)
		return
	}
	if remove := insert.removedBy; remove != nil && (insert.shed || remove.shed) && c.node.Start < remove.node.End {
		insert, _ = c.state.latest(model.Insert)
	}
	w.commitBetween(insert, c, insert.removedBy, c.op == model.Contains)
}

// CommitAbsent completes a call that did not find its key: a contains or a remove, with false.
func (w *Checker[K]) CommitAbsent(c *Event[K]) {
	if w.h.Pending(&c.node) {
		remove, insert := c.state.latest(model.Remove)
		w.commitBetween(remove, c, insert, false)
	}
}

func (w *Checker[K]) commitBetween(before, c, after *Event[K], result bool) {
	w.Complete(c, result)
	w.Order(before, c)
	w.Order(c, after)
}

// latest returns the key's last successful op, and the update that followed it. Either may be nil.
func (k *setKey[K]) latest(op string) (update, next *Event[K]) {
	last := k.update(0)
	if last == nil || last.op == op {
		return last, nil
	}
	return k.update(1), last
}
