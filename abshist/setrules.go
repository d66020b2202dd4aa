package abshist

import "slices"

// This file has the usual commitment points of a set. They only call Complete and Order; the check
// does not know that they were used.

// CommitUpdate completes c, and orders it after every completed event on its key. It is the
// commitment point of an insert or remove that takes effect, or fails, at this very step.
func (w *SetWatcher[K]) CommitUpdate(c *SetCall[K], result bool) {
	if !w.pending(&c.node) {
		return
	}
	for _, read := range slices.Backward(c.state.reads) {
		w.Order(read, c)
	}
	w.Order(c.state.update(0), c)
	w.Complete(c, result)
}

// CommitPresent completes a call that saw the key which insert had added: a contains with true, or
// an insert with false. It orders c after insert, and before the remove that undid it, if any.
//
// If c has been pending for so long that those two have retired, it goes after the key's last
// successful insert instead, which it also overlaps.
func (w *SetWatcher[K]) CommitPresent(c, insert *SetCall[K]) {
	if !w.pending(&c.node) {
		return
	}
	if c.op == Remove {
		w.Fail(RuleWellFormed, "a remove that finds its key takes effect; commit it with CommitUpdate", c)
		return
	}
	if insert == nil || insert.op != Insert || !insert.result {
		w.Fail(RuleWellFormed, "a call saw a key that no successful insert has added", c, insert)
		return
	}
	if remove := insert.removedBy; remove != nil && (insert.shed || remove.shed) && c.node.start < remove.node.end {
		insert, _ = c.state.latest(Insert)
	}
	w.commitBetween(insert, c, insert.removedBy, c.op == Contains)
}

// CommitAbsent completes a call that did not find its key: a contains or a remove, with false. It
// orders c after the key's last successful remove, and before the successful insert that followed,
// where those exist.
func (w *SetWatcher[K]) CommitAbsent(c *SetCall[K]) {
	if w.pending(&c.node) {
		remove, insert := c.state.latest(Remove)
		w.commitBetween(remove, c, insert, false)
	}
}

func (w *SetWatcher[K]) commitBetween(before, c, after *SetCall[K], result bool) {
	w.Complete(c, result)
	w.Order(before, c)
	w.Order(c, after)
}

// latest returns the key's last successful op, and the update that followed it. Either may be nil.
func (k *setKey[K]) latest(op Op) (update, next *SetCall[K]) {
	last := k.update(0)
	if last == nil || last.op == op {
		return last, nil
	}
	return k.update(1), last
}
