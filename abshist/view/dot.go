package view

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/commitpoint/commitpoint/abshist"
)

// DOT writes the order on up to 200 events as a Graphviz graph. Committed edges are bold, and the
// edges of real time are grey.
func DOT(w io.Writer, t *abshist.Trace) error {
	return draw(w, t, maxDOTEvents, (*picture).writeDOT)
}

func (p *picture) writeDOT(w io.Writer) error {
	caption := []string{p.title() + " (" + p.extent() + ")"}
	if v := p.trace.Violation; v != nil {
		caption = append(caption, shorten(string(v.Rule)+": "+v.Detail, maxDetail))
	}
	var b strings.Builder
	fmt.Fprintf(&b, "digraph history {\n\tlabel=%s;\n\tlabelloc=t;\n\trankdir=LR;\n\tfontname=Helvetica;\n", dotString(caption...))
	b.WriteString("\tnode [shape=box, style=rounded, fontname=Helvetica];\n")
	for i, e := range p.events {
		style, colour := "rounded", ""
		if !e.Completed() {
			style += ",dashed"
		}
		if p.faulty[e.ID] {
			style, colour = style+",filled", `, color="#c62828", fillcolor="#fde3e1"`
		}
		fmt.Fprintf(&b, "\te%d [label=%s, style=%q%s];\n", i, dotString(p.label(e, maxLabelValue), p.laneWord()+" "+p.client(e)), style, colour)
	}
	for _, a := range p.arrows {
		if a.onCycle {
			fmt.Fprintf(&b, "\te%d -> e%d [penwidth=2, color=\"#c62828\"];\n", a.from, a.to)
		} else if a.essential() {
			fmt.Fprintf(&b, "\te%d -> e%d [penwidth=2];\n", a.from, a.to)
		}
	}
	for _, pair := range p.realTimeCovers() {
		fmt.Fprintf(&b, "\te%d -> e%d [color=gray60];\n", pair[0], pair[1])
	}
	b.WriteString("}\n")
	_, err := io.WriteString(w, b.String())
	return err
}

// realTimeCovers returns the pairs of events that real time orders with no event between them. It
// takes cubic time.
func (p *picture) realTimeCovers() (pairs [][2]int) {
	n := len(p.events)
	precedes := make([][]bool, n)
	for i, a := range p.events {
		precedes[i] = make([]bool, n)
		for j, b := range p.events {
			precedes[i][j] = end(a) < b.Start
		}
	}
	direct := make([][]bool, n)
	for i := range direct {
		direct[i] = slices.Clone(precedes[i])
	}
	for _, a := range p.arrows {
		precedes[a.from][a.to] = precedes[a.from][a.to] || !a.onCycle
	}
	for k := range n {
		for i := range n {
			for j := 0; precedes[i][k] && j < n; j++ {
				if precedes[k][j] {
					precedes[i][j], direct[i][j] = true, false
				}
			}
		}
	}
	for i := range n {
		for j := range n {
			if direct[i][j] {
				pairs = append(pairs, [2]int{i, j})
			}
		}
	}
	return pairs
}

// dotString quotes lines of printable text. Graphviz reads entities even in quoted strings.
func dotString(lines ...string) string {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`)
	return `"` + escape.Replace(strings.Join(lines, "\n")) + `"`
}
