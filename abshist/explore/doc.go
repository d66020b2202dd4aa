// Package explore runs a concurrent scenario under many schedules, to find the rare interleaving on
// purpose and replay it.
//
// A [Scenario] sets up a structure and declares a few clients. [Check] runs it again and again, one
// client at a time, and chooses who goes next at every shared-memory step: each operation of package
// step, each atomic block of a watcher, and the start of each call that an abshist.Recorder records.
// [Exhaustive] tries every schedule up to a number of preemptions, [PCT] samples schedules with
// random priorities, and [Replay] repeats one. By default the first two take turns, for 10 seconds at most.
//
// It needs -tags abshist. Without the tag, Check skips the test and [Search] returns [ErrDisabled].
//
// The command abshist test makes steps of sync, sync/atomic, channels and go statements too. What
// is said below of package step then holds for those, and loops need not call step.Spin. The
// goroutines that a run starts are scheduled too, and timers follow a clock of the run's; see
// [WithLeakCheck] and [WithoutEarlyTimers].
//
// # Contract
//
// A scenario must be deterministic: it builds all of its state afresh, and takes randomness and time
// from package step. Its clients wait for each other through package step alone, and call step.Spin
// in each loop that waits. Goroutines that are not clients are left alone, so other tests may run in
// parallel, but they must not touch the scenario's state. Clients are told from them by the flag of
// debug.SetPanicOnFault, so no client may clear it, and no other goroutine that uses package step may
// set it. Explorations in one process take turns.
//
// A pass says that no schedule that was run went wrong. It says nothing of other scenarios, of more
// preemptions, or of memory that is shared without package step. Nor does the race detector see such
// memory here, because the clients take turns. Clients that take no step at all give [ErrNoSteps].
//
// # Progress and costs
//
// Every run ends: one that does not finish within [WithMaxSteps] is a finding. A client that blocks
// where the explorer cannot see it gives [ErrStuck] after 30 seconds; in every other case no
// goroutine is left behind, but one that a package starts on first use. With n steps in a run and p preemptions there are on the order of n^p
// schedules, times the orders in which clients can start and the values that step.IntN can return.
package explore
