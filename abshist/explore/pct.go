package explore

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A priorities is the picker of probabilistic concurrency testing, after Burckhardt, Kothari,
// Musuvathi and Nagarakatte (ASPLOS 2010). It serves one run.
type priorities struct {
	random  *rand.Rand
	changes []int   // in order, the decisions at which the client that would run drops to the bottom
	stalls  []stint // more changes: each client drops to the bottom once it has taken so many steps
	of      []int   // by client id
	lowest  int
}

func (p *priorities) number(_ *execution, n int) int { return int(p.random.Uint64N(uint64(n))) }

func (p *priorities) client(x *execution, options []*client) int {
	if p.of == nil {
		p.of = p.random.Perm(len(x.clients))
	}
	for len(p.of) < len(x.clients) { // a new goroutine takes a random place among those not yet demoted
		rank := p.number(nil, max(slices.Max(p.of), -1)+2)
		for id := range p.of {
			if p.of[id] >= rank {
				p.of[id]++
			}
		}
		p.of = append(p.of, rank)
	}
	if x.running.spun {
		p.demote(x.running) // or it would preempt, after every step, the client that it waits for
	}
	for len(p.changes) > 0 && p.changes[0] <= len(x.decisions) {
		p.changes = p.changes[1:]
		p.demote(options[p.highest(options)])
	}
	p.stalls = slices.DeleteFunc(p.stalls, func(st stint) bool {
		due := st.client < len(x.clients) && x.clients[st.client].steps >= st.until
		if due {
			p.demote(x.clients[st.client])
		}
		return due
	})
	return p.highest(options)
}

func (p *priorities) demote(c *client) {
	p.lowest--
	p.of[c.id] = p.lowest
}

func (p *priorities) highest(options []*client) int {
	best := 0
	for i, c := range options {
		if p.of[c.id] > p.of[options[best].id] {
			best = i
		}
	}
	return best
}

// recheckEvery is how often sample runs a schedule twice, to see that the scenario is deterministic.
const recheckEvery = 256

// sample draws the changes of every other run from all decisions alike, as the paper does. For the
// rest it draws a client and then one of its steps, or a short call beside a long one, such as a
// store during a resize, would hardly ever be interrupted.
func (s *search) sample(seed uint64, schedules int) (Result, error) {
	result := Result{Covered: -1}
	random := rand.New(rand.NewPCG(seed, 0))
	longest := 0       // the most decisions in a run so far
	var last []*client // of the run before
	for result.Schedules < schedules && !s.spent(math.MaxInt64) {
		p := &priorities{random: random}
		var stalled int
		for i := range min(s.depth-1, longest) {
			if result.Schedules%2 == 0 || len(last) < 2 {
				p.changes = append(p.changes, p.number(nil, longest))
			} else {
				other := min(i, 1) // than the one before
				stalled = (stalled + other + p.number(nil, len(last)-other)) % len(last)
				c := last[stalled]
				p.stalls = append(p.stalls, stint{c.id, 1 + p.number(nil, max(1, c.steps-1))})
			}
		}
		slices.Sort(p.changes)
		x := s.execute(p, false)
		longest, last = max(longest, len(x.decisions)), x.clients

		var err error
		if x.finding != nil {
			result.Finding, err = s.repeat(s.shrink(x))
		} else if result.Schedules%recheckEvery == 0 {
			_, err = s.repeat(x)
		}
		if result.Schedules++; x.finding != nil || err != nil {
			return result, err
		}
	}
	return s.passed(result)
}
