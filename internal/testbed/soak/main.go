// Soak runs mixed operations on both queues and the set for a long time:
//
//	go run [-tags abshist] ./internal/testbed/soak -for 1m
//
// Each subject gets an equal share of the time, on one structure that lives throughout. The exit
// status is 0 only if every value came out once and in its producer's order, every answer of the set
// was right, nothing got stuck, and the heap stayed flat. The books take constant memory, so a run
// can last for days.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"time"

	"github.com/commitpoint/commitpoint/abshist"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("soak: ")
	s := settings{patience: 30 * time.Second}
	flag.DurationVar(&s.length, "for", time.Minute, "how long to run, in all")
	flag.Uint64Var(&s.seed, "seed", rand.Uint64(), "seed of each worker's choices; the schedule is the runtime's")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q: give a length as in -for 10m", flag.Arg(0))
	}
	if err := run(os.Stdout, subjects, s); err != nil {
		log.Fatal(err)
	}
}

type settings struct {
	length   time.Duration
	seed     uint64
	patience time.Duration // how long an accepted value may take to come out
}

// random returns the source of one worker's choices.
func (s settings) random(worker int) *rand.Rand { return rand.New(rand.NewPCG(s.seed, uint64(worker))) }

// run soaks the subjects one after another, so that growth of the heap has one suspect. It stops at
// the first that fails.
func run(out io.Writer, subjects []subject, s settings) error {
	if s.length <= 0 {
		return errors.New("-for must be above zero, such as 1m")
	}
	build := "release"
	if abshist.Enabled {
		build = "checked"
	}
	fmt.Fprintf(out, "Soaking the %s build for %v, with -seed %d\n", build, s.length, s.seed)
	s.length /= time.Duration(len(subjects))
	for _, sub := range subjects {
		fmt.Fprintf(out, "%-26s", sub.name)
		verdict, err := soak(sub.start(s), s)
		if err != nil {
			fmt.Fprintln(out, "FAILED")
			return fmt.Errorf("%s: %w", sub.name, err)
		}
		fmt.Fprintln(out, verdict)
	}
	fmt.Fprintln(out, "Every value is accounted for, and memory is flat.")
	return nil
}
