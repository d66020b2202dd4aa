package format

import "github.com/commitpoint/commitpoint/abshist/internal/ticks"

// sharedTick returns the first two calls of one client of which one starts at the tick at which the
// other ends, as happens with a coarse clock. A check takes them to overlap.
func sharedTick(events Events) (earlier, later Event, tied bool) {
	type call struct {
		index      int
		start, end uint64
	}
	var order []ticks.Item // nil while the events are in order of start
	for {
		latest, k := map[int]call{}, 0
		for start := uint64(0); k < events.Len(); k++ {
			i := k
			if order != nil {
				i = order[k].Index
			}
			e := events.At(i)
			if e.Start < start {
				break
			}
			start = e.Start
			if before, seen := latest[e.Client]; seen && (before.end != 0 && before.end == e.Start || e.Completed() && e.End == before.start) {
				return events.At(before.index), e, true
			}
			latest[e.Client] = call{i, e.Start, e.End}
		}
		if k == events.Len() {
			return Event{}, Event{}, false
		}
		order = ticks.Sort(events.Len(), func(i int) uint64 { return events.At(i).Start })
	}
}
