package verdict

import "github.com/commitpoint/commitpoint/abshist/internal/model"

// Register decides a history of the register that spec specifies, by search.
func Register[V comparable](limit *Allowance, spec model.Machine[V, V, V], events []model.Event[V, V]) (Ruling, error) {
	// Whatever is legal stays so without all the events of one value, or without a read.
	var values numbering[V]
	byValue := func(i int) int {
		if events[i].Op == model.Write {
			return values.of(events[i].Arg)
		}
		return values.of(events[i].Result)
	}
	return decideBySearch(limit, spec, events, byValue, func(i int) int {
		if events[i].Op == model.Write {
			return -1
		}
		return i
	})
}
