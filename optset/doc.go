// Package optset is a concurrent ordered [Set] and [Map]: the optimistic set of O'Hearn et al., as presented
// in "Proving Linearizability Using Partial Orders", under an index that makes it logarithmic. What is
// said here of a set holds of a map too.
//
// # Contract
//
// All methods are safe for concurrent use. All but the iterators and Len are linearizable: each takes
// effect at one instant of its call, on a key and its value together. The iterators are weakly consistent
// (see [Set.All]), and Len is exact while no update is running. An insert or a store happens before any
// call that sees it, in the sense of the Go memory model.
//
// Every value of the key type is an ordinary key. Keys that compare equal are the same key, and the
// set keeps the one that was inserted.
//
// # Changing a key
//
// A comparator may read data behind a key, as through a pointer. No call that starts after a key's removal
// has returned compares with that key. So the data may be changed once the removal has returned, and every
// call or loop that began before then has ended. A loop whose own body removes the key is such a loop.
// Where goroutines overlap freely, put what changes in a Map's value, or remove the key and insert a new one.
//
// To change a key that is present is misuse, and any result may then be wrong. A call that notices panics
// with the cause, and none hangs. Under -tags abshist it is reported as [abshist.RuleKeyChanged].
//
// # Progress
//
// Lookups and iteration take no lock, write nothing and never wait for another goroutine. Updates
// search in the same way. If there is anything to change they lock one or two leaves of the index,
// and search again if another update got there first, after a spin of up to 0.1 ms. Now and
// then they rebuild a leaf, which locks its neighbour and, briefly, the branches. So an update that
// stalls can delay other updates, but never a lookup.
//
// # Costs
//
// A search makes O(log n) comparisons, whatever the order of updates and whatever races went before.
// An update costs a search and amortised O(log n) work on the index. Lookups allocate nothing. A key
// takes one list node and one slot of a leaf, so it is stored twice; an empty set takes one leaf and
// one branch, with room for 120 keys between them.
//
// Memory follows the keys that are present. A value that is replaced or removed is collectable at once.
// The index may keep removed keys reachable: at most four for each key that is present, and 170 more, but none
// once the set is empty. A call or loop that is paused on a removed node keeps alive
// the removed nodes that it leads to, until it goes on.
//
// # Checking
//
// Under -tags abshist each linearizable call is an event of an abstract history, every linearization
// of which is checked as the program runs; see [WithMonitor]. Iteration and Len are not events.
// Without the tag that code does not exist. The monitor's hooks for a successful update run while it
// holds its locks, so they must not update the set.
//
// A guide is in docs/maps.md. The algorithm and its commitment points are in docs/set-algorithm.md.
package optset
