//go:build abshist && !race

// The explorer's clients take turns, so the race detector would only slow these tests down.

package optset

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/abshist/explore"
)

// A script is a scenario in words. A page holds 2 or 3 entries, and a leaf is rebuilt once it
// differs from the list in two keys.
//
//	+k  Insert    ?k  Contains    <k  Floor      [  Min    *  All
//	-k  Remove    #   Len         >k  Ceiling    ]  Max
type script struct {
	name        string
	setUp       string
	clients     []string
	preemptions int

	// leaves and depth are of the index after the set-up. If reshapes is set, some schedule must
	// change the number of leaves.
	leaves, depth int
	reshapes      bool
}

const (
	twoLeaves  = "+10 +20 +30 +40"
	fourLeaves = twoLeaves + " +50 +54 +58 +62"
)

var scripts = []script{
	{name: "same-key", clients: []string{"+1 ?1", "+1 ?1", "-1"}, preemptions: 2, leaves: 1},
	{name: "same-gap", setUp: "+1", clients: []string{"+3 ?2", "+2 ?3"}, preemptions: 2, leaves: 1},
	{name: "insert-after-removed", setUp: "+1", clients: []string{"+2 ?2", "-1"}, preemptions: 3, leaves: 1},
	{name: "remove-neighbours", setUp: "+1 +2 +3", clients: []string{"-1 ?2", "-2 ?1", "-2"}, preemptions: 1, leaves: 1},
	{name: "paper", setUp: "+1 +2 +4", clients: []string{"?2", "?3", "-1 -2 +3"}, preemptions: 2, leaves: 1},
	{name: "counter-example", setUp: "+1 +2", clients: []string{"?2", "-1 -2 ?2"}, preemptions: 3, leaves: 1},
	{name: "stale-hint", setUp: "+1 +2", clients: []string{"-1", "?1 ?1 -2 ?2"}, preemptions: 2, leaves: 1},
	{name: "come-and-go", setUp: "+1 +2", clients: []string{"-2 +2", "+2 -2 ?2"}, preemptions: 2, leaves: 1},
	{name: "split", setUp: "+10 +20 +30", clients: []string{"+40 ?25", "+25 -20"}, preemptions: 2, leaves: 1, reshapes: true},
	{name: "merge", setUp: twoLeaves, clients: []string{"-10 -20", "-30 +25 ?40"}, preemptions: 2, leaves: 2, depth: 1, reshapes: true},
	{name: "empty-out", setUp: twoLeaves, clients: []string{"-10 -20", "-40 -30"}, preemptions: 2, leaves: 2, depth: 1, reshapes: true},
	{name: "grow", setUp: twoLeaves + " +50 +54 +58 +5", clients: []string{"+62 ?5", "+6 ?62"}, preemptions: 2, leaves: 3, depth: 1, reshapes: true},
	{name: "shrink", setUp: fourLeaves + " -30 -50", clients: []string{"-40", "-54 ?20"}, preemptions: 2, leaves: 4, depth: 2, reshapes: true},
	{name: "neighbours", setUp: twoLeaves, clients: []string{"<35 >15", "-30 -20 +33"}, preemptions: 2, leaves: 2, depth: 1},
	{name: "ends", setUp: twoLeaves, clients: []string{"] [ #", "-40 -30 +5 -10"}, preemptions: 2, leaves: 2, depth: 1},
	{name: "iterate", setUp: twoLeaves, clients: []string{"*", "-20 -30 +20 +35"}, preemptions: 2, leaves: 2, depth: 1},
}

// A play is one run of a script. Clients take turns, so its fields need no lock.
type play struct {
	*explore.Run
	set *Set[int]

	// states has the set's keys, as bits, after each commitment point that changed them. The monitor
	// has no events for ordered lookups and iteration, so those are checked against these.
	states []uint64
}

func (p *play) observe(c abshist.Commitment) {
	if e := c.Event; c.Kind == abshist.CommitComplete && e.Op != abshist.Contains && e.Result == "true" {
		k, _ := strconv.Atoi(e.Arg)
		p.states = append(p.states, p.states[len(p.states)-1]^1<<k)
	}
}

func (p *play) perform(word string) {
	start := len(p.states) - 1
	switch word {
	case "*":
		keys := keysOf(p.set)
		p.checkIteration(keys, p.states[start:])
	case "#": // scripts have one other client, with at most one update that overlaps and has not committed
		length := p.set.Len()
		if off := length - bits.OnesCount64(p.states[start]); max(off, -off) > len(p.states[start:]) {
			p.Fatalf("Len is %d during %b", length, p.states[start:])
		}
	default:
		key, _ := strconv.Atoi(word[1:])
		c := call{word[0], key}
		got := c.on(p.set)
		if !slices.ContainsFunc(p.states[start:], func(keys uint64) bool { _, want := c.specified(keys); return got == want }) {
			p.Fatalf("%s returns %v, which is true of no instant of the call", word, got)
		}
	}
}

func (p *play) checkIteration(keys []int, states []uint64) {
	var seen, ever uint64
	always := ^uint64(0)
	for _, state := range states {
		ever, always = ever|state, always&state
	}
	for _, k := range keys {
		if seen>>k != 0 {
			p.Fatalf("%v does not ascend", keys)
		}
		seen |= 1 << k
	}
	if always&^seen != 0 || seen&^ever != 0 {
		p.Fatalf("All yields %v during %b", keys, states)
	}
}

// check explores s, and makes sure that it exercises the index as it claims to.
func (s script) check(t *testing.T, opts ...explore.Option) explore.Result {
	reshaped := false
	result := explore.Check(t, func(r *explore.Run) {
		p := &play{Run: r, states: []uint64{0}}
		p.set = New[int](WithMonitor(abshist.NewMonitor(abshist.OnCommit(p.observe))))
		client := func(words string) func() {
			return func() {
				for word := range strings.FieldsSeq(words) {
					p.perform(word)
				}
			}
		}
		client(s.setUp)()
		depth, leaves := requireSoundIndex(r, p.set)
		require.Equal(r, [2]int{s.leaves, s.depth}, [2]int{len(leaves), depth}, "leaves and depth")
		for i, words := range s.clients {
			r.Go(fmt.Sprintf("%c [%s]", 'A'+i, words), client(words))
		}
		r.Finally(func() {
			p.perform("*")
			require.Equal(r, bits.OnesCount64(p.states[len(p.states)-1]), p.set.Len())
			_, leaves := requireSoundIndex(r, p.set)
			reshaped = reshaped || len(leaves) != s.leaves
		})
	}, opts...)
	assert.True(t, reshaped || !s.reshapes, "no schedule splits or merges a leaf")
	return result
}

func TestEverySchedule(t *testing.T) {
	for _, s := range scripts {
		t.Run(s.name, func(t *testing.T) {
			if testing.Short() {
				s.preemptions = 1
			}
			assert.True(t, s.check(t, explore.Exhaustive(s.preemptions)).Exhausted)
		})
	}
}

var crowds = []script{
	{name: "one-key", clients: []string{"+1 -1 +1", "-1 +1 ?1", "?1 ?1 -1", "+1 -1 ?1"}, leaves: 1},
	{name: "growing", setUp: twoLeaves, clients: []string{"+1 +2 +3 +4 ?44", "+41 +42 +43 +44 ?1", "+21 +22 -20 -30", "* <25 ]"}, leaves: 2, depth: 1, reshapes: true},
	{name: "shrinking", setUp: fourLeaves, clients: []string{"-10 -20 -30 -40", "-62 -58 -54 -50", "-40 +45 -50 +20", "* >35 ] ["}, leaves: 4, depth: 2, reshapes: true},
}

func TestRandomSchedules(t *testing.T) {
	schedules := 1500
	if testing.Short() {
		schedules = 100
	}
	for _, s := range crowds {
		t.Run(s.name, func(t *testing.T) { s.check(t, explore.PCT(1, schedules), explore.WithDepth(5)) })
	}
}
