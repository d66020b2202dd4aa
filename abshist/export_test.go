package abshist

// The specifications behind Trace.Check, for the property tests.
var (
	FullQueueSpec  = fullQueueSpec[int]
	OrderedSetSpec = orderedSetSpec[int]
)
