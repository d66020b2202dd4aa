package explore

import "slices"

// The schedules form a tree. The root has no deviation, and a child has its parent's and one more,
// at a later decision. Running a schedule shows its decisions, and so its children. A child that
// adds a preemption waits until all schedules with fewer have run, so each schedule runs once and
// the first finding has the fewest preemptions.

// A branch is a schedule that has yet to run, or an ancestor of one. The root is nil.
type branch struct {
	parent *branch
	deviation
	print fingerprint // of the parent's run at that decision
}

func (b *branch) script() *script {
	var list []deviation
	for ; b != nil; b = b.parent {
		list = append(list, b.deviation)
	}
	slices.Reverse(list)
	return &script{list}
}

func (s *search) exhaustive(bound int) (Result, error) {
	w, result := s.newWalk(bound), Result{Covered: -1}
	for !w.done() && !s.stops(w.runs, s.maxSchedules) {
		found, err := s.confirm(w.next(s.maxSchedules - w.runs - 1))
		if result = (Result{Schedules: w.runs, Covered: w.covered, Finding: found}); found != nil || err != nil {
			return result, err
		}
	}
	result.Exhausted = w.done()
	return s.passed(result)
}

// A walk runs the schedules with at most bound preemptions, one by one.
type walk struct {
	search *search
	bound  int
	// These have covered+1 preemptions, and one more. A list stops growing once it holds more than can
	// still run, so one that has dropped a schedule never empties.
	now, later []*branch
	covered    int
	runs       int
	cut        bool // some schedule is beyond the bound
	control    bool // its schedules are the controls of a run (expiry.go)
}

func (s *search) newWalk(bound int) *walk {
	return &walk{search: s, bound: bound, now: []*branch{nil}, covered: -1}
}

func (w *walk) done() bool { return len(w.now) == 0 }

// next runs a schedule, which at most room more will follow. A finding or an error ends the walk.
func (w *walk) next(room int) (*execution, error) {
	b := w.now[len(w.now)-1]
	w.now = w.now[:len(w.now)-1]
	x := w.search.execute(b.script(), false)
	if w.runs++; !w.control {
		w.search.weigh(x)
	}

	first := 0
	if b != nil {
		if b.at >= len(x.decisions) || x.decisions[b.at].print != b.print {
			return nil, nondeterministic(x)
		}
		first = b.at + 1
	}
	if x.finding != nil {
		return x, nil
	}
	for at := first; at < len(x.decisions); at++ {
		d := x.decisions[at]
		if w.control {
			d = d.forControl()
		}
		add := func(list []*branch, from, to int) []*branch {
			for picked := from; picked < to && len(list) <= room; picked++ {
				list = append(list, &branch{parent: b, deviation: deviation{at, picked}, print: d.print})
			}
			return list
		}
		if w.now = add(w.now, 1, d.free); x.preemptions < w.bound {
			w.later = add(w.later, d.free, d.options)
		} else if d.free < d.options {
			w.cut = true
		}
	}
	if w.search.spare = x; w.done() {
		w.covered++
		if w.now, w.later = w.later, w.now; w.done() {
			w.covered = w.bound
		}
	}
	return x, nil
}
