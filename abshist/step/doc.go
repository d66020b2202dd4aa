// Package step has the atomics, locks and waits that the schedule explorer can see.
//
// In a release build each is the plain operation and costs nothing more. Under -tags abshist,
// while package explore runs a scenario, each is a point at which another client may be scheduled.
// A structure that shares memory through this package alone can be explored as it ships.
package step
