package verdict

import (
	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// ByKey decides a history whose keys are independent objects, with decide on each key's events.
func ByKey[A, R any, K comparable](limit *Allowance, events []model.Event[A, R], key func(i int) K, decide func([]model.Event[A, R]) (Ruling, error)) (Ruling, error) {
	var keys numbering[K]
	var parts [][]int
	for i := range events {
		k := keys.of(key(i))
		if k == len(parts) {
			parts = append(parts, nil)
		}
		parts[k] = append(parts[k], i)
	}
	var order []int
	var instants []uint64
	for _, part := range parts {
		found, err := decide(pickEvents(events, part))
		if err != nil {
			return Ruling{}, err
		}
		for _, list := range [][]int{found.Order, found.Fault} {
			for k, i := range list {
				list[k] = part[i]
			}
		}
		if found.Fault != nil {
			return found, nil
		}
		var now uint64
		for _, i := range found.Order {
			now = max(now, events[i].Start)
			order, instants = append(order, i), append(instants, now)
		}
	}
	merged := ticks.Indexes(ticks.Sort(len(order), func(k int) uint64 { return instants[k] }))
	for k, i := range merged {
		merged[k] = order[i]
	}
	return Ruling{Order: merged}, nil
}

// Refusals checks that each refused enqueue was due in the loose sense.
func Refusals[A, R any](events []model.Event[A, R], capacity int, ok func(i int) bool) Ruling {
	for z := range events {
		if events[z].Op != model.Enqueue || !events[z].Completed() || !ok(z) {
			continue
		}
		due := false
		for k := z; k < len(events) && events[k].Start <= events[z].End && !due; k++ {
			held := 0
			for i := range events {
				e := &events[i]
				if e.Op == model.Enqueue && !ok(i) && e.Start <= events[k].Start {
					held++
				} else if e.Op == model.Dequeue && ok(i) && e.Deadline() < events[k].Start {
					held--
				}
			}
			due = held >= capacity
		}
		if !due {
			return Ruling{Fault: []int{z}, Detail: "an enqueue is refused as full, though there is room throughout the call"}
		}
	}
	return Ruling{}
}
