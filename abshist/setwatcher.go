package abshist

import "github.com/commitpoint/commitpoint/abshist/internal/setcheck"

// A SetWatcher takes the commitment points of a set. At the end of each atomic block it decides
// whether every linearization is legal, without listing them: for each key, the successful inserts
// and removes must be totally ordered and alternate, and every other event must be ordered against
// each of them, in a gap that matches its result.
//
// An ordered call ([Min], [Max], [Floor], [Ceiling], [PopMin] or [PopMax]) has a range: the keys from its
// argument, or its end of the set, to the key that it returns, or else to the other end. It is an event
// of every key in that range. The key that it returns must be present, and the others absent.
//
// Build the order with Order, Complete and CompleteFound, or let the Commit methods do it. The check
// is the same. All methods but Return and ReturnFound must be called between Lock and Unlock.
//
// The watcher remembers the keys that are present, and the events that overlap a pending call on
// the same key or a pending ordered call, up to a number that follows [WithRecent]. An ordered call
// that overlaps more events than that, or an update that does so and also overlaps an ordered call,
// must be ordered after all that have completed. CommitFound and CommitUpdate see to it.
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
// Start calls compare, on keys that are present or belong to a pending call. Once the set has had an
// ordered call, it may also pass a key that was inserted and has since been removed. Other methods
// call compare only if they are given the insert of a key that is no longer present.
func WatchSet[K any](m *Monitor, compare func(a, b K) int) *SetWatcher[K] {
	if compare == nil {
		panic("abshist: WatchSet: the comparator is nil; pass one, such as cmp.Compare")
	}
	w := &SetWatcher[K]{watcher: attach(m, "set")}
	w.set = setcheck.New(&w.m.history, compare)
	w.check = w.set.Check
	return w
}

// Start adds an uncompleted [Insert], [Remove], [Contains] or ordered call, ordered after every completed
// event. It ignores key if op takes none. If the comparator panics Start adds nothing, so defer the
// block's Unlock.
func (w *SetWatcher[K]) Start(site Site, op Op, key K) *SetCall[K] {
	return (*SetCall[K])(w.set.Start(uintptr(site), string(op), key))
}

// Order commits to a preceding b; a must be completed. It does nothing if either is nil.
func (w *SetWatcher[K]) Order(a, b *SetCall[K]) {
	w.set.Order(a.inner(), b.inner())
}

// Complete gives a call on one key its result, and orders nothing.
func (w *SetWatcher[K]) Complete(c *SetCall[K], result bool) {
	w.set.Complete(c.inner(), result)
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *SetWatcher[K]) Withdraw(c *SetCall[K]) {
	w.set.Withdraw(c.inner())
}

// Return checks that c's call returns the result that was committed. Call it outside any block.
func (w *SetWatcher[K]) Return(c *SetCall[K], result bool) {
	w.m.mu.Lock()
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

// CompleteFound gives an ordered call its result, and orders nothing. The result is the key that insert
// added, or no key if insert is nil.
func (w *SetWatcher[K]) CompleteFound(c, insert *SetCall[K]) {
	w.set.CompleteFound(c.inner(), insert.inner())
}

// CommitFound is CompleteFound for a call that takes effect at this very step, which may be another
// goroutine's. It orders c after the updates of every key in its range, and a pop after every completed
// event on the key that it takes.
func (w *SetWatcher[K]) CommitFound(c, insert *SetCall[K]) {
	w.set.CommitFound(c.inner(), insert.inner())
}

// ReturnFound is Return for an ordered call. key must be the very value that was inserted.
func (w *SetWatcher[K]) ReturnFound(c *SetCall[K], key K, ok bool) {
	w.m.mu.Lock()
	defer w.deliver()
	w.set.ReturnFound(c.inner(), key, ok)
}

// Compare returns -1, 0 or 1 as a's key is below, the same as or above b's. Each is a pending call that
// has a key, or the insert of a key that is present. It does not call the comparator, so it is safe in
// the middle of an update. After a violation it returns 0.
func (w *SetWatcher[K]) Compare(a, b *SetCall[K]) int {
	return w.set.Compare(a.inner(), b.inner())
}
