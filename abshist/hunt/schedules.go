package hunt

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/commitpoint/commitpoint/abshist/explore"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// Effort is counted in the explorer's steps, so that it is the same on every machine.
const (
	defaultSteps = 5_000_000
	shrinkSteps  = 30_000_000
	planSteps    = 60_000  // for each strategy on one plan
	tidySteps    = 300_000 // for the explorer to shrink a schedule that has failed

	slowTime = 15 * time.Second // ends a default search, or shrinking, on a slow machine

	preemptions   = 2
	planSchedules = 50 // that PCT samples of a plan

	// How many times as much a plan gets:
	growthEffort = 3  // if it starts where the structure grows,
	shrinkEffort = 10 // while shrinking,
	replayEffort = 50 // and for a token without a schedule
)

// worth returns how many of the explorer's steps stand for n of the structure's. Rewritten code takes
// two for each, because others may also run straight after it.
func worth(n int64) int64 {
	if sched.Rewritten != "" {
		return 2 * n
	}
	return n
}

// schedules is the mode that runs plans under the explorer.
type schedules struct {
	*hunter
	began    time.Time
	deadline time.Time // zero if there is none
	steps    int64
	tally
	exhausted, sampled int // plans

	proven      map[string]bool // the plans that have been exhausted, as text
	last        *run            // the latest
	interleaved bool            // the explorer has seen the steps of two clients

	// err is why the explorer can give no verdict on this structure, once that has shown.
	err error
}

func (h *hunter) newSchedules() *schedules {
	s := &schedules{hunter: h, began: time.Now(), proven: map[string]bool{}}
	if h.time > 0 {
		s.deadline = s.began.Add(h.time)
	} else if h.plans == 0 {
		s.deadline = s.began.Add(slowTime)
	}
	return s
}

func (s *schedules) overdue() bool { return !s.deadline.IsZero() && time.Now().After(s.deadline) }

func (s *schedules) enough() bool {
	done := 100 * s.steps / worth(defaultSteps)
	if s.time == 0 && s.overdue() && done < 100 {
		s.note("the explorer's %v ran out after %d%% of its usual steps; WithTime allows more", slowTime, done)
	}
	return s.err != nil || s.reached(s.tally, time.Since(s.began), done >= 100 || s.overdue())
}

func (s *schedules) try(p plan) (*failure, int64) {
	key := fmt.Sprint(p)
	if s.proven[key] {
		return nil, planCost / 10
	}
	s.plans++
	steps, exhausted, effort := s.steps, s.exhausted, 1
	normalSizes := s.plans%3 == 0 && !p.small()
	if slices.Contains(s.growth, len(p.before)) && !p.small() {
		effort, normalSizes = growthEffort, false // at which the growth was seen
	}
	f := s.search(p, effort, normalSizes)
	s.proven[key] = s.exhausted > exhausted && len(p.clients) > 1 // or the search could run out of plans
	return f, max(planCost/4, s.steps-steps)
}

func (s *schedules) replay(p plan, schedule string) *failure {
	s.plans++
	if schedule != "" {
		_, f := s.explore(p, math.MaxInt64, explore.Replay(schedule))
		if !errors.Is(s.err, explore.ErrToken) {
			return f
		}
		s.note("the token's schedule no longer fits the code, so its plan was explored afresh")
		s.err = nil
	}
	if f := s.search(p, replayEffort, false); f != nil || p.small() {
		return f
	}
	return s.search(p, replayEffort, true)
}

func (s *schedules) shrink(f *failure) *failure {
	limit := s.steps + shrinkSteps
	if !s.deadline.IsZero() {
		s.deadline = time.Now().Add(slowTime)
	}
	stop := func() bool { return s.steps >= limit || s.overdue() || errors.Is(s.err, explore.ErrStuck) }
	for _, effort := range []int{growthEffort, shrinkEffort} { // large plans are dear, so first get rid of what goes easily
		f = s.smallest(f, stop, func(p plan) *failure { return s.search(p, effort, f.normalSizes) })
	}
	return f
}

func (p plan) small() bool { return p.concurrent() <= 4 && p.size() <= 24 }

// search explores p exhaustively if it is small, and samples it if not, or if that does not finish.
func (s *schedules) search(p plan, effort int, normalSizes bool) (f *failure) {
	long := min(s.costliest*int64(min(p.concurrent(), 10)), 1_000_000) // a call that is long is no livelock
	opts := []explore.Option{explore.WithMaxSteps(5000 + 100*p.size() + int(long))}
	if normalSizes {
		opts = append(opts, explore.WithNormalSizes())
	}
	defer func() {
		if f != nil {
			f.normalSizes = normalSizes
		}
	}()
	steps := worth(int64(effort) * planSteps)
	if len(p.clients) < 2 || p.small() {
		result, f := s.explore(p, steps, append(opts, explore.Exhaustive(preemptions))...)
		if result.Exhausted {
			s.exhausted++
		}
		if result.Exhausted || f != nil || s.err != nil {
			return f
		}
	}
	s.sampled++
	opts = append(opts, explore.PCT(s.seed+uint64(s.plans), effort*planSchedules), explore.WithDepth(3+s.plans%4/3))
	_, f = s.explore(p, steps, opts...)
	return f
}

// explore is one search of the explorer, of about the given number of steps at most.
func (s *schedules) explore(p plan, steps int64, opts ...explore.Option) (explore.Result, *failure) {
	var (
		judge    = s.newJudge()
		last     *run
		history  []event
		unpassed int      // runs that have not reached their end and passed
		wrong    *failure // the last history that did not
		taken    int64
		tidying  bool
		explorer sched.Explorer
	)
	if s.leakCheck {
		opts = append(opts, explore.WithLeakCheck())
	}
	if s.noEarlyTimers {
		opts = append(opts, explore.WithoutEarlyTimers())
	}
	result, err := explore.Search(func(x *explore.Run) {
		explorer = sched.Exploring()
		if taken = explorer.Steps(); unpassed > 0 && !tidying {
			steps, tidying = taken+tidySteps, true
		} else if s.overdue() && !tidying {
			steps = 0
		}
		explorer.Limit(steps)
		unpassed++

		r := s.newRun(p)
		last = r
		r.setUp()
		for i := range p.clients {
			x.Go(clientName(i), func() { r.client(i) })
		}
		x.Finally(func() {
			r.inspect()
			taken, history = explorer.Steps(), r.history(history[:0])
			f := s.judged(p, history, judge.verdict(history))
			if f == nil || explorer.Excuses() {
				unpassed--
			} else {
				wrong = f
			}
			if f != nil {
				x.FailNow()
			}
		})
	}, opts...)
	if errors.Is(err, explore.ErrStuck) { // its goroutines may still touch the variables above
		s.err = err
		return result, nil
	}
	s.steps += taken + int64(result.Schedules*p.size()) // a call costs time even if it takes no step
	s.runs += result.Schedules
	if explorer != nil {
		s.noteCaveats(explorer.Caveats())
	}
	s.last, s.interleaved = last, s.interleaved || err == nil && len(p.clients) > 1

	switch found := result.Finding; {
	case found != nil && found.Kind == explore.Failure && wrong != nil:
		wrong.finding = found // the run that is reported is the last
		return result, wrong
	case found != nil:
		history = last.history(nil)
		f := cmp.Or(s.misled(p, history), &failure{kind: string(found.Kind), plan: p, history: history, err: found.Err})
		f.finding = found
		return result, f
	case errors.Is(err, explore.ErrNondeterministic) && wrong != nil:
		s.note("the schedule cannot be repeated: %v", explore.ErrNondeterministic)
		return result, wrong
	case errors.Is(err, explore.ErrNondeterministic) && unpassed > 0:
		return result, &failure{kind: "failure", plan: p, err: err}
	case err != nil && !errors.Is(err, explore.ErrNoSteps): // the probe has named such operations
		s.err = err
	}
	return result, nil
}

func (s *schedules) noteCaveats(unscheduled, unrepeatable []string) {
	for _, what := range unscheduled {
		s.partly = true
		s.note("not scheduled: %s", what)
	}
	for _, what := range unrepeatable {
		s.note("a run may not repeat in a new process, because of %s", what)
	}
}

func (s *schedules) summary() string {
	return fmt.Sprintf("explored %s in %s: %d exhausted up to %d preemptions, %d sampled by PCT",
		count(s.plans, "plan"), count(s.runs, "schedule"), s.exhausted, preemptions, s.sampled) + s.caveat()
}

func (s *schedules) sawConcurrency() bool { return s.interleaved && s.err == nil }
