package explore

import (
	"math"
	"slices"
)

// The effort that each of shrink's two stages may spend.
const (
	shrinkSteps     = 500_000
	shrinkSchedules = 10_000
)

// shrink returns a failing run with as few preemptions as it can find. It edits x's schedule while
// that helps, and then tries the schedules with fewer preemptions from the fewest up.
func (s *search) shrink(x *execution) *execution {
	if x.doubt != nil {
		return x
	}
	for limit := s.steps + shrinkSteps; ; {
		better := s.improve(x, limit)
		if better == nil {
			break
		}
		x = better
	}
	w, limit := s.newWalk(x.preemptions-1), s.steps+shrinkSteps
	most := shrinkSchedules / (1 + x.spawned) // goroutines make each run dearer, and the walk's end less likely
	for x.preemptions > 0 && !w.done() && w.runs < most && !s.spent(limit) {
		better, err := w.next(most - w.runs - 1)
		if err != nil {
			break
		}
		if better.finding != nil && better.doubt == nil {
			return better
		}
	}
	return x
}

// improve returns a simpler run with x's kind of finding, or nil. It tries letting each stint go on
// to the client's end, or through its next stint, and putting it off until then.
func (s *search) improve(x *execution, limit int64) *execution {
	stints := stintsOf(x)
	for i, st := range stints {
		ends := []int{math.MaxInt, 0}
		if next := slices.IndexFunc(stints[i+1:], func(n stint) bool { return n.client == st.client }); next >= 0 {
			ends = append(ends, stints[i+1+next].until)
		}
		for _, until := range ends {
			if s.spent(limit) {
				return nil
			}
			p := &plan{stints: slices.Clone(stints), numbers: numbersOf(x)}
			p.stints[i].until = until
			y := s.execute(p, false)
			simpler := y.preemptions < x.preemptions || y.preemptions == x.preemptions && len(y.moves) < len(x.moves)
			if !simpler || y.doubt != nil {
				continue
			}
			if s.weigh(y); y.kind() == x.kind() {
				return y
			}
		}
	}
	return nil
}

// A stint has a client run until it has taken a number of steps in all.
type stint struct{ client, until int }

// A plan is a picker that, unlike a script, still makes sense after an edit.
type plan struct {
	stints  []stint       // the first that is unfinished and can run does
	numbers map[int][]int // what each client has yet to draw, by id
}

func stintsOf(x *execution) []stint {
	var stints []stint
	steps := make([]int, len(x.clients))
	for i, m := range x.moves {
		if steps[m.client]++; i+1 == len(x.moves) || x.moves[i+1].client != m.client {
			stints = append(stints, stint{m.client, steps[m.client]})
		}
	}
	return stints
}

func numbersOf(x *execution) map[int][]int {
	numbers := map[int][]int{}
	for _, d := range x.decisions {
		if d.chooser != nil {
			numbers[d.chooser.id] = append(numbers[d.chooser.id], d.picked)
		}
	}
	return numbers
}

func (p *plan) client(x *execution, options []*client) int {
	finished := func(st stint) bool { return st.client < len(x.clients) && x.clients[st.client].steps >= st.until }
	for len(p.stints) > 0 && finished(p.stints[0]) {
		p.stints = p.stints[1:]
	}
	for _, st := range p.stints {
		if i := slices.IndexFunc(options, func(c *client) bool { return c.id == st.client }); i >= 0 && !finished(st) {
			return i
		}
	}
	return 0
}

func (p *plan) number(x *execution, n int) int {
	rest := p.numbers[x.running.id]
	if len(rest) == 0 {
		return 0
	}
	p.numbers[x.running.id] = rest[1:]
	return rest[0] % n
}
