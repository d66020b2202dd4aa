package verdict

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
	"github.com/commitpoint/commitpoint/abshist/internal/ticks"
)

// Each key of a set is one bit. A successful update flips it, an uncompleted update may, and every
// other completed event reads it. One sweep through time decides the history. It flips a bit only
// when an event would otherwise end unplaced, since a later flip serves every read that an earlier
// one does, and it uses the update that must end first, since the others stay available for longer.

// A keyBit is the state of one key during the sweep. Its arrays are indexed by the bit's value.
type keyBit struct {
	value   int
	flips   [2]ticks.Heap // the updates under way that can leave the value, by deadline
	waiting []int         // the reads under way that saw the other value
}

// bitUse returns the value that e needs its key's bit to have, and whether e flips it.
func bitUse[K any](e *model.Event[K, bool]) (needs int, flips bool) {
	succeeds := e.Result || !e.Completed()
	if succeeds != (e.Op == model.Insert) {
		needs = 1
	}
	return needs, succeeds && e.Op != model.Contains
}

// sweepBits returns a witness and -1, or else the first event to end without a place, and the
// legal order until then.
func sweepBits[K comparable](limit *Allowance, events []model.Event[K, bool]) (order []int, stuck int, err error) {
	var keys numbering[K]
	key := make([]int, len(events))
	for i := range events {
		key[i] = keys.of(events[i].Arg)
	}
	bits := make([]keyBit, keys.count())
	placed := make([]bool, len(events))
	order = make([]int, 0, len(events))
	place := func(i int) { placed[i], order = true, append(order, i) }
	started := 0
	for _, end := range ticks.Sort(len(events), func(i int) uint64 { return events[i].Deadline() }) {
		if end.Tick == ticks.Never {
			break
		}
		if err := limit.spend(0); err != nil {
			return nil, -1, err
		}
		for ; started < len(events) && events[started].Start <= end.Tick; started++ {
			e, bit := &events[started], &bits[key[started]]
			switch needs, flips := bitUse(e); {
			case flips:
				bit.flips[needs].Push(ticks.Item{Tick: e.Deadline(), Index: started})
			case !e.Completed():
			case needs == bit.value:
				place(started)
			default:
				bit.waiting = append(bit.waiting, started)
			}
		}
		for bit := &bits[key[end.Index]]; !placed[end.Index]; {
			if len(bit.flips[bit.value]) == 0 {
				return order, end.Index, nil
			}
			place(bit.flips[bit.value].Pop().Index)
			for _, i := range bit.waiting {
				place(i)
			}
			bit.value, bit.waiting = 1-bit.value, bit.waiting[:0]
		}
	}
	return order, -1, nil
}

// Set decides a history of a set that starts empty, in O(n log n) time.
func Set[K comparable](limit *Allowance, events []model.Event[K, bool]) (Ruling, error) {
	order, stuck, err := sweepBits(limit, events)
	if stuck < 0 {
		return Ruling{Order: order}, err
	}
	culprit := &events[stuck]
	var sameKey []int
	for i := range events {
		if events[i].Start <= culprit.End && model.Equal(events[i].Arg, culprit.Arg) {
			sameKey = append(sameKey, i)
		}
	}
	fails := func(part []int) (bool, error) {
		if err := limit.spend(2 * len(part)); err != nil {
			return false, err
		}
		_, k, err := sweepBits(limit, pick(events, part))
		return k >= 0 && part[k] == stuck, err
	}
	fault := sameKey
	for n := 1; n < len(sameKey); n *= 2 {
		part := sinceTick(events, sameKey, events[sameKey[len(sameKey)-n]].Start)
		if bad, _ := fails(part); bad {
			fault = part
			break
		}
	}
	fault = shrinkFault(fault, fails, func(i int) int {
		if _, flips := bitUse(&events[i]); flips {
			return -1
		}
		return i
	})
	if len(fault) > smallFault { // it reaches back to where an uncompleted update had to take effect
		order = slices.DeleteFunc(order, func(i int) bool { return !model.Equal(events[i].Arg, culprit.Arg) })
		return blameOverlap(spansOf(events), sameKey, order, stuck), nil
	}
	detail := "a call finds its key absent, which no order of the other calls allows"
	if needs, _ := bitUse(culprit); needs == 1 {
		detail = "a call finds its key present, which no order of the other calls allows"
	}
	return blame(detail, fault...), nil
}

// sinceTick cuts the past from the events of one key, in a way that keeps a linearizable history so.
// It drops the reads that start before the tick, and, of the updates that end before it, as many
// inserts as removes, first to end first: an update that ends later can stand in for any of those.
func sinceTick[K any](events []model.Event[K, bool], sameKey []int, tick uint64) (part []int) {
	var past [2][]ticks.Item
	for _, i := range sameKey {
		switch needs, flips := bitUse(&events[i]); {
		case flips && events[i].Deadline() < tick:
			past[needs] = append(past[needs], ticks.Item{Tick: events[i].End, Index: i})
		case flips || events[i].Start >= tick:
			part = append(part, i)
		}
	}
	pairs := min(len(past[0]), len(past[1]))
	if pairs > 0 && pairs == len(past[0]) {
		pairs-- // show the reader how the key came to be absent
	}
	for _, updates := range past {
		slices.SortFunc(updates, ticks.Compare)
		part = append(part, ticks.Indexes(updates[pairs:])...)
	}
	slices.Sort(part)
	return part
}
