package main

import (
	"encoding/xml"
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/commitpoint/commitpoint/abshist"
	"github.com/commitpoint/commitpoint/internal/testbed/bench"
)

// A picture is what the tests read of a chart.
type picture struct {
	Texts  []string `xml:"text"`
	Labels []string `xml:"g>text"`
	Rects  []struct {
		Class  string  `xml:"class,attr"`
		Y      float64 `xml:"y,attr"`
		Height float64 `xml:"height,attr"`
	} `xml:"g>rect"`
}

func TestDefaultShapesWithAChart(t *testing.T) {
	path := filepath.Join(t.TempDir(), "chart.svg")
	var stdout, stderr strings.Builder
	require.NoError(t, run([]string{"-for", "100ms", "-svg", path}, &stdout, &stderr))
	assert.Contains(t, stderr.String(), "90% 100%")

	svg, err := os.ReadFile(path)
	require.NoError(t, err)
	var p picture
	require.NoError(t, xml.Unmarshal(svg, &p))
	for _, label := range []string{"1:1", "4:4", "8:1", "1:8", "64:64", "geomean", "ping-pong", "short-lived"} {
		assert.Regexp(t, `(?m)^`+label+` .*\dx .*\dx`, stdout.String())
		assert.Contains(t, p.Labels, label)
	}
	assert.Equal(t, abshist.Enabled, strings.Contains(stdout.String(), "the checked build's"))
	assert.Equal(t, abshist.Enabled, strings.Contains(strings.Join(p.Texts, " "), "the checked build's"))
}

func TestFlagsChooseTheWorkload(t *testing.T) {
	for _, payload := range []string{"64", "512"} {
		var stdout strings.Builder
		require.NoError(t, run(strings.Fields("-for 20ms -programs=false -consumers 3 -batch 16 -work 50 -payload "+payload), &stdout, io.Discard))
		assert.Contains(t, stdout.String(), payload+"-byte values, batches of 16, 50 cycles of work")
		assert.Regexp(t, `\nflat out .*\n1:3 .*\n\n`, stdout.String())
		assert.NotContains(t, stdout.String(), "4:4")
	}
}

func TestBadFlagsAreRefusedBeforeMeasuring(t *testing.T) {
	t.Chdir(t.TempDir())
	for args, want := range map[string]string{
		"-producers 0":      "-producers 0: it must be from 1 to 10000",
		"-consumers 10001":  "-consumers 10001: it must be from 1 to 10000",
		"-batch 0":          "-batch 0: it must be from 1",
		"-work -1":          "-work -1: it must be from 0",
		"-payload 16":       "-payload 16: it must be 8, 64 or 512",
		"-for 0":            "-for 0s: it must be above zero",
		"-batch many":       `invalid value "many" for flag -batch`,
		"-fast":             "-fast; -h lists the flags",
		"chart.svg":         `unexpected argument "chart.svg"`,
		"-svg no/chart.svg": "-svg: open no/chart.svg",
	} {
		var out strings.Builder
		require.ErrorContains(t, run(strings.Fields(args), &out, &out), want)
		assert.Empty(t, out.String())
	}
}

func TestHelp(t *testing.T) {
	var stderr strings.Builder
	require.ErrorIs(t, run([]string{"-h"}, io.Discard, &stderr), flag.ErrHelp)
	assert.Contains(t, stderr.String(), "-payload bytes")
}

// known has speeds of 2 and 8, and of 0.5 and 2, whose geometric means are 4 and 1.
func known() results {
	newRow := func(label string, medians ...float64) row {
		r := row{label: label}
		for _, ns := range medians {
			r.costs = append(r.costs, bench.Cost{Low: 0.9 * ns, Median: ns, High: 1.1 * ns, CPU: ns + 50, Runs: 5, Values: 100})
		}
		return r
	}
	return results{
		names:       []string{"channel", "one", "<two>"},
		streams:     []row{newRow("1:1", 100, 50, 200), newRow("4:4", 400, 50, 200)},
		plain:       []row{newRow("ping-pong", 300, 10, 6000)},
		cancellable: []row{newRow("ping-pong", 300, 1000, 15)},
	}
}

func TestTableHasRatiosAndTheirGeometricMean(t *testing.T) {
	assert.Contains(t, table(known()), `
flat out            channel ns          one ns   speed  by CPU        <two> ns   speed  by CPU
1:1                100.0  ±10%      50.0  ±10%   2.00x   1.50x     200.0  ±10%   0.50x   0.60x
4:4                400.0  ±10%      50.0  ±10%   8.00x   4.50x     200.0  ±10%   2.00x   1.80x
geomean            200.0            50.0         4.00x   2.60x     200.0         1.00x   1.04x
`)
	assert.Contains(t, table(known()), `All 1200 values were accounted for.
one: 4.00x flat out, 3.00x in whole programs, 0.30x in the worst of them (ping-pong)
<two>: 1.00x flat out, 1.00x in whole programs, 0.050x in the worst of them (ping-pong)
`)
}

func TestWideNumbersStayApart(t *testing.T) {
	r := known()
	costs := r.plain[0].costs
	costs[0].Median, costs[1].Median, costs[2].Median = 100, 2e9, 3e9
	assert.Regexp(t, `(?m)^ping-pong .* 2000000000\.0 .*% 5\.0e-08x .* 3000000000\.0 `, table(r))
}

func TestRunsThatAreTooShortAreCalledOut(t *testing.T) {
	r := known()
	r.shapes = bench.Shapes[:2]
	for _, s := range r.streams {
		for i := range s.costs {
			s.costs[i].Values = int64(s.costs[i].Runs) * 2 * leastShare
		}
	}
	assert.Contains(t, table(r), "Too few values per goroutine to trust 4:4;")
	r.batch = 3 * leastShare
	assert.Contains(t, chart(r), "to trust 1:1, 4:4;")
}

func TestBarsAreToScaleFromZeroAndFitThePlot(t *testing.T) {
	var p picture
	r := known()
	r.plain, r.cancellable = nil, nil
	require.NoError(t, xml.Unmarshal([]byte(chart(r)), &p))
	assert.Contains(t, p.Texts, "<two>")
	var speeds []float64
	for _, r := range p.Rects {
		if r.Class == "c1" && r.Y >= plotTop {
			speeds = append(speeds, 10*r.Height/(plotBottom-plotTop))
		}
	}
	assert.Contains(t, p.Labels, "10x")
	require.Len(t, speeds, 3)
	assert.InDeltaSlice(t, []float64{2, 8, 4}, speeds, 0.02)
}
