package verdict

import "github.com/commitpoint/commitpoint/abshist/internal/model"

// A Ruling is a verdict on a list of events, which it names by index.
type Ruling struct {
	// Order is the witness if Fault is nil. Otherwise it is nil, or a longest legal order followed
	// by the event that does not fit.
	Order []int
	// Fault lists the events that show a violation, and Detail says how. Unless Order is set, they
	// are a history that is itself not linearizable.
	Fault  []int
	Detail string
}

func pickEvents[A, R any](events []model.Event[A, R], indexes []int) []model.Event[A, R] {
	picked := make([]model.Event[A, R], len(indexes))
	for k, i := range indexes {
		picked[k] = events[i]
	}
	return picked
}
