package explore

import "github.com/commitpoint/commitpoint/internal/sched"

// The default search blends two. Walking every schedule proves the most, but every switch at a blocked
// client is free, so beside n idle goroutines it takes some n! schedules to reach the first preemption.
// Sampling proves nothing, but hardly notices them.

const (
	defaultBound = 2
	defaultSeed  = 1

	headStart    = 100    // schedules that are walked before any is sampled,
	headSteps    = 50_000 // unless they take so many steps;
	evenSamples  = 5000   // then so many samples take turns with the walk,
	laterShare   = 4      // and then one follows so many of the walk's
	leastSamples = 3000   // are drawn even if the walk has ended, in rewritten code
)

func (s *search) blend() (Result, error) {
	w, p := s.newWalk(defaultBound), s.newSampler(defaultSeed)
	result, head := Result{Covered: -1}, 0
	// A goroutine that is woken at once preempts its waker, so a handful of hand-overs is beyond the bound.
	for !w.done() || w.cut && sched.Rewritten != "" && p.runs < leastSamples {
		if s.stops(result.Schedules, s.maxSchedules) {
			break
		}
		result.Schedules++
		var err error
		if !s.spent(headSteps) && w.runs <= headStart {
			head = w.runs
		}
		if earned := head + p.runs + (laterShare-1)*max(0, p.runs-evenSamples); w.done() || w.runs > earned {
			result.Finding, err = p.next()
		} else {
			result.Finding, err = s.confirm(w.next(s.maxSchedules - result.Schedules))
		}
		if result.Covered = w.covered; result.Finding != nil || err != nil {
			return result, err
		}
	}
	result.Exhausted = w.done()
	s.reach.sampled = p.runs
	return s.passed(result)
}
