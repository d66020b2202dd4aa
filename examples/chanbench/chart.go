package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

// The chart's geometry, in pixels.
const (
	chartWidth          = 880
	margin              = 24
	plotLeft, plotRight = 64, chartWidth - margin
	firstPanel          = 84
	plotTop, plotBottom = 40, 170 // within a panel
	panelHeight         = 216
	barWidth            = 28
	lineHeight          = 18
)

// The chart paints its own background, so it can be read even on a page whose theme is not the one
// that the browser reports. The bars' colours differ in lightness as well as in hue.
const chartStyle = `
text { font: 13px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: var(--ink) }
svg { --paper: #ffffff; --panel: #f1f4f7; --grid: #d5dbe1; --ink: #1b2127; --faint: #56606b;
  --c1: #1463c6; --c2: #f0a030 }
@media (prefers-color-scheme: dark) {
  svg { --paper: #10151b; --panel: #1c242d; --grid: #36404b; --ink: #eaeff4; --faint: #a3aeba;
    --c1: #3f8ff0; --c2: #f5b655 }
}
.paper { fill: var(--paper, #ffffff); stroke: var(--grid) }
.panel { fill: var(--panel, #f1f4f7) }
.grid { stroke: var(--grid) }
.whisker { stroke: var(--ink); stroke-width: 1.5 }
.par { stroke: var(--ink); stroke-width: 1.5; stroke-dasharray: 5 4 }
.c1 { fill: var(--c1, #1463c6) } .c2 { fill: var(--c2, #f0a030) }
.title { font-size: 18px; font-weight: 600 }
.faint { fill: var(--faint) } .bold { font-weight: 700 }
.end { text-anchor: end }
.label { font-size: 11px; text-anchor: middle }
.value { font-size: 11px; text-anchor: middle; stroke: var(--paper); stroke-width: 4; stroke-linejoin: round; paint-order: stroke }
`

// A canvas collects SVG elements.
type canvas struct {
	strings.Builder
	top float64 // the speed at the top of the present panel
}

func (c *canvas) text(class string, x, y float64, s string) {
	fmt.Fprintf(c, "<text class=%q x=\"%.1f\" y=\"%.1f\">%s</text>\n", class, x, y, html.EscapeString(s))
}

func (c *canvas) rect(class string, x, y, width, height float64) {
	fmt.Fprintf(c, "<rect class=%q x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" rx=\"3\"/>\n", class, x, y, width, height)
}

func (c *canvas) line(class string, x1, y1, x2, y2 float64) {
	fmt.Fprintf(c, "<line class=%q x1=\"%.1f\" y1=\"%.1f\" x2=\"%.1f\" y2=\"%.1f\"/>\n", class, x1, y1, x2, y2)
}

// y returns where speed lies in the plot.
func (c *canvas) y(speed float64) float64 { return plotBottom - (plotBottom-plotTop)*speed/c.top }

// chart returns the results as an SVG picture: a panel for each section, with a bar for each queue's
// speed in each row.
func chart(r results) string {
	const title = "Speed relative to a buffered channel: higher is faster"
	sections := r.sections()
	notes := slices.Concat(r.summary(), []string{fmt.Sprintf(
		"Flat-out shapes are producers:consumers. Bars are medians of %d interleaved runs; whiskers span the queue's quartiles.",
		r.streams[0].costs[0].Runs)}, r.caveats())
	notesTop := firstPanel + panelHeight*len(sections) + 12
	height := notesTop + lineHeight*len(notes)
	c := new(canvas)

	fmt.Fprintf(c, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" role="img">`, chartWidth, height)
	fmt.Fprintf(c, "\n<title>%s</title>\n<style>%s</style>\n", title, chartStyle)
	c.rect("paper", 0.5, 0.5, chartWidth-1, float64(height-1))
	c.text("title", margin, 34, title)
	c.text("faint", margin, 56, r.setting())
	c.legend(r.names)
	for i, s := range sections {
		fmt.Fprintf(c, "<g transform=\"translate(0 %d)\">\n", firstPanel+panelHeight*i)
		c.panel(s)
		c.WriteString("</g>\n")
	}
	for i, note := range notes {
		c.text("faint", margin, float64(notesTop+lineHeight*i), note)
	}
	c.WriteString("</svg>\n")
	return c.String()
}

func (c *canvas) panel(s section) {
	step, steps := axis(s.rows)
	c.top = step * float64(steps)
	c.text("bold", margin, 12, s.title)
	width := float64(plotRight-plotLeft) / float64(len(s.rows))
	middle := func(i int) float64 { return plotLeft + width*(float64(i)+0.5) }
	for i, row := range s.rows {
		class := "label"
		if row.mean {
			c.rect("panel", middle(i)-width/2, plotTop-20, width, plotBottom-plotTop+46)
			class += " bold"
		}
		c.text(class, middle(i), plotBottom+17, row.label)
	}
	for i := range steps + 1 {
		speed := step * float64(i)
		c.line("grid", plotLeft, c.y(speed), plotRight, c.y(speed))
		c.text("faint end", plotLeft-8, c.y(speed)+4, fmt.Sprintf("%gx", speed))
	}
	c.line("par", plotLeft, c.y(1), plotRight, c.y(1))
	for i, row := range s.rows {
		c.bars(row, middle(i))
	}
}

func (c *canvas) legend(names []string) {
	const x = plotRight - 96
	c.line("par", x, 22, x+24, 22)
	for i, name := range names {
		y := float64(22 + lineHeight*i)
		if i > 0 {
			c.rect(fmt.Sprint("c", i), x, y-6, 24, 12)
		}
		c.text("", x+32, y+4, name)
	}
}

// bars draws the queues of one row side by side, around middle.
func (c *canvas) bars(r row, middle float64) {
	const pitch = barWidth + 6
	queues := r.costs[1:]
	for i, cost := range queues {
		x := middle + pitch*(float64(i)-float64(len(queues)-1)/2)
		speed := r.speed(cost.Median)
		top, class := c.y(speed), "value bold"
		c.rect(fmt.Sprint("c", i+1), x-barWidth/2, top, barWidth, plotBottom-top)
		if !r.mean {
			top, class = c.y(r.speed(cost.Low)), "value"
			c.line("whisker", x, top, x, c.y(r.speed(cost.High)))
		}
		c.text(class, x, top-6, times(speed))
	}
}

// axis returns a round step, and how many of them reach the channel and every bar and whisker.
func axis(rows []row) (step float64, steps int) {
	highest := 1.0
	for _, r := range rows {
		if !r.mean { // a mean is no higher than the highest of its rows
			for _, cost := range r.costs[1:] {
				highest = max(highest, r.speed(cost.Low))
			}
		}
	}
	for scale := 1.0; ; scale *= 10 {
		for _, step := range []float64{0.5 * scale, scale, 2 * scale} {
			if steps := int(math.Ceil(highest / step)); steps <= 7 {
				return step, steps
			}
		}
	}
}
