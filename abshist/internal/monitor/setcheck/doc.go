// Package setcheck is the online check of a set or an ordered map, and their usual commitment points. It is the
// engine of abshist.SetWatcher and abshist.MapWatcher, whose documentation has the contract of each method.
//
// Every linearization is legal exactly when, for each key, the successful inserts and removes are
// totally ordered and alternate, and every other event is ordered against each of them, in a gap
// that matches its result. Keys are independent, and an edge only rules linearizations out, so each
// block need only look at the events that it completed.
//
// A map is the same check with more states than two. Each store gives its key a value of its own, and an
// update must have seen the value that the one before it left.
//
// An ordered call is legal exactly when the key that it returns is present and the rest of its range
// is absent. So it is one event that stands in the window of each key of that range, and the same
// check decides. Two things bound the work: a tree that finds the few keys of a range on which real time
// leaves anything open, and a log that says how long events wait for the pending ordered calls.
package setcheck
