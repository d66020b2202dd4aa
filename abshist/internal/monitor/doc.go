// Package monitor is the wing that checks a structure while it runs. It holds no code itself.
//
// A watcher of package abshist hands each commitment point to the check for its kind of structure:
//
//	queuecheck   a FIFO queue, with close and a capacity
//	setcheck     an ordered set or map
//	speccheck    any specification that a user supplies
//
// Those stand on:
//
//	online       a running history: its events, what is let go, and the first finding
//	order        the partial order, and how its past is retired
//	every        the walk through every linearization, for speccheck, reports and snapshots
//	turns        the monitor's lock
//	callsite     where the application called
package monitor
