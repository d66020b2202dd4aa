// Deadlines schedules jobs with an ordered set: it runs each when it is due, cancels one, sheds
// the least urgent, and at closing time finishes the rest early.
//
//	go run ./examples/deadlines
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"time"
)

func main() { run(os.Stdout) }

func run(out io.Writer) {
	s, start := newScheduler(), time.Now()
	after := func(ms time.Duration) time.Time { return start.Add(ms * time.Millisecond) }
	say := func(what string, j job) { fmt.Fprintf(out, "%-9s %-10s due at %v\n", what, j.name, j.due.Sub(start)) }

	s.add("backup", after(900))
	s.add("heartbeat", after(100))
	timeout := s.add("timeout", after(150))
	s.add("retry", after(200))
	s.add("compaction", after(5000))
	s.add("report", after(600))

	if s.cancel(timeout) {
		say("cancelled", timeout)
	}
	if j, ok := s.shed(); ok {
		say("shed", j)
	}
	closing := after(300)
	for j := range s.dueFrom(closing) {
		say("too late", j)
	}

	ctx, stop := context.WithDeadline(context.Background(), closing)
	defer stop()
	for j, err := s.next(ctx); err == nil; j, err = s.next(ctx) {
		say("ran", j)
	}
	for j, ok := s.takeEarly(); ok; j, ok = s.takeEarly() {
		say("ran early", j)
	}
}
