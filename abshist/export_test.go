package abshist

import (
	"github.com/commitpoint/commitpoint/abshist/internal/history/verdict"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// The specifications behind Trace.Check, for the property tests.
var (
	OrderedSetSpec = orderedSetSpec[int]
	OrderedMapSpec = orderedMapSpec[int, int]
)

func FullQueueSpec(terms model.Terms) Spec[verdict.QueueState[int], int, verdict.Reply[int]] {
	return fullQueueSpec(verdict.FullQueue[int]{Terms: terms})
}
