package setcheck

import (
	"math"
	"slices"
)

// A setKey is what a Checker knows of one key: a window of completed events, each held, and the
// state that the earlier events lead to. It exists while the key is present, has a pending call, or
// has an update in the log.
//
// An event leaves the window once it precedes every pending call on the key in real time, and is out
// of the log, for then nothing can be placed before it. A stalled call would keep them all, so a window
// that is too long also sheds its oldest events, each of which precedes one that stays.
type setKey[K any] struct {
	keyLinks[K]

	// key is that of a pending call, or of the insert that last made it present. The application
	// is free to change the data behind any other.
	key K

	pendings []*Event[K] // in order of start
	updates  []*Event[K] // the successful inserts, stores, removes and pops; once checked, in their order
	reads    []*Event[K] // all other events, in order of completion
	base     *Event[K]   // the last update to have left, if any; not held

	// An event that starts after these ticks follows every update, or read, that was shed.
	updatesShed, readsShed uint64

	gone bool   // it has left the tree
	bits uint64 // where the patrol has it, or 0

	// What the open block has done.
	touched              bool
	newUpdates, newReads int // how many entries at the end of updates and reads are unchecked
}

// admit adds an unchecked event, which has its result, to k's window.
func (w *Checker[K]) admit(k *setKey[K], c *Event[K]) {
	w.touch(k)
	c.node.Hold()
	if !c.changes(k) {
		k.reads = append(k.reads, c)
		k.newReads++
		return
	}
	if last := k.update(0); last.added() && c.removes {
		last.removedBy = c
	}
	k.updates = append(k.updates, c)
	k.newUpdates++
}

// update returns the successful update that has the given number after it, or nil.
func (k *setKey[K]) update(back int) *Event[K] {
	switch i := len(k.updates) - 1 - back; {
	case i >= 0:
		return k.updates[i]
	case i == -1:
		return k.base
	default:
		return nil
	}
}

// after returns the key's value after the first n updates of the window, or nil if it is then absent.
func (k *setKey[K]) after(n int) *Value { return k.update(len(k.updates) - n).leaves() }

// present reports whether the key is present after all its updates.
func (k *setKey[K]) present() bool { return k.update(0).added() }

// inserted returns the last successful insert. There must be one in the window, or just before it.
func (k *setKey[K]) inserted() *Event[K] {
	back := 0
	for !k.update(back).added() {
		back++
	}
	return k.update(back)
}

// restamp notes until when an ordered call may have started, and still have to look at k.
func (w *Checker[K]) restamp(k *setKey[K]) {
	if k.touched || k.present() || len(k.pendings) > 0 && !w.stalled(k.pendings[len(k.pendings)-1]) {
		k.setStamp(always)
	} else if len(k.updates) > 0 {
		k.setStamp(k.update(0).node.End) // the others precede it
	} else {
		k.setStamp(0)
	}
}

// retire lets go of what a checked key no longer needs, and of the key itself if that is all.
func (w *Checker[K]) retire(k *setKey[K]) {
	oldest := uint64(math.MaxUint64)
	if len(k.pendings) > 0 {
		oldest = k.pendings[0].node.Start
	}
	limit := max(w.h.Keep, 2) // the rules reach back two updates
	w.retireUpdates(k, oldest, limit)
	w.retireReads(k, oldest, limit)
	switch {
	case len(k.pendings) > 0:
		k.key = k.pendings[0].key
	case len(k.updates) > 0 || k.present():
		if k.key, k.pendings = k.inserted().key, nil; len(k.updates)+len(k.reads) == 0 {
			k.updates, k.reads = nil, nil
		}
	default:
		w.dropReads(k, func(*Event[K]) bool { return true })
		w.keys.remove(k)
		*k = setKey[K]{gone: true}
		return
	}
	w.restamp(k)
}

func (w *Checker[K]) retireUpdates(k *setKey[K], oldest uint64, limit int) {
	gone := 0
	for _, u := range k.updates {
		if u.node.Hi < oldest && !u.logged {
			k.updatesShed = 0
		} else if len(k.updates)-gone > limit {
			u.shed, k.updatesShed = true, u.node.Hi
		} else {
			break
		}
		w.dropReads(k, func(r *Event[K]) bool { return w.before(r, u) })
		k.base = u
		w.h.Release(&u.node)
		gone++
	}
	k.updates = slices.Delete(k.updates, 0, gone)
}

func (w *Checker[K]) retireReads(k *setKey[K], oldest uint64, limit int) {
	w.dropReads(k, func(r *Event[K]) bool { return r.node.Hi < oldest && (!r.logged || r.needs(k) == nil) }) // a pop may take k
	excess := len(k.reads) - limit
	if excess <= 0 {
		return
	}
	newest := k.reads[len(k.reads)-1]
	w.dropReads(k, func(r *Event[K]) bool {
		if excess == 0 || !w.before(r, newest) {
			return false
		}
		excess--
		k.readsShed = max(k.readsShed, r.node.Hi)
		return true
	})
}

func (w *Checker[K]) dropReads(k *setKey[K], drop func(*Event[K]) bool) {
	k.reads = slices.DeleteFunc(k.reads, func(r *Event[K]) bool {
		if !drop(r) {
			return false
		}
		w.h.Release(&r.node)
		return true
	})
}
