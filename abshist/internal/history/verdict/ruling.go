package verdict

// A Ruling is a verdict on a list of events, which it names by index.
type Ruling struct {
	// Order is the witness if Fault is nil. Otherwise it is empty, or a longest legal order followed
	// by the event that does not fit.
	Order []int
	// Fault lists the events that show a violation, and Detail says how.
	Fault  []int
	Detail string
	// Whole is true if the events of Fault are a history that is itself not linearizable, for the
	// same reason.
	Whole bool
}

// blame returns the ruling that some events are a history that is not linearizable.
func blame(detail string, fault ...int) Ruling {
	return Ruling{Fault: fault, Detail: detail, Whole: true}
}

// within renames the events of a ruling on part of a history, to their indexes in all of it.
func (r Ruling) within(part []int) Ruling {
	r.Order, r.Fault = pick(part, r.Order), pick(part, r.Fault)
	return r
}

// pick returns the elements of list at the indexes, and nil for nil.
func pick[T any](list []T, indexes []int) []T {
	if indexes == nil {
		return nil
	}
	picked := make([]T, len(indexes))
	for k, i := range indexes {
		picked[k] = list[i]
	}
	return picked
}

// where returns the indexes below n that keep accepts.
func where(n int, keep func(i int) bool) []int {
	indexes := []int{}
	for i := range n {
		if keep(i) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}
