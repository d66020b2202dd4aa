package verdict

import (
	"cmp"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// A lane is some of the completed events of a list, which a search places one by one.
type lane struct {
	*list
	events []int // in order of start
	draft  []int32
	room   slab[int32]
}

// A front is the set of a lane's events that are placed: those before next that are not open.
type front struct {
	open []int32 // the events that can come next, by deadline; the first is urgent
	next int32
}

func (l *list) lane(has func(i int) bool) *lane {
	return &lane{list: l, events: where(len(l.spans), func(i int) bool { return l.spans[i].completed() && has(i) })}
}

// after returns f with some open events placed. It passes over others, and the first front is after(front{}).
func (l *lane) after(f front, placed ...int) front {
	open := l.draft[:0]
	for _, i := range f.open {
		if !slices.Contains(placed, int(i)) {
			open = append(open, i)
		}
	}
	for ; int(f.next) < len(l.events) && (len(open) == 0 || l.spans[l.events[f.next]].start <= l.spans[open[0]].deadline); f.next++ {
		i := int32(l.events[f.next])
		k, _ := slices.BinarySearchFunc(open, i, l.byDeadline)
		open = slices.Insert(open, k, i)
	}
	l.draft = open
	return front{l.room.clone(open...), f.next}
}

// soonestEmpty returns a function that gives the least tick of the empty results that a front has yet
// to place.
func (l *lane) soonestEmpty(tick func(span) uint64) func(front) uint64 {
	of := func(i int) uint64 {
		if l.value[i] < 0 {
			return tick(l.spans[i])
		}
		return ticks.Never
	}
	from := soonest(len(l.events), func(k int) uint64 { return of(l.events[k]) })
	return func(f front) uint64 {
		least := from(nil, f.next)
		for _, i := range f.open {
			least = min(least, of(int(i)))
		}
		return least
	}
}

func (l *list) byDeadline(i, j int32) int {
	return cmp.Or(cmp.Compare(l.spans[i].deadline, l.spans[j].deadline), cmp.Compare(i, j))
}

// deadline returns the tick by which the next event must have started.
func (l *list) deadline(f front) uint64 {
	if len(f.open) == 0 {
		return ticks.Never
	}
	return l.spans[f.open[0]].deadline
}

// find returns the most urgent open event that adds or removes v and has started by a tick, or -1. Any
// other that does the same can wait at least as long, so it need not be tried.
func (l *list) find(f front, adds bool, v int, by uint64) int {
	for _, i := range f.open {
		if l.value[i] == v && l.adds[i] == adds && l.spans[i].start <= by {
			return int(i)
		}
	}
	return -1
}

func (f front) equal(g front) bool { return f.next == g.next && slices.Equal(f.open, g.open) }

func (f front) hash(seed uint64) uint64 {
	h := model.Mix(seed, uint64(f.next))
	for _, i := range f.open {
		h = (h ^ uint64(i)) * 0x9e3779b97f4a7c15
	}
	return h
}

// overtaken reports, for each event that moves a value, whether one that does the same starts later and
// ends sooner.
func (l *list) overtaken() []bool {
	overtaken := make([]bool, len(l.spans))
	soonest := slices.Repeat([]uint64{ticks.Never}, 2*len(l.copies))
	for i, v := range slices.Backward(l.value) {
		if v >= 0 {
			if l.adds[i] {
				v += len(l.copies)
			}
			overtaken[i], soonest[v] = soonest[v] < l.spans[i].deadline, min(soonest[v], l.spans[i].deadline)
		}
	}
	return overtaken
}

// reserves holds the uncompleted events of a list. The class of one that adds is its value, and all
// that remove are of the class anyRemoval.
type reserves struct {
	uncompleted
	spans []span
}

const anyRemoval = -1

func (l *list) reserves() *reserves { return &reserves{findUncompleted(l.spans, l.value), l.spans} }

// first returns the first unused event of a class if it has started by a tick, and otherwise -1.
func (r *reserves) first(used []use, class int, by uint64) int {
	members := r.members[class][usesOf(used, class):]
	if len(members) == 0 || r.spans[members[0]].start > by {
		return -1
	}
	return int(members[0])
}

func usesOf(used []use, class int) int {
	if k, found := findUse(used, class); found {
		return int(used[k].count)
	}
	return 0
}

func usesIn(used []use) (n int32) {
	for _, u := range used {
		n += u.count
	}
	return n
}
