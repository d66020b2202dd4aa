package abshist

import "github.com/commitpoint/commitpoint/abshist/internal/monitor/setcheck"

// A SetWatcher takes the commitment points of a set. At the end of each atomic block it decides
// whether every linearization is legal, without listing them: for each key, the successful inserts
// and removes must be totally ordered and alternate, and every other event must be ordered against
// each of them, in a gap that matches its result.
//
// An ordered call ([Min], [Max], [Floor], [Ceiling], [Lower], [Higher], [PopMin], [PopMinUpTo] or [PopMax])
// has a range: the keys from its argument, or its end of the set, to the key that it returns, or else to
// the other end. Lower and Higher leave their argument out, and PopMinUpTo goes from the lower end to its
// argument at most. The call is an event of every key in its range. The key that it returns must be present,
// and the others absent.
//
// Build the order with Order, Complete and CompleteFound, or let the Commit methods do it. The check
// is the same. All methods but Return and ReturnFound must be called between Lock and Unlock.
//
// The watcher remembers the keys that are present, and the events that overlap a pending call on
// the same key or a pending ordered call, up to a number that follows [WithRecent]. An ordered call
// that overlaps more events than that, or an update that does so and also overlaps an ordered call,
// must be ordered after all that have completed. CommitFound and CommitUpdate see to it.
type SetWatcher[K any] struct{ keyWatcher[K] }

// A SetCall is an event of a [SetWatcher] or a [MapWatcher].
type SetCall[K any] setcheck.Event[K]

func (c *SetCall[K]) inner() *setcheck.Event[K] { return (*setcheck.Event[K])(c) }

// WatchSet has m check a set that starts empty, and whose keys are the same when compare returns
// 0. A nil m stands for a monitor that panics with the report. WatchSet panics if m already
// watches a structure.
//
// Start calls compare, on keys that are present or belong to a pending call. Once the set has had an
// ordered call, it may also pass a key that was inserted and has since been removed. Other methods
// call compare only if they are given the insert of a key that is no longer present. MutableKeys changes that.
func WatchSet[K any](m *Monitor, compare func(a, b K) int) *SetWatcher[K] {
	if compare == nil {
		panic("abshist: WatchSet: the comparator is nil; pass one, such as cmp.Compare")
	}
	w := new(SetWatcher[K])
	w.watch(m, "set", setcheck.New[K], compare)
	return w
}

// Start adds an uncompleted [Insert], [Remove], [Contains] or ordered call, ordered after every completed
// event. It ignores key if op takes none. If the comparator panics Start adds nothing, so defer the
// block's Unlock.
func (w *SetWatcher[K]) Start(site Site, op Op, key K) *SetCall[K] {
	return (*SetCall[K])(w.set.Start(uintptr(site), string(op), key))
}

// Complete gives a call on one key its result, and orders nothing.
func (w *SetWatcher[K]) Complete(c *SetCall[K], result bool) {
	w.set.Complete(c.inner(), result)
}

// Return checks that c's call returns the result that was committed. Call it outside any block.
func (w *SetWatcher[K]) Return(c *SetCall[K], result bool) {
	w.m.mu.Lock()
	defer w.deliver()
	w.set.Return(c.inner(), result)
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

// ReturnFound is Return for an ordered call. key must be the very value that was inserted.
func (w *SetWatcher[K]) ReturnFound(c *SetCall[K], key K, ok bool) {
	w.m.mu.Lock()
	defer w.deliver()
	w.set.ReturnFound(c.inner(), key, ok)
}
