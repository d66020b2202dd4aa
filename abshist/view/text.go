package view

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/commitpoint/commitpoint/abshist"
)

// Text writes a timeline of up to 32 events, one to a line, and then the violation's report. In a
// test, pass t.Output().
func Text(w io.Writer, t *abshist.Trace) error {
	return draw(w, t, maxTextEvents, (*picture).writeText)
}

func (p *picture) writeText(w io.Writer) error {
	ticks := p.ticks()
	columns := min(3, max(1, 64/(len(ticks)+1))) // for each tick
	width := len(ticks)*columns + 1
	laneWidth := len(p.laneWord())
	for _, e := range p.events {
		laneWidth = max(laneWidth, utf8.RuneCountInString(p.client(e)))
	}
	before := make([][]string, len(p.events))
	for _, a := range p.arrows {
		if a.essential() {
			before[a.from] = append(before[a.from], p.id(p.events[a.to], maxLabelValue))
		}
	}

	var b strings.Builder
	fmt.Fprintf(&b, "%s (%s)\n  %*s  time ->\n", p.title(), p.extent(), laneWidth, p.laneWord())
	for i, e := range p.events {
		mark := ' '
		if p.faulty[e.ID] {
			mark = '!'
		}
		from, to := rank(ticks, e.Start)*columns, rank(ticks, end(e))*columns
		line := strings.Repeat(" ", from) + bar(to-from+1, e.Completed())
		fmt.Fprintf(&b, "%c %*s  %-*s  %s", mark, laneWidth, p.client(e), width, line, p.label(e, maxLabelValue))
		if len(before[i]) > 0 {
			b.WriteString("  -> " + strings.Join(before[i], " "))
		}
		b.WriteByte('\n')
	}
	if p.trace.Violation != nil {
		b.WriteString(p.trace.Violation.Error() + "\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func bar(length int, completed bool) string {
	switch {
	case !completed:
		return "[" + strings.Repeat("- ", length)[:length-1]
	case length == 1:
		return "|"
	default:
		return "[" + strings.Repeat("=", length-2) + "]"
	}
}
