package optset

import (
	"cmp"
	"iter"
	"slices"

	"github.com/stretchr/testify/require"
)

// This file lets one test drive a set or a map, and says what each call should do.

// A call is a linearizable method. Its op is a letter of a script's words, and its value is above 0.
//
//   - Insert, LoadOrStore     <  Floor      [  Min    {  PopMin       =  Store     *  Update: add to the value
//   - Remove, LoadAndDelete   >  Ceiling    ]  Max    }  PopMax       ~  Swap      ^  Update: remove, or else add
//     ?  Contains, Load          (  Lower      )  Higher |  PopMinUpTo   !  Delete    _  Update: remove
type call struct {
	op         byte
	key, value int
}

// The letters, with those that add a key several times, so that random calls keep a structure half full.
const setOps, mapOps = "++++++--??<>()[]{}|", "+++===~~**^_!-??<>()[]{}|"

// An answer is what a call found, or nothing. All values of a set are 1.
type answer struct{ key, value int }

func answerOf(key int, ok bool) answer { return entryOf(key, 1, ok) }

func entryOf(key, value int, ok bool) answer {
	if !ok {
		return answer{}
	}
	return answer{key, value}
}

// A subject is a set or a map of numbers.
type subject interface {
	do(c call) answer
	letters() string
	draw(op byte, key, value int) call // leaves out a value that it cannot hold

	// loop is All, From, Range, Backward or BackwardFrom, for a, f, r, b or d.
	loop(letter byte, k, hi int) iter.Seq2[int, int]
	Len() int
	soundLeaves(t require.TestingT) int
	list() contents // at once, so nothing may be running
}

// A kind is a way to make a subject. Numbers, strings and keys with a comparator each have code of their own.
type kind func(opts ...Option) subject

// setOf and mapOf take the zero shape for the one that New would choose.
func setOf(o ordering[int, none], sh shape) kind {
	return func(opts ...Option) subject { return setSubject{withShape(newSet(o, opts), cmp.Or(sh, newShape()))} }
}

func mapOf(o ordering[int, int], sh shape) kind {
	return func(opts ...Option) subject { return mapSubject{withShape(newMap(o, opts), cmp.Or(sh, newShape()))} }
}

// likeStrings orders numbers by the code that strings get.
func likeStrings[V any]() ordering[int, V] {
	return ordering[int, V]{compare: cmp.Compare[int], rank: bisector[int, V](cmp.Compare[int])}
}

type setSubject struct{ *Set[int] }

func (setSubject) letters() string               { return setOps }
func (setSubject) draw(op byte, key, _ int) call { return call{op, key, 1} }
func (s setSubject) list() contents              { return listOf(&s.core, func(none) int { return 1 }) }

func (s setSubject) soundLeaves(t require.TestingT) int {
	_, leaves := requireSoundIndex(t, s.Set)
	return len(leaves)
}

func (s setSubject) do(c call) answer {
	switch k := c.key; c.op {
	case '+':
		return answerOf(k, !s.Insert(k))
	case '-':
		return answerOf(k, s.Remove(k))
	case '?':
		return answerOf(k, s.Contains(k))
	case '<':
		return answerOf(s.Floor(k))
	case '>':
		return answerOf(s.Ceiling(k))
	case '(':
		return answerOf(s.Lower(k))
	case ')':
		return answerOf(s.Higher(k))
	case '[':
		return answerOf(s.Min())
	case ']':
		return answerOf(s.Max())
	case '{':
		return answerOf(s.PopMin())
	case '}':
		return answerOf(s.PopMax())
	case '|':
		return answerOf(s.PopMinUpTo(k))
	default:
		panic("no such call: " + string(c.op))
	}
}

func (s setSubject) loop(letter byte, k, hi int) iter.Seq2[int, int] {
	keys := map[byte]iter.Seq[int]{'a': s.All(), 'f': s.From(k), 'r': s.Range(k, hi), 'b': s.Backward(), 'd': s.BackwardFrom(k)}[letter]
	return func(yield func(int, int) bool) { keys(func(k int) bool { return yield(k, 1) }) }
}

type mapSubject struct{ *Map[int, int] }

func (mapSubject) letters() string                   { return mapOps }
func (mapSubject) draw(op byte, key, value int) call { return call{op, key, value} }
func (m mapSubject) list() contents                  { return listOf(&m.core, func(v int) int { return v }) }

func (m mapSubject) soundLeaves(t require.TestingT) int {
	_, leaves := requireSoundIndex(t, m.Map)
	return len(leaves)
}

func (m mapSubject) do(c call) (found answer) {
	at := func(v int, ok bool) answer { return entryOf(c.key, v, ok) }
	switch k := c.key; c.op {
	case '+':
		return at(m.LoadOrStore(k, c.value))
	case '-':
		return at(m.LoadAndDelete(k))
	case '?':
		return at(m.Load(k))
	case '~':
		return at(m.Swap(k, c.value))
	case '=':
		m.Store(k, c.value)
	case '!':
		m.Delete(k)
	case '*', '^', '_':
		m.Update(k, func(old int, present bool) (int, bool) {
			found = at(old, present)
			return c.leaves(old), c.leaves(old) != 0
		})
	case '<':
		return entryOf(m.Floor(k))
	case '>':
		return entryOf(m.Ceiling(k))
	case '(':
		return entryOf(m.Lower(k))
	case ')':
		return entryOf(m.Higher(k))
	case '[':
		return entryOf(m.Min())
	case ']':
		return entryOf(m.Max())
	case '{':
		return entryOf(m.PopMin())
	case '}':
		return entryOf(m.PopMax())
	case '|':
		return entryOf(m.PopMinUpTo(k))
	default:
		panic("no such call: " + string(c.op))
	}
	return found
}

func (m mapSubject) loop(letter byte, k, hi int) iter.Seq2[int, int] {
	return map[byte]iter.Seq2[int, int]{'a': m.All(), 'f': m.From(k), 'r': m.Range(k, hi), 'b': m.Backward(), 'd': m.BackwardFrom(k)}[letter]
}

// contents are the specification's state: entries by ascending key. They are never changed in place.
type contents []answer

func listOf[V any](s *core[int, V], number func(V) int) (all contents) {
	for n := s.head.next.Peek(); n != nil; n = n.next.Peek() {
		all = append(all, answer{n.key, number(n.value)})
	}
	return all
}

// rank returns how many keys are below k.
func (all contents) rank(k int) int {
	i, _ := slices.BinarySearchFunc(all, k, func(e answer, k int) int { return cmp.Compare(e.key, k) })
	return i
}

func (all contents) at(i int) answer {
	if i < 0 || i >= len(all) {
		return answer{}
	}
	return all[i]
}

// valueOf returns 0 for a key that is absent.
func (all contents) valueOf(k int) int {
	if e := all.at(all.rank(k)); e.key == k {
		return e.value
	}
	return 0
}

func (all contents) with(k, value int) contents {
	switch lower, higher := all[:all.rank(k)], all[all.rank(k+1):]; value {
	case all.valueOf(k):
		return all
	case 0:
		return slices.Concat(lower, higher)
	default:
		return slices.Concat(lower, contents{{k, value}}, higher)
	}
}

// leaves returns the value that a call on one key puts in the place of old.
func (c call) leaves(old int) int {
	switch {
	case c.op == '*':
		return old + c.value
	case c.op == '=', c.op == '~', old == 0 && (c.op == '+' || c.op == '^'):
		return c.value
	case c.op == '+', c.op == '?':
		return old
	default:
		return 0
	}
}

// apply is the specification.
func (all contents) apply(c call) (after contents, found answer) {
	switch c.op {
	case '<':
		return all, all.at(all.rank(c.key+1) - 1)
	case '(':
		return all, all.at(all.rank(c.key) - 1)
	case '>':
		return all, all.at(all.rank(c.key))
	case ')':
		return all, all.at(all.rank(c.key + 1))
	case '[':
		return all, all.at(0)
	case ']':
		return all, all.at(len(all) - 1)
	case '{', '|':
		if len(all) == 0 || c.op == '|' && all[0].key > c.key {
			return all, answer{}
		}
		return all[1:], all[0]
	case '}':
		return all[:max(len(all)-1, 0)], all.at(len(all) - 1)
	}
	old := all.valueOf(c.key)
	return all.with(c.key, c.leaves(old)), entryOf(c.key, old, old != 0 && c.op != '=' && c.op != '!')
}

func collect(entries iter.Seq2[int, int]) (all contents) {
	for k, v := range entries {
		all = append(all, answer{k, v})
	}
	return all
}
