package verdict

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// A ListEvent is an event of a queue or a stack.
type ListEvent[V any] = model.Event[V, model.Maybe[V]]

// A list is a history of a queue or a stack, with its values numbered.
type list struct {
	spans  []span
	adds   []bool
	value  []int // for each event, the number of the value that it moves, or -1
	copies []int // for each value, how often it is added
}

// numberList returns nil if it has an error, or a ruling on a result that is wrong in every state.
func numberList[V comparable](limit *Allowance, n int, event func(i int) ListEvent[V], add string) (*list, Ruling, error) {
	l := &list{spans: make([]span, n), adds: make([]bool, n), value: make([]int, n)}
	values := numbering[V]{plain: make(map[V]int, n/2)}
	for i := range n {
		if err := limit.spend(0); err != nil {
			return nil, Ruling{}, err
		}
		e := event(i)
		switch l.spans[i], l.adds[i] = (span{e.Start, e.Deadline()}), e.Op == add; {
		case e.Completed() && (l.adds[i] || !e.Result.OK) && e.Result != model.Maybe[V]{}:
			return nil, blame("a call that removes no value has a result other than the zero Maybe", i), nil
		case l.adds[i]:
			l.value[i] = values.of(e.Arg)
		case e.Completed() && e.Result.OK:
			l.value[i] = values.of(e.Result.Value)
		default:
			l.value[i] = -1
		}
	}
	l.count(values.count())
	return l, Ruling{}, nil
}

func (l *list) count(values int) {
	l.copies = make([]int, values)
	for i, v := range l.value {
		if l.adds[i] {
			l.copies[v]++
		}
	}
}

// part returns the history of some events, with its values numbered anew.
func (l *list) part(events []int) *list {
	part := &list{spans: pick(l.spans, events), adds: pick(l.adds, events), value: pick(l.value, events)}
	var values numbering[int]
	for k, v := range part.value {
		if v >= 0 {
			part.value[k] = values.of(v)
		}
	}
	part.count(values.count())
	return part
}

func (l *list) repeats() bool {
	return slices.ContainsFunc(l.copies, func(n int) bool { return n > 1 })
}
