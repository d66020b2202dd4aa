package abshist

import (
	"slices"
	"strconv"
)

// This file decides whether every linearization of a set's history is legal. Keys are independent,
// and an edge only rules linearizations out, so it need only look at newly completed events.

func (w *SetWatcher[K]) checkTouched() {
	for _, k := range w.touched {
		if w.checkKey(k); w.m.violation != nil {
			return
		}
		k.touched, k.newUpdates, k.newReads = false, 0, 0
		w.retire(k)
	}
	clear(w.touched)
	w.touched = w.touched[:0]
}

func (w *SetWatcher[K]) before(a, b *SetCall[K]) bool { return w.precedes(&a.node, &b.node) }

func (w *SetWatcher[K]) checkKey(k *setKey[K]) {
	updates, reads := k.updates[len(k.updates)-k.newUpdates:], k.reads[len(k.reads)-k.newReads:]
	for _, events := range [][]*SetCall[K]{updates, reads} {
		for _, c := range events {
			if c.node.lo <= k.updatesShed && w.before(c, k.updates[0]) {
				w.failRetired(&c.node)
				return
			}
		}
	}
	if w.extendsChain(k) && !slices.ContainsFunc(reads, func(r *SetCall[K]) bool { return !w.inGap(k, r) }) {
		return
	}

	// Either some linearization is illegal, or the block has put updates among older events.
	if w.walkKey(k); w.m.violation != nil {
		return
	}
	for _, u := range updates {
		if u.node.lo <= k.readsShed && !w.followsOldReads(k, u) {
			w.failRetired(&u.node)
		}
	}
	slices.SortFunc(k.updates, func(a, b *SetCall[K]) int {
		if w.before(a, b) {
			return -1
		}
		return 1 // they are totally ordered, or the walk would have failed
	})
}

// extendsChain reports whether each new update follows all older events, and has the right result.
func (w *SetWatcher[K]) extendsChain(k *setKey[K]) bool {
	for i := len(k.updates) - k.newUpdates; i < len(k.updates); i++ {
		u := k.updates[i]
		if u.needs() != k.presentAfter(i) || i > 0 && !w.before(k.updates[i-1], u) || !w.followsOldReads(k, u) {
			return false
		}
	}
	return true
}

func (w *SetWatcher[K]) followsOldReads(k *setKey[K], u *SetCall[K]) bool {
	return !slices.ContainsFunc(k.reads[:len(k.reads)-k.newReads], func(r *SetCall[K]) bool { return !w.before(r, u) })
}

// inGap reports whether read lies between two neighbours in the chain of updates, where the key's
// state matches its result.
func (w *SetWatcher[K]) inGap(k *setKey[K], read *SetCall[K]) bool {
	gap := len(k.updates)
	for gap > 0 && !w.before(k.updates[gap-1], read) {
		gap--
	}
	return read.needs() == k.presentAfter(gap) && (gap == len(k.updates) || w.before(read, k.updates[gap]))
}

// walkKey reports an illegal linearization of k's window, if there is one. A read changes nothing,
// so it takes the reads one at a time, and stays polynomial however many are unordered.
func (w *SetWatcher[K]) walkKey(k *setKey[K]) {
	w.walkCalls(k, k.updates)
	for _, read := range slices.Backward(k.reads) {
		if w.m.violation == nil {
			w.walkCalls(k, append(slices.Clip(k.updates), read))
		}
	}
}

func (w *SetWatcher[K]) walkCalls(k *setKey[K], calls []*SetCall[K]) {
	search := walk[bool, struct{}, bool]{
		spec:   memberSpec{},
		order:  newPoset(len(calls), func(i, j int) bool { return w.before(calls[i], calls[j]) }),
		budget: w.m.budget,
	}
	for _, c := range calls {
		search.events = append(search.events, Event[struct{}, bool]{Op: c.op, Result: c.result})
	}
	bad, err := search.run(k.presentAfter(0))
	if err != nil {
		w.report(&Violation{Rule: RuleUndecided, Detail: err.Error(), cause: err})
	}
	if bad == nil {
		return
	}
	v := search.violation(bad, func(i int) TextEvent { return calls[i].node.text() })
	if k.presentAfter(0) {
		v.Linearization = slices.Insert(v.Linearization, 0, k.base.node.text())
	}
	w.report(v)
}

// memberSpec specifies one key of a set. Its state is whether the key is present.
type memberSpec struct{}

func (memberSpec) Name() string         { return setSpec[bool]{}.Name() }
func (memberSpec) Init() bool           { return false }
func (memberSpec) Equal(a, b bool) bool { return a == b }
func (memberSpec) Hash(bool) uint64     { return 0 }

func (memberSpec) Apply(present bool, op Op, _ struct{}) (after, result bool, err error) {
	switch op {
	case Insert:
		return true, !present, nil
	case Remove:
		return false, present, nil
	default:
		return present, present, nil
	}
}

func (memberSpec) Describe(_ Op, _ struct{}, result bool) (argText, resultText string) {
	return "", strconv.FormatBool(result)
}
