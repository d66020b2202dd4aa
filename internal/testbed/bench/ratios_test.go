package bench

import (
	"math"
	"runtime"
	"slices"
	"testing"
	"time"
)

// BenchmarkRatios reports each queue's speed over a channel's, by the clock and by CPU time, and the
// geometric means. An op is one round, in which every carrier runs for a few milliseconds.
func BenchmarkRatios(b *testing.B) {
	groups := map[string][]Program{"programs": Programs, "two-way": TwoWay, "controls": Controls}
	for _, group := range []string{"programs", "two-way", "controls"} {
		for _, mode := range []string{"plain", "cancellable"} {
			var rows []row
			for _, p := range groups[group] {
				r := row{name: p.Name}
				for _, carrier := range Carriers {
					r.trials = append(r.trials, p.On(carrier, mode == "cancellable"))
				}
				rows = append(rows, r)
			}
			b.Run(group+"/"+mode, func(b *testing.B) { reportRatios(b, rows) })
		}
	}
	var rows []row
	for _, shape := range Shapes {
		r := row{name: shape.String()}
		for _, c := range []Contender[small]{Channel[small](), HW[small](), TS[small]()} {
			stream := Streaming[small](Stream{Shape: shape})
			r.trials = append(r.trials, Trial{Least: 50_000, Most: 1 << 30, Run: func(n int) (Time, error) { return stream(c, n) }})
		}
		rows = append(rows, r)
	}
	b.Run("flat-out/unbounded", func(b *testing.B) { reportRatios(b, rows) })
}

// A row has a trial for each of the Carriers.
type row struct {
	name   string
	trials []Trial
}

func reportRatios(b *testing.B, rows []row) {
	last, logs := map[string]map[string]float64{}, map[string]float64{}
	for _, r := range rows {
		b.Run(r.name, func(b *testing.B) {
			last[r.name] = pairedRounds(b, r.trials)
			for unit, median := range last[r.name] {
				b.ReportMetric(median, unit)
			}
		})
	}
	for _, medians := range last {
		for unit, median := range medians {
			logs[unit] += math.Log(median) / float64(len(last))
		}
	}
	b.Run("mean", func(b *testing.B) {
		for unit, mean := range logs {
			b.ReportMetric(math.Exp(mean), unit)
		}
		b.ReportMetric(0, "ns/op")
	})
}

// pairedRounds returns the medians of the channel's time and of each round's ratios, by unit.
func pairedRounds(b *testing.B, trials []Trial) map[string]float64 {
	size := series{Trial: trials[0], length: 4 * time.Millisecond}
	Must(0, size.calibrate())
	samples := map[string][]float64{}
	for round := 0; b.Loop(); round++ {
		took := make([]Time, len(trials))
		for turn := range trials {
			i := (round + turn) % len(trials)
			runtime.GC()
			took[i] = Must(trials[i].Run(size.n))
		}
		samples["channel-ns"] = append(samples["channel-ns"], float64(took[0].Clock)/float64(size.n))
		for i, carrier := range Carriers[1:] {
			clock, cpu := "x-"+string(carrier), "x-"+string(carrier)+"-cpu"
			samples[clock] = append(samples[clock], float64(took[0].Clock)/float64(took[i+1].Clock))
			samples[cpu] = append(samples[cpu], float64(took[0].CPU)/float64(took[i+1].CPU))
		}
	}
	b.ReportMetric(0, "ns/op")
	medians := map[string]float64{}
	for unit, values := range samples {
		slices.Sort(values)
		medians[unit] = quantile(values, 0.5)
	}
	return medians
}
