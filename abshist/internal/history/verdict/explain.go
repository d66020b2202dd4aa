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

// eachRead is the grouping in which each read is a group, and all else stays.
func (p *problem[S]) eachRead(event int) int {
	if p.reads(event) {
		return event
	}
	return -1
}

// smallFault is the most events that a search or a sweep offers as a history of its own.
const smallFault = 64

const noOrder = "no order of these calls gives their results"

// explain returns the ruling on a problem whose search has ended with order and stuck. It narrows a
// violation down with the groupings.
func explain[S any](limit *Allowance, p *problem[S], order []int, stuck int, groupings ...grouping) Ruling {
	if stuck < 0 {
		return Ruling{Order: order}
	}
	if p.doomed != nil { // looking ahead stops short of the call that is to blame
		all := p.part(where(len(p.spans), func(int) bool { return true }))
		if o, k, _ := newSearch(NewAllowance(limit.ctx, illustrationBudget, 0), all).finish(); k >= 0 {
			order, stuck = o, k
		} else {
			return blameFuture(p.span, p.until(stuck), stuck)
		}
	}
	prefix := p.until(stuck)
	limit = NewAllowance(limit.ctx, min(limit.budget, illustrationBudget), 4*len(prefix))
	fault := prefix
	for _, group := range groupings {
		fault = shrinkFault(fault, func(part []int) (fails bool, err error) {
			err = limit.unearned(len(part), func(own *Allowance) error {
				_, k, err := newSearch(own, p.part(part)).finish()
				fails = k >= 0 && p.spans[part[k]].deadline <= p.spans[stuck].deadline
				return err
			})
			return fails, err
		}, group)
	}
	if len(fault) <= smallFault {
		return blame(noOrder, fault...)
	}
	return blameOverlap(p.span, prefix, order, stuck)
}

// blameOverlap is the ruling when no small history shows the violation. It cites the events of prefix
// that overlap the one that does not fit after order.
func blameOverlap(spanOf func(event int) span, prefix, order []int, stuck int) Ruling {
	return Ruling{
		Order:  append(order, stuck),
		Fault:  slices.DeleteFunc(prefix, func(i int) bool { return spanOf(i).deadline < spanOf(stuck).start }),
		Detail: "no order of these overlapping calls gives their results, whatever the order of the earlier ones",
	}
}

// blameFuture is blameOverlap for a search that looked ahead, so that stuck itself may well fit.
func blameFuture(spanOf func(event int) span, prefix []int, stuck int) Ruling {
	return Ruling{
		Fault:  blameOverlap(spanOf, prefix, nil, stuck).Fault,
		Detail: "no order of these overlapping calls gives both their results and those of the later calls, whatever the order of the earlier ones",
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
	order, stuck, _ := newSearch(NewAllowance(ctx, illustrationBudget, len(fault)), problemOf(spec, fault)).finish()
	if stuck < 0 {
		return nil
	}
	return append(order, stuck)
}
