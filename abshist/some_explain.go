package abshist

import (
	"context"
	"slices"
)

// A grouping numbers the groups of events that a legal order can lose and stay legal. It returns -1
// for an event that must stay. Dropping anything else would invent violations: without its enqueue,
// any dequeue is illegal.
type grouping func(event int) int

// smallFault is the most events that a search or a sweep offers as a history of its own.
const smallFault = 64

// decideBySearch searches, and on a violation narrows it down with the groupings.
func decideBySearch[S, A any, R comparable](limit *allowance, spec machine[S, A, R], events []Event[A, R], groupings ...grouping) (ruling, error) {
	order, stuck, err := searchOrder(limit, spec, events)
	if stuck < 0 {
		return ruling{order: order}, err
	}
	culprit := &events[stuck]
	var prefix []int
	for i := 0; i < len(events) && events[i].Start <= culprit.End; i++ {
		prefix = append(prefix, i)
	}
	limit = newAllowance(limit.ctx, limit.budget, 4*len(prefix))
	fault := prefix
	for _, group := range groupings {
		fault = shrinkFault(fault, func(part []int) (bool, error) {
			_, k, err := searchOrder(limit, spec, pickEvents(events, part))
			return k >= 0 && events[part[k]].End <= culprit.End, err
		}, group)
	}
	if len(groupings) > 0 && len(fault) <= smallFault {
		return ruling{fault: fault, detail: "no order of these calls gives their results"}, nil
	}
	return blameOverlap(events, prefix, order, stuck), nil
}

// blameOverlap is the ruling when no small history shows the violation. It cites the events of prefix
// that overlap the one that does not fit after order.
func blameOverlap[A, R any](events []Event[A, R], prefix, order []int, stuck int) ruling {
	return ruling{
		order:  append(order, stuck),
		fault:  slices.DeleteFunc(prefix, func(i int) bool { return events[i].deadline() < events[stuck].Start }),
		detail: "no order of these overlapping calls gives their results, whatever the order of the earlier ones",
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

// recordedViolation turns a ruling on the events of h into a report.
func recordedViolation[S, A any, R comparable](ctx context.Context, spec Spec[S, A, R], h *History[A, R], events []Event[A, R], found ruling) *Violation {
	describe := describer[A, R](spec.Describe)
	v := &Violation{Rule: RuleLinearizable, Detail: found.detail, Trace: describe.trace(spec.Name(), h)}
	v.Trace.Violation = v
	slices.Sort(found.fault)
	fault := pickEvents(events, slices.Compact(found.fault))
	for _, e := range fault {
		v.Events = append(v.Events, describe.event(e))
	}
	illegal := pickEvents(events, found.order)
	if found.order == nil {
		order, stuck, _ := searchOrder(newAllowance(ctx, illustrationBudget, len(fault)), spec, fault)
		if stuck < 0 {
			return v
		}
		illegal = pickEvents(fault, append(order, stuck))
	}
	state := spec.Init()
	var due R
	for _, e := range illegal {
		state, due, _ = spec.Apply(state, e.Op, e.Arg)
		v.Linearization = append(v.Linearization, describe.event(e))
	}
	last := illegal[len(illegal)-1]
	_, v.Expected = spec.Describe(last.Op, last.Arg, due)
	_, v.Actual = spec.Describe(last.Op, last.Arg, last.Result)
	return v
}
