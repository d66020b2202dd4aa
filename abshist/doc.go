// Package abshist checks that concurrent objects are linearizable. Pick one of three ways:
//
//   - A [Monitor] checks a structure while it runs, however long that is, and reports the step that goes
//     wrong. Pick it for this module's queues and set, where it takes only -tags abshist, or for a
//     structure of your own to which you can add ghost code.
//   - A [Recorder] wraps the calls to any structure, and checks them afterwards. Pick it for code that
//     you cannot or would rather not change. It needs no build tag.
//   - The explorer, package [github.com/commitpoint/commitpoint/abshist/explore], chooses how
//     goroutines interleave, where the other two see only the runs that happen. Pick it to test a few
//     calls under every schedule, and to replay a failure. It needs the tag, and either of the others
//     can judge its runs.
//
// Each has an example below. Package [github.com/commitpoint/commitpoint/abshist/hunt] writes the
// tests for the last two, given a structure's operations.
//
// # Abstract histories
//
// The method is that of Khyzha, Dodds, Gotsman and Parkinson's "Proving Linearizability Using Partial
// Orders". A [History] is a set of events, one for each operation, with a partial order that contains
// real time. Ghost code in a structure grows it at commitment points, of three kinds: start an event,
// add an edge, and complete an event. It is an abstract history of a [Spec] if every linearization
// of its completed events is legal, and then the run is linearizable. [CheckEvery] decides that for
// a history in hand.
//
// # Checking a running structure
//
// A [Monitor] decides it at every commitment point, and reports a [Violation]. To instrument a
// structure, take a watcher from [WatchQueue] or [WatchSet], whose checks are exact and incremental,
// or from [Watch] for any other specification. Guard the calls with [Enabled].
//
// A monitor takes one lock for each step of the structure, so the checked build is not lock-free
// and is many times slower. Its memory is proportional to what is live: the values in the
// structure, the pending operations and a fixed recent past.
//
// # Recorded histories
//
// A recorded history has no order but real time, and is linearizable if some linearization is
// legal. [CheckSome] decides that. A [Trace] is a history of either kind as text, for files and
// pictures.
package abshist
