// Package step has the atomics, locks and waits that the schedule explorer can see.
//
// In a release build each is the plain operation and costs nothing more. Under -tags abshist,
// while package explore runs a scenario, each is a point at which another client may be scheduled.
// A structure that shares memory through this package alone can be explored as it ships.
//
// Each operation has the progress guarantee of the one it wraps. Under the tag it also costs an
// atomic load, to look for an explorer. Goroutines that are not the explorer's clients get the plain
// operation even while it runs.
package step
