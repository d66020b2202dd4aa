package setcheck

import (
	"fmt"
	"hash/maphash"

	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// This file is for keys that lead to data which the application can change. It notices a key that was
// changed while present, by its place in the tree: to look behind a pointer would race.

// KeyChanged is the rule that such a key breaks.
const KeyChanged = "key-changed"

// A patrol looks for changed keys, a few at each call.
type patrol[K any] struct {
	seed    maphash.Seed
	present map[uint64]*setKey[K] // by the bits of the key, which a change behind it leaves alone
	beat    *setKey[K]            // where its round of all keys has got to; it may be gone
}

// MutableKeys has the checker compare with no key that was removed, and look for keys that were changed.
// Whatever else it is about to report, a changed key is the likelier cause, and takes its place.
func (w *Checker[K]) MutableKeys() {
	if w.h.Started > 0 {
		panic("abshist: MutableKeys: a call has already started; call it straight after WatchSet or WatchMap")
	}
	if w.patrol != nil {
		return
	}
	w.patrol, w.keys.mutable = &patrol[K]{seed: maphash.MakeSeed()}, true
	report := w.h.OnFinding
	w.h.OnFinding = func(f *online.Finding) {
		if f.Rule != KeyChanged {
			if changed := w.anyChanged(); changed != nil {
				f = changed
			}
		}
		report(f)
	}
}

// note brings the patrol up to date with a key that has been checked.
func (p *patrol[K]) note(k *setKey[K]) {
	switch present := k.present(); {
	case present && (k.bits == 0 || k.newUpdates > 0):
		delete(p.present, k.bits)
		if p.present == nil {
			p.present = map[uint64]*setKey[K]{}
		}
		k.bits = p.bitsOf(&k.update(0).key)
		p.present[k.bits] = k
	case !present && k.bits != 0:
		if delete(p.present, k.bits); len(p.present) == 0 {
			p.present = nil // a map does not shrink
		}
		k.bits = 0
	}
}

func (p *patrol[K]) bitsOf(key *K) uint64 { return shallow.Hash(p.seed, key) | 1 }

// inspect looks where c is about to look, and takes one more step of the round. c has its state, if any.
func (w *Checker[K]) inspect(c *Event[K]) *online.Finding {
	p, k := w.patrol, c.state
	if c.keyed {
		w.touch(k) // so that it goes again if the comparator panics
		if same := p.present[p.bitsOf(&c.key)]; same != nil && same != k && same.present() && shallow.Same(&same.update(0).key, &c.key) {
			return changedKey(fmt.Sprintf("the key of #%d is no longer found where it was put", same.update(0).node.ID), same)
		}
	}
	if !c.keyed || c.capped {
		k = w.keys.root.first(c.direction, always)
	}
	if p.beat == nil || p.beat.gone {
		p.beat = w.keys.root.first(up, always)
	}
	if k == nil {
		return nil
	}
	beat, lower, higher := p.beat, k.next(down, always), k.next(up, always)
	p.beat = beat.next(up, always)
	pairs := [][2]*setKey[K]{{beat, p.beat}, {lower, k}, {k, higher}}
	if !k.present() {
		pairs = append(pairs[:1], [2]*setKey[K]{lower, higher})
	}
	for _, pair := range pairs {
		if f := w.outOfOrder(pair[0], pair[1]); f != nil {
			return f
		}
	}
	return nil
}

// anyChanged looks at every key that is present. It gives up if the comparator panics.
func (w *Checker[K]) anyChanged() (f *online.Finding) {
	defer func() { _ = recover() }()
	var lower *setKey[K]
	for k := w.keys.root.first(up, always); k != nil && f == nil; k = k.next(up, always) {
		if k.present() {
			f, lower = w.outOfOrder(lower, k), k
		}
	}
	return f
}

// outOfOrder returns a finding if both keys are present, and no longer ascend. Either may be nil.
func (w *Checker[K]) outOfOrder(lower, higher *setKey[K]) *online.Finding {
	if lower == nil || higher == nil || !lower.present() || !higher.present() {
		return nil
	}
	a, b := lower.update(0), higher.update(0)
	if w.keys.compare(a.key, b.key) < 0 {
		return nil
	}
	return changedKey(fmt.Sprintf("the key of #%d is no longer below that of #%d", a.node.ID, b.node.ID), lower, higher)
}

func changedKey[K any](symptom string, keys ...*setKey[K]) *online.Finding {
	return &online.Finding{
		Rule: KeyChanged, Detail: "a key was changed while present: " + symptom,
		Events: online.NodesOf(keys, func(k *setKey[K]) *order.Node { return &k.update(0).node }),
		Note:   "remove a key before changing it; if no key was changed, the comparator is inconsistent",
	}
}
