package verdict

import (
	"slices"
	"sort"

	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// An outlook tells the search of a stack when a value that it pushes can be popped. The copies of one
// value are a stack of their own, so a copy leaves when their number first falls below what its push made
// it. That is no sooner than if all pops were early and all pushes late, and no later than in the
// opposite case. It leaves uncompleted pops out of account, which can only make a copy leave sooner.
type outlook struct {
	calls   *lane
	values  []valueOutlook
	emptyBy func(front) uint64
}

type valueOutlook struct {
	pushes, pops []int // the completed ones, in order of start
	ends         []int // the pops in order of deadline

	// For each of pops and of ends, how far the least and the greatest number of copies after it are
	// below the number of all events.
	fewest, most maxTree
}

func newOutlook(calls *lane) *outlook {
	l := calls.list
	o := &outlook{calls: calls, values: make([]valueOutlook, len(l.copies)), emptyBy: calls.soonestEmpty(func(e span) uint64 { return e.deadline })}
	for v, events := range l.byValue() {
		w := &o.values[v]
		for _, i := range events {
			if !l.adds[i] {
				w.pops = append(w.pops, i)
			} else if l.spans[i].completed() {
				w.pushes = append(w.pushes, i)
			}
		}
		w.fewest, w.most = newMaxTree(len(w.pops)), newMaxTree(len(w.pops))
		pushed := ticks.Sort(len(w.pushes), func(k int) uint64 { return l.spans[w.pushes[k]].deadline })
		for k, pop := range w.pops {
			ended := sort.Search(len(pushed), func(j int) bool { return pushed[j].Tick >= l.spans[pop].start })
			w.fewest.set(int32(k), o.lack(ended-k-1))
		}
		held := 0
		for _, i := range l.mostFirst(events) {
			if held++; !l.adds[i] {
				held -= 2
				w.most.set(int32(len(w.ends)), o.lack(held))
				w.ends = append(w.ends, i)
			}
		}
	}
	return o
}

func (o *outlook) lack(copies int) int32 { return int32(len(o.calls.spans) - copies) }

// tally returns how many of some completed events of one kind are placed in f, and how many are open.
func (o *outlook) tally(f front, events []int) (placed, open int) {
	if len(events) == 0 {
		return 0, 0
	}
	l, like := o.calls, events[0]
	for _, i := range f.open {
		if l.value[i] == l.value[like] && l.adds[i] == l.adds[like] {
			open++
		}
	}
	reached, _ := slices.BinarySearch(events, l.events[f.next-1]+1)
	return reached - open, open
}

// held returns by how many the completed pushes of v in f outnumber its completed pops.
func (o *outlook) held(f front, v int) int {
	pushed, _ := o.tally(f, o.values[v].pushes)
	popped, _ := o.tally(f, o.values[v].pops)
	return pushed - popped
}

// pushesFor returns how many completed pushes that are not placed in f could give an open pop its value.
func (o *outlook) pushesFor(f front, pop int) int {
	spans, pushes := o.calls.spans, o.values[o.calls.value[pop]].pushes
	placed, _ := o.tally(f, pushes)
	return sort.Search(len(pushes), func(k int) bool { return spans[pushes[k]].start > spans[pop].deadline }) - placed
}

// leaves returns the ticks between which a copy of v that is pushed next must be popped. Either is
// [ticks.Never] if there is no such tick.
func (o *outlook) leaves(p progress, v int) span {
	w, spans, now := &o.values[v], o.calls.spans, o.calls.deadline(p.front)
	pushed, _ := o.tally(p.front, w.pushes)
	popped, open := o.tally(p.front, w.pops)
	leaves := span{ticks.Never, o.emptyBy(p.front)}
	if open > 0 {
		leaves.start = 0
	} else if k := w.fewest.nextAtLeast(int32(popped), o.lack(pushed-popped)); int(k) < len(w.pops) {
		leaves.start = spans[w.pops[k]].start
	}
	ended := sort.Search(len(w.ends), func(k int) bool { return spans[w.ends[k]].deadline >= now })
	if k := w.most.nextAtLeast(int32(ended), o.lack(pushed-popped+usesOf(p.used, v))); int(k) < len(w.ends) {
		leaves.deadline = min(leaves.deadline, spans[w.ends[k]].deadline)
	}
	return leaves
}
