// Package hunt tests a concurrent structure, given only how to make one and which operations it has.
//
// It generates small plans, in which a few clients make a few calls each. It runs each plan many
// times, and checks that every history is linearizable. A violation, a panic or a hang fails the
// test: hunt shrinks the plan, and prints it with a timeline and a command that repeats it.
//
// [Queue], [Stack], [Set] and [Map] are ready-made. [Custom] takes the operations of any other type.
//
// # Two modes
//
// Under plain go test the clients are goroutines that start together. That works on any code, and
// with -race. Under -tags abshist, if the structure's calls take steps of package step, package
// explore chooses the schedules instead: all of them up to two preemptions for a small plan, and a
// sample for a larger one. The test's log says which mode ran, how much, and what went unchecked.
// Under the command abshist test, sync, sync/atomic and channels are steps too, so any code is explored,
// with the goroutines that it starts and its timers.
//
// # Contract
//
// The function fresh returns a new, empty structure each time. It is called for each run, so up to a
// million times, and nothing closes what it returns. An operation returns without help from another
// call, except that a queue's may wait. It must not call the test's Fatal or Skip.
//
// A pass says that no run went wrong, and nothing of other plans or schedules.
//
// # Costs
//
// A hunt that finds nothing takes a few seconds by default, and shrinking a failure takes a few more.
// Goroutines that hang are left behind.
package hunt
