// Command custom checks a structure that is not part of this module, with the public API alone: a
// flat-combining stack. It explores the correct stack, plants a bug, finds it and replays it.
//
//	go run -tags abshist ./examples/custom
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/explore"
)

func main() {
	if err := demonstrate(os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// pushAndPop is the scenario: a push races with a pop.
func pushAndPop(planted bool) explore.Scenario {
	return func(r *explore.Run) {
		s := NewStack[int](nil)
		s.doneTooSoon = planted
		s.Push(1)
		r.Go("pusher", func() { s.Push(2) })
		r.Go("popper", func() { s.Pop() })
		r.Finally(func() {
			if _, ok := s.Pop(); !ok {
				r.Errorf("two pushes and one pop left nothing")
			}
		})
	}
}

func demonstrate(out io.Writer) error {
	correct, err := explore.Search(pushAndPop(false), explore.Exhaustive(3))
	if errors.Is(err, explore.ErrDisabled) {
		return errors.New("custom: this needs the build tag; run go run -tags abshist ./examples/custom")
	} else if err != nil {
		return err
	}
	if correct.Finding != nil {
		return correct.Finding
	}
	fmt.Fprintln(out, "correct stack:", correct)

	planted, err := explore.Search(pushAndPop(true), explore.Exhaustive(3))
	if err != nil {
		return err
	}
	if planted.Finding == nil {
		return errors.New("custom: the planted bug was not found")
	}
	fmt.Fprintf(out, "planted bug: %v\n\n%v\n\n", planted, planted.Finding)

	again, err := explore.Search(pushAndPop(true), explore.Replay(planted.Finding.Token))
	if err != nil {
		return err
	}
	if again.Finding == nil || !slices.Equal(again.Finding.Steps, planted.Finding.Steps) {
		return errors.New("custom: the replay took another course")
	}
	fmt.Fprintln(out, "replay, with the same steps:", again)
	return nil
}
