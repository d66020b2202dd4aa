package main

import (
	"fmt"
	"io"
	"path/filepath"
	"time"
	"unicode/utf8"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/plain"
)

// A progressLine is a line of a terminal that is written over.
type progressLine struct{ width int }

// show takes the trace once it has been read.
func (p *progressLine) show(w io.Writer, file string, t *abshist.Trace, elapsed time.Duration) {
	doing := "reading"
	if t != nil {
		doing = "checking " + count(len(t.Events))
	}
	text := fmt.Sprintf("%.40s: %s, %v", plain.Text(filepath.Base(file)), doing, elapsed.Truncate(time.Second))
	p.width = max(p.width, utf8.RuneCountInString(text))
	fmt.Fprintf(w, "\r%-*s", p.width, text)
}

func (p *progressLine) erase(w io.Writer) {
	if p.width > 0 {
		fmt.Fprintf(w, "\r%*s\r", p.width, "")
	}
}

func count(events int) string {
	if events == 1 {
		return "1 event"
	}
	return fmt.Sprintf("%d events", events)
}
