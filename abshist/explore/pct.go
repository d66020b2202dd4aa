package explore

import (
	"math/rand/v2"
	"slices"
)

// A priorities is the picker of probabilistic concurrency testing, after Burckhardt, Kothari,
// Musuvathi and Nagarakatte (ASPLOS 2010). It serves one run.
type priorities struct {
	random  *rand.Rand
	changes []int   // in order, the decisions at which the client that would run drops to the bottom
	stalls  []stint // more changes: each client drops to the bottom once it has taken so many steps
	alarms  []int   // in order, the times that the clock is an option at which it is picked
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
	if last := len(options) - 1; options[last] == x.clock.client {
		if p.firesEarly(x) {
			return last
		}
		options = options[:last]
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

// firesEarly reports whether to pick the clock, which has no priority: it is always an option, so it
// would run either first or never.
func (p *priorities) firesEarly(x *execution) bool {
	if len(p.alarms) > 0 && p.alarms[0] < x.clock.offers {
		p.alarms = p.alarms[1:]
		return true
	}
	return x.clock.vain && x.moves[len(x.moves)-1].client == x.clock.client.id && p.number(nil, 2) == 1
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

func (s *search) sample(seed uint64, schedules int) (Result, error) {
	p, result := s.newSampler(seed), Result{Covered: -1}
	for p.runs < schedules && !s.stops(p.runs, schedules) {
		found, err := p.next()
		if result.Schedules, result.Finding = p.runs, found; found != nil || err != nil {
			return result, err
		}
	}
	s.reach.sampled = p.runs
	return s.passed(result)
}

// A sampler draws schedules, one by one.
type sampler struct {
	search  *search
	random  *rand.Rand
	runs    int
	longest int       // the most decisions in a run so far
	offers  int       // the most of those at which the clock was an option
	last    []*client // of the run before
}

func (s *search) newSampler(seed uint64) *sampler {
	return &sampler{search: s, random: rand.New(rand.NewPCG(seed, 0))}
}

// recheckEvery is how often a sampler runs a schedule twice, to see that the scenario is deterministic.
const recheckEvery = 256

// next runs a schedule, and returns its finding, shrunk and in full.
func (m *sampler) next() (found *Finding, err error) {
	s := m.search
	x := s.execute(m.draw(), false)
	s.weigh(x)
	m.longest, m.offers, m.last = max(m.longest, len(x.decisions)), max(m.offers, x.clock.offers), x.clients
	if x.finding != nil {
		found, err = s.repeat(s.shrink(x))
	} else if m.runs%recheckEvery == 0 {
		err = s.recheck(x)
	}
	m.runs++
	if x.finding == nil {
		s.spare = x
	}
	return found, err
}

// draw takes the changes of every other run from all decisions alike, as the paper does. For the
// rest it draws a client and then one of its steps, or a short call beside a long one, such as a
// store during a resize, would hardly ever be interrupted.
func (m *sampler) draw() *priorities {
	p := &priorities{random: m.random}
	var stalled int
	for i := range min(m.search.depth-1, m.longest) {
		if m.runs%2 == 0 || len(m.last) < 2 {
			p.changes = append(p.changes, p.number(nil, m.longest))
		} else {
			other := min(i, 1) // than the one before
			stalled = (stalled + other + p.number(nil, len(m.last)-other)) % len(m.last)
			c := m.last[stalled]
			p.stalls = append(p.stalls, stint{c.id, 1 + p.number(nil, max(1, c.steps-1))})
		}
		if m.offers > 0 && p.number(nil, 2) == 0 {
			p.alarms = append(p.alarms, p.number(nil, m.offers))
		}
	}
	slices.Sort(p.changes)
	slices.Sort(p.alarms)
	return p
}
