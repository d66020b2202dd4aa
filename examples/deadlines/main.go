// Deadlines is a delay queue on an ordered map. It sends each mail when it is due, cancels one,
// reschedules another, and at closing time lists the rest.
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

type mail struct{ to, subject string }

func main() { run(os.Stdout) }

func run(out io.Writer) {
	q, start := newDelayQueue[mail](), time.Now()
	after := func(ms time.Duration) time.Time { return start.Add(ms * time.Millisecond) }
	say := func(what string, m mail, at time.Time) {
		fmt.Fprintf(out, "%5v  %-9s %s to %s\n", at.Sub(start).Truncate(50*time.Millisecond), what, m.subject, m.to)
	}

	q.add(mail{"sales", "digest"}, after(900))
	q.add(mail{"support", "welcome"}, after(100))
	q.add(mail{"billing", "welcome"}, after(100))
	reminder := q.add(mail{"billing", "reminder"}, after(150))
	invoice := q.add(mail{"billing", "invoice"}, after(5000))

	if m, ok := q.cancel(reminder); ok {
		say("cancelled", m, time.Now())
	}
	q.reschedule(invoice, after(200))

	ctx, stop := context.WithDeadline(context.Background(), after(300))
	defer stop()
	for m, err := q.next(ctx); err == nil; m, err = q.next(ctx) {
		say("sent", m, time.Now())
	}
	for t, m := range q.jobs.All() {
		say("still due", m, t.due)
	}
}
