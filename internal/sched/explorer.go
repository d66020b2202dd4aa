package sched

// An Explorer is a Scheduler that runs a scenario many times, and tells the story of a run that
// fails. It calls a describe function at once or never, and only in the run that it reports.
type Explorer interface {
	Scheduler
	// Call announces that the client is about to start a call of op, such as "enqueue(1)". Others
	// may run first. It is no shared-memory step: a call that takes none has gone unseen.
	Call(op string, describe func() string)
	// Return says that the client's call has ended, and how. Nobody else runs: a later return
	// would only make more orders legal.
	Return(describe func() string)
	// Note adds a line to the story, unless Call and Return already tell what the client is doing.
	Note(describe func() string)
	// Show adds what it did to the step that the client has just announced. The variable is a
	// pointer or channel that the step acts on, or nil. Format has a %s for each value. Variables and
	// pointers are given short names, so the text is the same in every replay.
	Show(variable any, format string, values ...any)
	// Steps returns how many steps the search has taken so far, in set-ups and final checks too.
	Steps() int64
	// Limit has the search start no new schedule once Steps has reached n. It still reports a finding.
	Limit(n int64)
	// Excuses reports whether a wrong result of this run may not count, because a timer fired so early
	// that anything may have expired. Report it all the same. If it counts, the run is repeated without the excuse.
	Excuses() bool
	// Caveats lists, with their places, what the search's runs have so far done that could not be
	// scheduled, and what may differ in a new process.
	Caveats() (unscheduled, unrepeatable []string)
}

// Exploring returns the explorer that runs the calling goroutine, or nil.
func Exploring() Explorer {
	e, _ := Current().(Explorer)
	return e
}

// Reporting returns s if it is an explorer that will report this run, and otherwise nil.
func Reporting(s Scheduler) Explorer {
	if s.Rehearsal() {
		return nil
	}
	e, _ := s.(Explorer)
	return e
}
