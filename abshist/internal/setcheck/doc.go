// Package setcheck is the online check of a set, and the usual commitment points of one. It is the
// engine of abshist.SetWatcher, whose documentation has the contract of each method.
//
// Every linearization is legal exactly when, for each key, the successful inserts and removes are
// totally ordered and alternate, and every other event is ordered against each of them, in a gap
// that matches its result. Keys are independent, and an edge only rules linearizations out, so each
// block need only look at the events that it completed.
package setcheck
