package verdict

import (
	"context"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// A grouping numbers the groups of events that a legal order can lose and stay legal. It returns -1
// for an event that must stay. Dropping anything else would invent violations: without its enqueue,
// any dequeue is illegal.
type grouping func(event int) int

// smallFault is the most events that a search or a sweep offers as a history of its own.
const smallFault = 64

// decideBySearch searches, and on a violation narrows it down with the groupings.
func decideBySearch[S, A any, R comparable](limit *Allowance, spec model.Machine[S, A, R], events []model.Event[A, R], groupings ...grouping) (Ruling, error) {
	order, stuck, err := searchOrder(limit, spec, events)
	if stuck < 0 {
		return Ruling{Order: order}, err
	}
	culprit := &events[stuck]
	var prefix []int
	for i := 0; i < len(events) && events[i].Start <= culprit.End; i++ {
		prefix = append(prefix, i)
	}
	limit = NewAllowance(limit.ctx, limit.budget, 4*len(prefix))
	fault := prefix
	for _, group := range groupings {
		fault = shrinkFault(fault, func(part []int) (bool, error) {
			_, k, err := searchOrder(limit, spec, pickEvents(events, part))
			return k >= 0 && events[part[k]].End <= culprit.End, err
		}, group)
	}
	if len(groupings) > 0 && len(fault) <= smallFault {
		return Ruling{Fault: fault, Detail: "no order of these calls gives their results"}, nil
	}
	return blameOverlap(events, prefix, order, stuck), nil
}

// blameOverlap is the ruling when no small history shows the violation. It cites the events of prefix
// that overlap the one that does not fit after order.
func blameOverlap[A, R any](events []model.Event[A, R], prefix, order []int, stuck int) Ruling {
	return Ruling{
		Order:  append(order, stuck),
		Fault:  slices.DeleteFunc(prefix, func(i int) bool { return events[i].Deadline() < events[stuck].Start }),
		Detail: "no order of these overlapping calls gives their results, whatever the order of the earlier ones",
	}
}

// shrinkFault drops groups of events, many at a time and then fewer, as long as the rest fails. It
// settles for what it has when fails returns an error.
func shrinkFault(fault []int, fails func(part []int) (bool, error), group grouping) []int {
	rank := map[int]int{-1: -1} // of each group, in order of its first event
	for _, i := range fault {
		if _, ok := rank[group(i)]; !ok {
			rank[group(i)] = len(rank) - 1
		}
	}
	groups := len(rank) - 1
	for size := groups; size > 0; size /= 2 {
		var runs []int // of size groups each, that still have events
		for _, i := range fault {
			if r := rank[group(i)]; r >= 0 {
				runs = append(runs, r/size)
			}
		}
		slices.Sort(runs)
		for _, run := range slices.Compact(runs) {
			part := slices.DeleteFunc(slices.Clone(fault), func(i int) bool {
				r := rank[group(i)]
				return r >= 0 && r/size == run
			})
			bad, err := fails(part)
			if err != nil {
				return fault
			}
			if bad {
				fault = part
			}
		}
	}
	return fault
}

// illustrationBudget bounds the search for an order to show beside a violation.
const illustrationBudget = 1 << 17

// Illustrate returns a longest legal order of the events of a fault, followed by the event that
// does not fit. It returns nil if it finds none soon.
func Illustrate[S, A any, R comparable](ctx context.Context, spec model.Machine[S, A, R], fault []model.Event[A, R]) []int {
	order, stuck, _ := searchOrder(NewAllowance(ctx, illustrationBudget, len(fault)), spec, fault)
	if stuck < 0 {
		return nil
	}
	return append(order, stuck)
}
