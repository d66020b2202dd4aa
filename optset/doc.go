// Package optset is a concurrent ordered set: the optimistic set of O'Hearn et al., as presented
// in "Proving Linearizability Using Partial Orders", under an index that makes it logarithmic.
//
// # Contract
//
// All methods are safe for concurrent use. Insert, Remove, Contains, Min, Max, Floor and Ceiling
// are linearizable: each takes effect at one instant of its call. All and Range are weakly
// consistent, and Len is exact while no update is running. An Insert of a key happens before any
// call that sees the key, in the sense of the Go memory model.
//
// Every value of the key type is an ordinary key. Keys that compare equal are the same key, and the
// set keeps the one that was inserted. Do not change the data behind a key that was inserted, even
// after removing it: a search may still compare with it.
//
// # Progress
//
// Lookups and iteration take no lock, write nothing and never wait for another goroutine. Insert
// and Remove search in the same way, lock the one or two list nodes that they change, and search
// again if another update got there first. They then lock one page of the index.
//
// # Costs
//
// A search makes O(log n) comparisons, whatever the order of updates. An update costs a search and
// amortised O(log n) work on the index. Lookups allocate nothing. A key takes one list node and one
// slot of an index page, so it is stored twice; an empty set takes one page, of 64 slots. The index
// may keep a removed key reachable until a few more of its neighbours change, or all are removed.
//
// # Checking
//
// Under -tags abshist each Insert, Remove and Contains is an event of an abstract history, every
// linearization of which is checked as the program runs; see [WithMonitor]. Without the tag that
// code does not exist. The algorithm and its commitment points are in docs/set-algorithm.md.
package optset
