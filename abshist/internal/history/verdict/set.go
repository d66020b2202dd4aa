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
	value   uint8
	flips   [2]ticks.Heap // the updates under way that can leave the value, by deadline
	waiting []int         // the reads under way that saw the other value
}

// A bitEvent is what an event does with its key's bit.
type bitEvent struct {
	span
	key   int32
	needs uint8 // the value that the bit must have
	flips bool
}

// Set decides a history of a set that starts empty, in O(n log n) time.
func Set[K comparable](limit *Allowance, n int, event func(i int) model.Event[K, bool]) (Ruling, error) {
	var keys numbering[K]
	events := make([]bitEvent, n)
	for i := range events {
		e := event(i)
		succeeds := e.Result || !e.Completed()
		events[i] = bitEvent{span: span{e.Start, e.Deadline()}, key: int32(keys.of(e.Arg)), flips: succeeds && e.Op != model.Contains}
		if succeeds != (e.Op == model.Insert) {
			events[i].needs = 1
		}
	}
	order, stuck, err := sweepBits(limit, events, keys.count())
	if stuck < 0 {
		return Ruling{Order: order}, err
	}
	return blameBit(limit, events, order, stuck), nil
}

// sweepBits returns a witness and -1, or else the first event to end without a place, and the
// legal order until then.
func sweepBits(limit *Allowance, events []bitEvent, keys int) (order []int, stuck int, err error) {
	bits := make([]keyBit, keys)
	placed := make([]bool, len(events))
	order = make([]int, 0, len(events))
	place := func(i int) { placed[i], order = true, append(order, i) }
	started := 0
	for _, end := range ticks.Sort(len(events), func(i int) uint64 { return events[i].deadline }) {
		if end.Tick == ticks.Never {
			break
		}
		if err := limit.spend(0); err != nil {
			return nil, -1, err
		}
		for ; started < len(events) && events[started].start <= end.Tick; started++ {
			e := &events[started]
			switch bit := &bits[e.key]; {
			case e.flips:
				bit.flips[e.needs].Push(ticks.Item{Tick: e.deadline, Index: started})
			case !e.completed():
			case e.needs == bit.value:
				place(started)
			default:
				bit.waiting = append(bit.waiting, started)
			}
		}
		for bit := &bits[events[end.Index].key]; !placed[end.Index]; {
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

// blameBit returns the ruling on a sweep that has ended with order and stuck.
func blameBit(limit *Allowance, events []bitEvent, order []int, stuck int) Ruling {
	culprit := events[stuck]
	sameKey := where(len(events), func(i int) bool { return events[i].start <= culprit.deadline && events[i].key == culprit.key })
	fails := func(part []int) (bool, error) {
		if err := limit.spend(2 * len(part)); err != nil {
			return false, err
		}
		alone := pick(events, part)
		for k := range alone {
			alone[k].key = 0
		}
		_, k, err := sweepBits(limit, alone, 1)
		return k >= 0 && part[k] == stuck, err
	}
	fault := sameKey
	for n := 1; n < len(sameKey); n *= 2 {
		part := sinceTick(events, sameKey, events[sameKey[len(sameKey)-n]].start)
		if bad, _ := fails(part); bad {
			fault = part
			break
		}
	}
	fault = shrinkFault(fault, fails, func(i int) int {
		if events[i].flips {
			return -1
		}
		return i
	})
	if len(fault) > smallFault { // it reaches back to where an uncompleted update had to take effect
		order = slices.DeleteFunc(order, func(i int) bool { return events[i].key != culprit.key })
		return blameOverlap(func(i int) span { return events[i].span }, sameKey, order, stuck)
	}
	detail := "a call finds its key absent, which no order of the other calls allows"
	if culprit.needs == 1 {
		detail = "a call finds its key present, which no order of the other calls allows"
	}
	return blame(detail, fault...)
}

// sinceTick cuts the past from the events of one key, in a way that keeps a linearizable history so.
// It drops the reads that start before the tick, and, of the updates that end before it, as many
// inserts as removes, first to end first: an update that ends later can stand in for any of those.
func sinceTick(events []bitEvent, sameKey []int, tick uint64) (part []int) {
	var past [2][]ticks.Item
	for _, i := range sameKey {
		switch needs, flips := events[i].needs, events[i].flips; {
		case flips && events[i].deadline < tick:
			past[needs] = append(past[needs], ticks.Item{Tick: events[i].deadline, Index: i})
		case flips || events[i].start >= tick:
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
