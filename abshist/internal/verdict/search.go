package verdict

import (
	"encoding/binary"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// Search decides a history of any specification.
func Search[S, A any, R comparable](limit *Allowance, spec model.Machine[S, A, R], events []model.Event[A, R]) (Ruling, error) {
	return decideBySearch(limit, spec, events)
}

// A placement is one step of a legal order, and the search's place in it.
type placement[S any] struct {
	state    S // after the event
	event    int
	depth    int
	parent   *placement[S]
	untried  []ticks.Item  // the events that can come next, by deadline
	sameHash *placement[S] // an earlier placement with the same key in the memo
}

func (p *placement[S]) order() []int {
	order := make([]int, p.depth, p.depth+1)
	for ; p.parent != nil; p = p.parent {
		order[p.depth-1] = p.event
	}
	return order
}

// unplaced is a doubly linked list of the events that a search has yet to place, in order of start.
// Its last entry is the head. Entries are restored in the reverse order of their removal.
type unplaced []struct{ prev, next int }

func newUnplaced(n int) unplaced {
	l := make(unplaced, n+1)
	for i := range l {
		l[i].prev, l[i].next = (i+n)%(n+1), (i+1)%(n+1)
	}
	return l
}

func (l unplaced) remove(i int)  { l[l[i].prev].next, l[l[i].next].prev = l[i].next, l[i].prev }
func (l unplaced) restore(i int) { l[l[i].prev].next, l[l[i].next].prev = i, i }

// minimalEvents appends the events of l that no other precedes, with their deadlines. They identify
// the set that has been placed, in space that does not grow with the length of the history.
func minimalEvents[A, R any](minimal []ticks.Item, l unplaced, events []model.Event[A, R]) []ticks.Item {
	var first uint64 = ticks.Never
	for i := l[len(events)].next; i < len(events) && events[i].Start <= first; i = l[i].next {
		first = min(first, events[i].Deadline())
		minimal = append(minimal, ticks.Item{Tick: events[i].Deadline(), Index: i})
	}
	return minimal
}

// searchOrder looks for a legal order depth first, as Wing and Gong do, with Lowe's memo of (set of
// events, state) pairs. It returns a witness and -1; or else the legal order that gets furthest in
// time, and the event that had to come next and cannot.
func searchOrder[S, A any, R comparable](limit *Allowance, spec model.Machine[S, A, R], events []model.Event[A, R]) (order []int, stuck int, err error) {
	var (
		rest     = newUnplaced(len(events))
		memo     = map[string]*placement[S]{}
		at       = &placement[S]{state: spec.Init(), untried: minimalEvents(nil, rest, events)}
		furthest *placement[S]
		due      ticks.Item // the first event to end after furthest
		minimal  []ticks.Item
		key      []byte
	)
	for arrived := true; at != nil; {
		if arrived {
			slices.SortFunc(at.untried, ticks.Compare)
			if len(at.untried) == 0 || at.untried[0].Tick == ticks.Never {
				return at.order(), -1, nil
			}
			if first := at.untried[0]; furthest == nil || ticks.Compare(first, due) > 0 {
				furthest, due = at, first
			}
			arrived = false
		}
		if len(at.untried) == 0 {
			if at.untried = nil; at.parent != nil {
				rest.restore(at.event)
			}
			at = at.parent
			continue
		}
		i := at.untried[0].Index
		at.untried = at.untried[1:]
		e := &events[i]
		if err := limit.spend(0); err != nil {
			return nil, -1, err
		}
		// An uncompleted event may have any result, but is of no use unless it changes the state.
		state, legal, _ := model.Step(spec, at.state, e)
		if !legal || !e.Completed() && spec.Equal(state, at.state) {
			continue
		}
		rest.remove(i)
		minimal = minimalEvents(minimal[:0], rest, events)
		key = binary.LittleEndian.AppendUint64(key[:0], spec.Hash(state))
		for _, m := range minimal {
			key = binary.AppendUvarint(key, uint64(m.Index))
		}
		seen := memo[string(key)]
		same := seen
		for same != nil && !spec.Equal(same.state, state) {
			same = same.sameHash
		}
		if same != nil {
			rest.restore(i)
			continue
		}
		if err := limit.spend(1 + len(minimal)/wideState); err != nil {
			return nil, -1, err
		}
		at = &placement[S]{state: state, event: i, depth: at.depth + 1, parent: at, untried: slices.Clone(minimal), sameHash: seen}
		memo[string(key)], arrived = at, true
	}
	return furthest.order(), due.Index, nil
}

// wideState is how many overlapping events take the memory of one more state.
const wideState = 64
