// Workerpool prints the SHA-256 of each file that is named on standard input, one name a line:
//
//	find . -type f | go run ./examples/workerpool
//
// It reads names only as fast as the workers take them. An interrupt stops the reading and lets the
// accepted files finish; a second one ends the program at once. A file that cannot be read cancels
// the rest. Whichever happens, standard error says what became of each accepted file.
//
// The pool, in pool.go, knows nothing of files.
package main

import (
	"bufio"
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/signal"
	"runtime"
	"sync"
	"syscall"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("workerpool: ")
	workers := flag.Int("workers", runtime.GOMAXPROCS(0), "files to read at once")
	backlog := flag.Int("backlog", 64, "accepted files that may wait for a worker")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q: give file names on standard input", flag.Arg(0))
	}

	intake, restoreSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(intake, restoreSignals)
	if err := run(intake, os.Stdin, os.Stdout, os.Stderr, *workers, *backlog); err != nil {
		log.Fatal(err)
	}
}

var errInterrupted = errors.New("interrupted: the rest of the input was not accepted")

// run hashes the files that names lists, and accepts no more of them once intake is done.
func run(intake context.Context, names io.Reader, stdout, stderr io.Writer, workers, backlog int) error {
	if workers < 1 || backlog < 1 {
		return fmt.Errorf("-workers %d -backlog %d: each must be at least 1", workers, backlog)
	}
	var printing sync.Mutex
	// The jobs' context outlives intake, which is what makes the shutdown graceful.
	p := startPool(context.WithoutCancel(intake), workers, backlog, func(ctx context.Context, name string) error {
		sum, err := hashFile(ctx, name)
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err // its own message has the name unquoted, control characters and all
		}
		if err != nil {
			return fmt.Errorf("%q: %w", name, err)
		}
		printing.Lock()
		defer printing.Unlock()
		_, err = fmt.Fprintf(stdout, "%x  %q\n", sum, name)
		return err
	})

	// A read cannot be cancelled, so nothing waits for this goroutine.
	input, endInput := context.WithCancelCause(context.Background())
	go func() { endInput(feed(intake, p, names)) }()
	defer context.AfterFunc(intake, func() { endInput(errInterrupted) })()
	context.AfterFunc(input, p.shutDown)

	result, err := p.wait()
	report(stderr, result)
	if cause := context.Cause(input); err == nil && !errors.Is(cause, io.EOF) {
		return cause
	}
	return err
}

// feed submits each line of names, and returns why it stopped: io.EOF if all were accepted.
func feed(intake context.Context, p *pool[string], names io.Reader) error {
	lines := bufio.NewScanner(names)
	for lines.Scan() {
		if lines.Text() != "" && p.submit(intake, lines.Text()) != nil {
			return errInterrupted
		}
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("reading file names: %w", err)
	}
	return io.EOF
}

func report(w io.Writer, o outcome[string]) {
	for _, name := range o.failed {
		fmt.Fprintf(w, "failed     %q\n", name)
	}
	for _, name := range o.cancelled {
		fmt.Fprintf(w, "cancelled  %q\n", name)
	}
	failed, cancelled := len(o.failed), len(o.cancelled)
	fmt.Fprintf(w, "%d accepted: %d done, %d failed, %d cancelled\n", o.done+failed+cancelled, o.done, failed, cancelled)
}

// hashFile looks at ctx after each mebibyte.
func hashFile(ctx context.Context, name string) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	h := sha256.New()
	for ctx.Err() == nil {
		if _, err := io.CopyN(h, f, 1<<20); errors.Is(err, io.EOF) {
			return h.Sum(nil), nil
		} else if err != nil {
			return nil, err
		}
	}
	return nil, ctx.Err()
}
