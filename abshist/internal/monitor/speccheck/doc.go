// Package speccheck is the online check of any specification: after each block that completed an
// event, it walks every linearization of a window of recent events. It is the engine of
// abshist.Watcher, whose documentation has the contract of each method, and says when the window moves.
package speccheck
