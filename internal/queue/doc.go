// Package queue is what the two queues share: waiting, closing, batching and the ghost rules. Each
// queue supplies a [Core], which never waits, and wraps it in a [Shell], which is its whole API.
//
// # While nobody waits
//
// One word, the gate, says whether any call is parked. While none is, a call takes no lock:
//
//	read the gate -> put or claim in the core -> read the gate again -> return
//
// # While somebody does
//
// The gate is also a lock, which guards two lines of parked calls:
//
//	producers, each with a value  ->  [ core ]  ->  consumers
//
// A call that finds no room, or no value, takes the lock and tries once more. If that fails too it
// joins its line, unlocks, and parks. From then on every new call sees at the gate that somebody is
// parked, takes the lock, and acts only if the line of its own side is empty. So none passes a
// parked call.
//
// Whoever moves a value under the lock then settles: it claims for the parked consumers and puts for
// the parked producers, first come first served, until neither can go on. It wakes them after it has
// unlocked. As with a channel, a call that wakes is already complete. One whose context ends takes
// the lock, and finds itself either still in line or complete.
//
// # In between
//
// A call may have passed the gate just before another took the lock. That is what its second reading is
// for. Either its step in the core came before the other's try, which then saw it, or it now finds
// the gate busy, takes the lock and settles. So no wake-up is lost. Such a call may hold the last room
// while the queue is still empty, which is how both lines can have calls in them at once.
//
// # The rest
//
// An enqueue that finds a consumer parked and the core idle hands its value over directly. The channels
// of Ready and Room count as parked calls, which are served after both lines.
//
// The core gives out room before it publishes a value, so "no room" is not yet "full". A call that
// may wait need not care. One that is to return ErrFull yields until it has seen the queue hold its
// capacity, or has got room after all.
//
// Rejected: lock-free lines, whose woken calls must finish for themselves and can be passed meanwhile;
// and one context.AfterFunc for many calls in place of a select in each, which outlives those calls.
package queue
