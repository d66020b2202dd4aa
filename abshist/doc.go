// Package abshist checks that concurrent objects are linearizable, by the method of Khyzha, Dodds,
// Gotsman and Parkinson's "Proving Linearizability Using Partial Orders".
//
// # Abstract histories
//
// A [History] is a set of events, one for each operation, with a partial order that contains real
// time. Ghost code in a structure grows it at commitment points, of three kinds: start an event,
// add an edge, and complete an event. It is an abstract history of a [Spec] if every linearization
// of its completed events is legal, and then the run is linearizable. [CheckEvery] decides that for
// a history in hand.
//
// # Checking a running structure
//
// A [Monitor] decides it at every commitment point of a running structure, and reports a
// [Violation]. This module's queues and set use one when built with -tags abshist. To instrument
// your own, take a watcher from [WatchQueue] or [WatchSet], whose checks are exact and incremental,
// or from [Watch] for any other specification. Guard the calls with [Enabled].
//
// A monitor takes one lock for each step of the structure, so the checked build is not lock-free
// and is many times slower. Its memory is proportional to what is live: the values in the
// structure, the pending operations and a fixed recent past. It checks the runs that happen; to
// choose the runs, see package explore.
//
// # Recorded histories
//
// A structure without ghost code can be wrapped in a [Recorder]. Its history is linearizable if
// some linearization is legal.
package abshist
