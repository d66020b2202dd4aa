package explore

import "fmt"

// Nobody expects an hour to pass between a Set and a Get, so a check that fails after so long a stall may
// only have met an entry that has rightly expired. It may also have met a janitor's race. A hang or a
// crash has no such excuse.
//
// Controls tell the two apart. They repeat the run up to its last early alarm, so just as much has
// expired. From there they take every schedule, with no more preemptions than the run had, in which the
// goroutines that the alarm woke are not preempted. If all of them pass, the check can bear the expiry,
// wherever it falls among the clients' steps, and what it cannot bear is the interleaving.
//
// Holding back the clock that the code reads would not do: correct code may trust its timer, and drop an
// entry without a look at the time.

// controlSteps is the most that the controls of one run may take. Those of a whole search take that, and
// as many as the rest of it.
const controlSteps = 200_000

// Excuses is false of a traced run, which repeats one that has been weighed.
func (x *execution) Excuses() bool { return x.clock.excuse != nil && !x.tracing }

// excusable reports whether the run has a finding that may be owed to expiry.
func (x *execution) excusable() bool {
	return x.Excuses() && (x.kind() == Failure || x.kind() == Panic && x.panickedInTest)
}

// weigh drops x's finding if it may be owed to expiry, and lists that.
func (s *search) weigh(x *execution) {
	if !x.excusable() || x.clock.interrupted && x.doubt == nil && s.controlsPass(x) {
		return
	}
	x.finding = nil
	x.Unscheduled(fmt.Sprintf("in some runs a check FAILED and was not counted, because %s at %s had fired over %v early and "+
		"something may rightly have expired; to have it count, let a client sleep until the timer is due, or shorten the interval",
		x.clock.excuse.what, x.clock.excuse.site, longestStall))
}

// controlsPass reports whether all of x's controls could be run, and passed.
func (s *search) controlsPass(x *execution) bool {
	if s.controlled > controlSteps+s.steps-s.controlled {
		return false
	}
	var root *branch
	for _, d := range x.deviations() {
		if d.at <= x.clock.firedAt {
			root = &branch{parent: root, deviation: d, print: x.decisions[d.at].print}
		}
	}
	w, began := &walk{search: s, bound: x.preemptions, now: []*branch{root}, control: true}, s.steps
	defer func() { s.controlled += s.steps - began }()
	for !w.done() {
		if s.steps-began > controlSteps {
			return false
		}
		if y, err := w.next(controlSteps); err != nil || y.finding != nil {
			return false
		}
	}
	return true
}

// forControl returns d without the options that a control may not take.
func (d decision) forControl() decision {
	if d.unbroken {
		d.options = 1
	} else if d.clock {
		d.options--
	}
	d.free = min(d.free, d.options)
	return d
}
