package setcheck

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/every"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/online"
	"github.com/commitpoint/commitpoint/abshist/internal/monitor/order"
	"github.com/commitpoint/commitpoint/internal/shallow"
)

// Check examines the keys on which the open block has ended an event.
func (w *Checker[K]) Check() {
	for _, c := range w.log.events[len(w.log.events)-w.log.unchecked:] {
		if c.ordered {
			w.checkBarrier(c)
		}
	}
	w.log.unchecked = 0
	for _, k := range w.touched {
		if w.h.Live() {
			w.checkKey(k)
		}
	}
	if !w.h.Live() {
		return
	}
	for _, k := range w.touched {
		if w.patrol != nil {
			w.patrol.note(k)
		}
		k.touched, k.newUpdates, k.newReads = false, 0, 0
		w.retire(k)
	}
	clear(w.touched)
	w.touched = w.touched[:0]
	w.trimLog()
}

func (w *Checker[K]) before(a, b *Event[K]) bool { return w.h.Precedes(&a.node, &b.node) }

func (w *Checker[K]) checkKey(k *setKey[K]) {
	updates, reads := k.updates[len(k.updates)-k.newUpdates:], k.reads[len(k.reads)-k.newReads:]
	for _, u := range updates {
		w.checkBarrier(u)
	}
	for _, events := range [][]*Event[K]{updates, reads} {
		for _, c := range events {
			if c.node.Lo <= k.updatesShed && w.before(c, k.updates[0]) {
				w.h.FailRetired(&c.node)
				return
			}
		}
	}
	if w.extendsChain(k) && !slices.ContainsFunc(reads, func(r *Event[K]) bool { return !w.inGap(k, r) }) {
		return
	}

	// Either some linearization is illegal, or the block has put updates among older events.
	if w.walkKey(k); !w.h.Live() {
		return
	}
	for _, u := range updates {
		if u.node.Lo <= k.readsShed && !w.followsOldReads(k, u) {
			w.h.FailRetired(&u.node)
		}
	}
	slices.SortFunc(k.updates, func(a, b *Event[K]) int {
		if w.before(a, b) {
			return -1
		}
		return 1 // they are totally ordered, or the walk would have failed
	})
}

// extendsChain reports whether each new update follows all older events, and has the right result.
func (w *Checker[K]) extendsChain(k *setKey[K]) bool {
	for i := len(k.updates) - k.newUpdates; i < len(k.updates); i++ {
		u := k.updates[i]
		if u.needs(k) != k.after(i) || i > 0 && !w.before(k.updates[i-1], u) || !w.followsOldReads(k, u) {
			return false
		}
	}
	return true
}

func (w *Checker[K]) followsOldReads(k *setKey[K], u *Event[K]) bool {
	return !slices.ContainsFunc(k.reads[:len(k.reads)-k.newReads], func(r *Event[K]) bool { return !w.before(r, u) })
}

// inGap reports whether read lies between two neighbours in the chain of updates, where the key's
// state matches its result.
func (w *Checker[K]) inGap(k *setKey[K], read *Event[K]) bool {
	gap := len(k.updates)
	for gap > 0 && !w.before(k.updates[gap-1], read) {
		gap--
	}
	return read.needs(k) == k.after(gap) && (gap == len(k.updates) || w.before(read, k.updates[gap]))
}

// walkKey reports an illegal linearization of k's window, if there is one. A read changes nothing,
// so it takes the reads one at a time, and stays polynomial however many are unordered.
func (w *Checker[K]) walkKey(k *setKey[K]) {
	w.walkCalls(k, k.updates)
	for _, read := range slices.Backward(k.reads) {
		if w.h.Live() {
			w.walkCalls(k, append(slices.Clip(k.updates), read))
		}
	}
}

func (w *Checker[K]) walkCalls(k *setKey[K], calls []*Event[K]) {
	search := every.Walk[*Value, *Value, *Value]{
		Spec:   cellSpec{},
		Order:  every.NewPoset(len(calls), func(i, j int) bool { return w.before(calls[i], calls[j]) }),
		Budget: w.h.Budget,
	}
	for _, c := range calls {
		search.Events = append(search.Events, c.on(k))
	}
	bad, err := search.Run(k.after(0))
	if err != nil {
		w.h.GiveUp(err)
	}
	if bad == nil {
		return
	}
	var linearization []*order.Node
	if k.after(0) != nil {
		linearization = append(linearization, &k.base.node)
	}
	for _, i := range bad.Path {
		linearization = append(linearization, &calls[i].node)
	}
	last := calls[bad.Path[len(bad.Path)-1]]
	f := online.Illegal(w.spec(), linearization, last.expected(k, bad.Expected))
	if last.valued && !last.ordered {
		f.Actual = last.resultText(nil, last.saw) // even of a store or a delete, which do not return it
	}
	if f.Actual == f.Expected {
		f.Note = "the values look alike, but are those of different stores"
	}
	w.h.Report(f)
}

// expected returns the result that c should have had, where k has the value v and c needs another.
func (c *Event[K]) expected(k *setKey[K], v *Value) string {
	switch {
	case !c.ordered:
		return c.resultText(nil, v)
	case c.state != k:
		return c.resultText(&k.inserted().key, v) + orNearer[c.direction]
	case v == nil:
		return "anything but " + shallow.Text(&c.found.key)
	default:
		return c.resultText(&c.found.key, v)
	}
}

// cellSpec specifies one key. Its state is the key's value, or nil, which a load and a swap both return.
type cellSpec struct{}

func (cellSpec) Init() *Value           { return nil }
func (cellSpec) Equal(a, b *Value) bool { return a == b }
func (cellSpec) Hash(*Value) uint64     { return 0 }

func (cellSpec) Apply(state *Value, op string, v *Value) (after, result *Value, err error) {
	if op == model.Swap {
		return v, state, nil
	}
	return state, state, nil
}
