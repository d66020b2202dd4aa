package abshist

import "github.com/commitpoint/commitpoint/abshist/internal/setcheck"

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
	set *setcheck.Checker[K]
}

// A SetCall is an event of a [SetWatcher].
type SetCall[K any] setcheck.Event[K]

func (c *SetCall[K]) inner() *setcheck.Event[K] { return (*setcheck.Event[K])(c) }

// WatchSet has m check a set that starts empty, and whose keys are the same when compare returns
// 0. A nil m stands for a monitor that panics with the report. WatchSet panics if m already
// watches a structure.
//
// Only Start calls compare, and only on keys that are present or belong to a pending call.
func WatchSet[K any](m *Monitor, compare func(a, b K) int) *SetWatcher[K] {
	if compare == nil {
		panic("abshist: WatchSet: the comparator is nil; pass one, such as cmp.Compare")
	}
	w := &SetWatcher[K]{watcher: attach(m, "set")}
	w.set = setcheck.New(&w.m.history, compare)
	w.check = w.set.Check
	return w
}

// Start adds an uncompleted [Insert], [Remove] or [Contains] of key, ordered after every completed
// event. If the comparator panics Start adds nothing, so defer the block's Unlock.
func (w *SetWatcher[K]) Start(site Site, op Op, key K) *SetCall[K] {
	return (*SetCall[K])(w.set.Start(uintptr(site), string(op), key))
}

// Order commits to a preceding b; a must be completed. It does nothing if either is nil.
func (w *SetWatcher[K]) Order(a, b *SetCall[K]) {
	w.set.Order(a.inner(), b.inner())
}

// Complete gives c its result, and orders nothing.
func (w *SetWatcher[K]) Complete(c *SetCall[K], result bool) {
	w.set.Complete(c.inner(), result)
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *SetWatcher[K]) Withdraw(c *SetCall[K]) {
	w.set.Withdraw(c.inner())
}

// Return checks that c's call returns the result that was committed. Call it outside any block.
func (w *SetWatcher[K]) Return(c *SetCall[K], result bool) {
	w.m.lock()
	defer w.deliver()
	w.set.Return(c.inner(), result)
}

// Fail reports that an invariant of the structure is broken, and which events are at fault.
func (w *SetWatcher[K]) Fail(rule Rule, detail string, calls ...*SetCall[K]) {
	w.set.Fail(string(rule), detail, mapped(calls, (*SetCall[K]).inner)...)
}

// CommitUpdate completes c, and orders it after every completed event on its key. It is the
// commitment point of an insert or remove that takes effect, or fails, at this very step.
func (w *SetWatcher[K]) CommitUpdate(c *SetCall[K], result bool) {
	w.set.CommitUpdate(c.inner(), result)
}

// CommitPresent completes a call that saw the key which insert had added: a contains with true, or
// an insert with false. It orders c after insert, and before the remove that undid it, if any.
//
// If c has been pending for so long that those two have retired, it goes after the key's last
// successful insert instead, which it also overlaps.
func (w *SetWatcher[K]) CommitPresent(c, insert *SetCall[K]) {
	w.set.CommitPresent(c.inner(), insert.inner())
}

// CommitAbsent completes a call that did not find its key: a contains or a remove, with false. It
// orders c after the key's last successful remove, and before the successful insert that followed,
// where those exist.
func (w *SetWatcher[K]) CommitAbsent(c *SetCall[K]) {
	w.set.CommitAbsent(c.inner())
}
