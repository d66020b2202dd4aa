package optset

import "github.com/commitpoint/commitpoint/abshist"

// This file has the calls on one key. All but update return the value that the key had, if it was present.

// lookup is the paper's contains. It takes no lock, writes nothing and never restarts.
func (s *core[K, V]) lookup(op abshist.Op, k K) (old V, found bool) {
	e := s.ghost.start(op, k, old)
	if abshist.Enabled {
		defer e.abandon()
	}
	at := s.rank.find(s.root.Load(), nil, k)
	var c *node[K, V]
	if at.hasKey() {
		c = at.present(e.walk())
	} else if at.absent(e.walk()) {
		e.commitAbsent()
		return e.returns(old, false)
	}
	if found = c != nil; !found {
		_, c, found = s.locate(e.walk(), at, below(k))
	}
	if !found {
		e.commitAbsent()
		return e.returns(old, false)
	}
	e.commitPresent(c)
	return e.returns(c.value, true)
}

// insert adds k with v, unless k is present.
func (s *core[K, V]) insert(op abshist.Op, k K, v V) (old V, found bool) {
	e := s.ghost.start(op, k, v)
	if abshist.Enabled {
		defer e.abandon()
	}
	for try := 1; ; try++ {
		at := s.findForUpdate(k)
		if at.hasKey() {
			if c := at.present(e.walk()); c != nil {
				e.commitPresent(c)
				return e.returns(c.value, true)
			}
		}
		p, c, found := s.locate(e.walk(), at, below(k))
		if found {
			e.commitPresent(c)
			return e.returns(c.value, true)
		}
		if s.link(e, at, k, v, p, c) {
			return e.returns(old, false)
		}
		s.retry(try, at, k, p, c)
	}
}

// remove deletes k.
func (s *core[K, V]) remove(op abshist.Op, k K) (old V, found bool) {
	e := s.ghost.start(op, k, old)
	if abshist.Enabled {
		defer e.abandon()
	}
	for try := 1; ; try++ {
		at := s.findForUpdate(k)
		if !at.hasKey() && at.absent(e.walk()) {
			e.commitAbsent()
			return e.returns(old, false)
		}
		p, c, found := s.locate(e.walk(), at, below(k))
		if !found {
			e.commitAbsent()
			return e.returns(old, false)
		}
		if s.unlink(e, at, p, c, anywhere) {
			return e.returns(c.value, true)
		}
		s.retry(try, at, k, p, c)
	}
}

// store gives k the value v, whether or not k is present.
func (s *core[K, V]) store(op abshist.Op, k K, v V) (old V, found bool) {
	e := s.ghost.start(op, k, v)
	if abshist.Enabled {
		defer e.abandon()
	}
	for try := 1; ; try++ {
		at := s.findForUpdate(k)
		p, c, found := s.locate(walk[K, V]{}, at, below(k))
		if found && s.relink(e, at, v, p, c) {
			return e.returns(c.value, true)
		}
		if !found && s.link(e, at, k, v, p, c) {
			return e.returns(old, false)
		}
		s.retry(try, at, k, p, c)
	}
}

// update is [Map.Update]. A key has not changed for as long as it has the same node, so f's answer
// stands through any number of retries that its neighbours cause.
func (s *core[K, V]) update(op abshist.Op, k K, f func(V, bool) (V, bool)) (v V, keep bool) {
	e := s.ghost.start(op, k, v)
	if abshist.Enabled {
		defer e.abandon()
	}
	seen := s.head // the node that f was last run on, or nil for none; at first, one that no search finds
	for try := 1; ; try++ {
		at := s.findForUpdate(k)
		p, c, found := s.locate(e.walk(), at, below(k))
		var current *node[K, V]
		if found {
			current = c
		}
		stands := current == seen
		if !stands {
			seen = current
			_, old, _ := seen.entry()
			v, keep = f(old, found)
			e.decide(found, v, keep)
		}
		var done bool
		switch {
		case found && keep:
			done = s.relink(e, at, v, p, c)
		case found:
			done = s.unlink(e, at, p, c, anywhere)
		case keep:
			done = s.link(e, at, k, v, p, c)
		default: // there is nothing to validate, so only a search after f shows that k is still absent
			done = stands
		}
		if done {
			_, old, present := seen.entry()
			e.returns(old, present)
			return v, keep
		}
		if found || keep {
			s.retry(try, at, k, p, c)
		}
	}
}

// retry is for an update that must search for k again, having found p and c from at.
func (s *core[K, V]) retry(try int, at place[K, V], k K, p, c *node[K, V]) {
	s.suspect(try, below(k))
	at.leaf.backOff(p, c)
}
