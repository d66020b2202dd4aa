package abshist

import (
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/setcheck"
)

// RuleKeyChanged is broken by the application, not the structure: it changed a key while that was present.
const RuleKeyChanged Rule = setcheck.KeyChanged

// A keyWatcher is what a SetWatcher and a MapWatcher share.
type keyWatcher[K any] struct {
	watcher
	set *setcheck.Checker[K]
}

func (w *keyWatcher[K]) watch(m *Monitor, spec string, engine func(*online.History, func(a, b K) int) *setcheck.Checker[K], compare func(a, b K) int) {
	w.watcher = attach(m, spec)
	w.set = engine(&w.m.history, compare)
	w.check = w.set.Check
}

// MutableKeys says that the comparator may read data which the application can change. Call it before the
// first Start, outside any block.
//
// The watcher then never compares with a key that has been removed, unless it is given that key or its
// insert again, and takes a key that comes back for a new one. It also looks for keys that have left their
// place in the order while present: a few at each Start, and all before it reports anything else. It
// reports those as [RuleKeyChanged].
func (w *keyWatcher[K]) MutableKeys() {
	w.m.mu.Lock()
	defer w.m.mu.Unlock()
	w.set.MutableKeys()
}

// Order commits to a preceding b; a must be completed. It does nothing if either is nil.
func (w *keyWatcher[K]) Order(a, b *SetCall[K]) {
	w.set.Order(a.inner(), b.inner())
}

// CompleteFound gives an ordered call its result, and orders nothing. The result is the key that insert
// added, or no key if insert is nil. In a map, insert is the store whose value the call found, and c may
// be any call.
func (w *keyWatcher[K]) CompleteFound(c, insert *SetCall[K]) {
	w.set.CompleteFound(c.inner(), insert.inner())
}

// CommitFound is CompleteFound for a call that takes effect at this very step, which may be another
// goroutine's. It orders c after the updates of every key in its range, and a call that changes a key
// after every completed event on that key.
func (w *keyWatcher[K]) CommitFound(c, insert *SetCall[K]) {
	w.set.CommitFound(c.inner(), insert.inner())
}

// Withdraw removes an uncompleted event whose call took no effect.
func (w *keyWatcher[K]) Withdraw(c *SetCall[K]) {
	w.set.Withdraw(c.inner())
}

// Fail reports that an invariant of the structure is broken, and which events are at fault.
func (w *keyWatcher[K]) Fail(rule Rule, detail string, calls ...*SetCall[K]) {
	w.set.Fail(string(rule), detail, mapped(calls, (*SetCall[K]).inner)...)
}

// Compare returns -1, 0 or 1 as a's key is below, the same as or above b's. Each is a pending call that
// has a key, or the insert of a key that is present. It does not call the comparator, so it is safe in
// the middle of an update. After a violation it returns 0.
func (w *keyWatcher[K]) Compare(a, b *SetCall[K]) int {
	return w.set.Compare(a.inner(), b.inner())
}
