//go:build abshist

package conformance

import (
	"runtime/debug"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// A stepper counts the shared-memory steps of one goroutine, and can stall it before one of them.
// It leaves other goroutines alone, such as those that this one wakes.
type stepper struct {
	inBlock         bool
	steps, writes   int
	stallAt         int
	stalled, resume chan struct{}
}

// Owns knows the goroutine as the explorer knows its clients, by the panic-on-fault flag.
func (s *stepper) Owns() bool {
	marked := debug.SetPanicOnFault(false)
	debug.SetPanicOnFault(marked)
	return marked
}

func (s *stepper) Block(op string, _ func() bool) { s.Step(op) }
func (s *stepper) Spin()                          {}
func (s *stepper) Choose(int) int                 { return 0 }
func (s *stepper) Now() int64                     { return 0 }
func (s *stepper) Tiny() bool                     { return false }
func (s *stepper) Enter()                         { s.pause(); s.inBlock = true }
func (s *stepper) Leave()                         { s.inBlock = false }
func (s *stepper) Violation(error)                {}
func (s *stepper) Rehearsal() bool                { return false }

func (s *stepper) Step(op string) {
	if op != "Load" && op != "Err" {
		s.writes++
	}
	if !s.inBlock {
		s.pause()
	}
}

func (s *stepper) pause() {
	if s.steps++; s.steps == s.stallAt {
		debug.SetPanicOnFault(false)
		close(s.stalled)
		<-s.resume
	}
}

func (s *stepper) run(f func()) {
	sched.Install(s)
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	f()
}

func stepsOf(f func()) *stepper {
	defer sched.Install(nil)
	s := new(stepper)
	s.run(f)
	return s
}

// stall runs f until just before its n-th step. It returns a function that lets f finish, or nil if
// f has fewer steps.
func stall(n int, f func()) (finish func()) {
	defer sched.Install(nil)
	s := &stepper{stallAt: n, stalled: make(chan struct{}), resume: make(chan struct{})}
	done := make(chan struct{})
	go func() {
		defer close(done)
		s.run(f)
	}()
	select {
	case <-done:
		return nil
	case <-s.stalled:
		return func() { close(s.resume); <-done }
	}
}
