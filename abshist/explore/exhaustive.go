package explore

import (
	"math"
	"slices"
)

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
	result, failed, err := s.walk(bound, s.maxSchedules, math.MaxInt64)
	if failed != nil {
		result.Finding, err = s.repeat(failed)
	} else if err == nil {
		return s.passed(result)
	}
	return result, err
}

// walk runs the schedules with at most bound preemptions until one fails, which it returns. It stops
// early after maxSchedules, or when the search's steps reach maxSteps.
func (s *search) walk(bound, maxSchedules int, maxSteps int64) (Result, *execution, error) {
	result := Result{Covered: -1}
	// These have result.Covered+1 preemptions, and one more. A list stops growing once it holds more
	// than can still run, so one that has dropped a schedule never empties.
	now, later := []*branch{nil}, []*branch(nil)
	for len(now) > 0 {
		if result.Schedules == maxSchedules || s.spent(maxSteps) {
			return result, nil, nil
		}
		b := now[len(now)-1]
		now = now[:len(now)-1]
		x := s.execute(b.script(), false)
		result.Schedules++

		first := 0
		if b != nil {
			if b.at >= len(x.decisions) || x.decisions[b.at].print != b.print {
				return result, nil, nondeterministic(x)
			}
			first = b.at + 1
		}
		if x.finding != nil {
			return result, x, nil
		}
		for at := first; at < len(x.decisions); at++ {
			d, list := x.decisions[at], &now
			if d.preempts {
				if list = &later; x.preemptions == bound {
					continue
				}
			}
			for picked := 1; picked < d.options && len(*list) <= maxSchedules-result.Schedules; picked++ {
				*list = append(*list, &branch{parent: b, deviation: deviation{at, picked}, print: d.print})
			}
		}
		if len(now) == 0 {
			result.Covered++
			now, later = later, now
		}
	}
	result.Exhausted, result.Covered = true, bound
	return result, nil, nil
}
