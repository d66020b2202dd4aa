package verdict

import "github.com/commitpoint/commitpoint/abshist/internal/model"

// Queue decides a history of a FIFO queue, in O(n log n) time if no value is enqueued twice.
func Queue[V comparable](limit *Allowance, events []model.Event[V, model.Maybe[V]]) (Ruling, error) {
	return sharedList[V]{add: model.Enqueue}.decide(limit, events)
}

// Stack decides a history of a LIFO stack, by search.
func Stack[V comparable](limit *Allowance, events []model.Event[V, model.Maybe[V]]) (Ruling, error) {
	return sharedList[V]{add: model.Push, newestFirst: true}.decide(limit, events)
}

func (s sharedList[V]) decide(limit *Allowance, events []model.Event[V, model.Maybe[V]]) (Ruling, error) {
	q := fifo[V]{limit: limit, events: events, value: make([]int, len(events))}
	values := numbering[V]{plain: make(map[V]int, len(events)/2)}
	for i := range events {
		if err := limit.spend(0); err != nil {
			return Ruling{}, err
		}
		switch e := &events[i]; {
		case e.Completed() && (e.Op == s.add || !e.Result.OK) && e.Result != model.Maybe[V]{}:
			return Ruling{Fault: []int{i}, Detail: "a call that removes no value has a result other than the zero Maybe"}, nil
		case e.Op == s.add:
			q.value[i] = values.of(e.Arg)
		case e.Completed() && e.Result.OK:
			q.value[i] = values.of(e.Result.Value)
		default:
			q.value[i] = -1
		}
	}
	if !s.newestFirst {
		q.copies = make([]int, values.count())
		if found, certain, err := q.decide(); certain || err != nil {
			return found, err
		}
	}
	// Whatever is legal stays so without all the events of one value, or without an empty result.
	return decideBySearch(limit, s, events, func(i int) int {
		if q.value[i] < 0 && events[i].Completed() {
			return values.count() + i
		}
		return q.value[i]
	})
}
