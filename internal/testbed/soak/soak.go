package main

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/commitpoint/commitpoint/internal/testbed/weigh"
)

// A trial is a workload on one structure, with its books. After an error it is of no further use.
type trial interface {
	// round works until the deadline, and for one stint of each worker at least. It then brings the
	// structure to rest and checks the books.
	round(deadline time.Time) error
	// finish ends the trial, checks the books once more, and sums them up.
	finish() (string, error)
}

const (
	rounds = 24
	// slack is the growth that still counts as flat: the runtime keeps some of what it once needed,
	// and a queue at rest holds a varying number of segments.
	slack = 1 << 20
	// stuckAfter is how long a round may overrun, beyond the patience.
	stuckAfter = time.Minute
)

// soak runs t for s.length, and weighs the heap after each round.
func soak(t trial, s settings) (string, error) {
	start, length := time.Now(), s.length/rounds
	limit := length + s.patience + stuckAfter
	var heap [rounds]int
	for i := range heap {
		if err := within(limit, func() error { return t.round(start.Add(length * time.Duration(i+1))) }); err != nil {
			return "", err
		}
		heap[i] = weigh.Heap()
	}
	var books string
	if err := within(limit, func() (err error) { books, err = t.finish(); return err }); err != nil {
		return "", err
	}

	// The first quarter warms up. A leak raises the least of a quarter's weights, and noise does not.
	early, late := slices.Min(heap[rounds/4:rounds/2]), slices.Min(heap[3*rounds/4:])
	weights := fmt.Sprintf("heap %d KiB, then %d KiB", early>>10, late>>10)
	if late-early > slack {
		return "", errors.New("memory is not flat: " + weights)
	}
	return books + "; " + weights, nil
}

// within returns f's error, or every goroutine's stack if f takes longer than limit.
func within(limit time.Duration, f func() error) error {
	done := make(chan error, 1)
	go func() { done <- f() }()
	select {
	case err := <-done:
		return err
	case <-time.After(limit):
		stacks := make([]byte, 1<<20)
		stacks = stacks[:runtime.Stack(stacks, true)]
		return fmt.Errorf("stuck for %v:\n\n%s", limit, strings.TrimSpace(string(stacks)))
	}
}

// stints runs stint, each time on a new goroutine, until it fails or more is false after it.
func stints(stint func() error, more func() bool) (err error) {
	for {
		var wg sync.WaitGroup
		wg.Go(func() { err = stint() })
		wg.Wait()
		if err != nil || !more() {
			return err
		}
	}
}
