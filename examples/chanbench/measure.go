package main

import "github.com/commitpoint/commitpoint/internal/testbed/bench"

// measurers has measure for each size of value, in bytes.
var measurers = map[int]func(options, func(float64)) (results, error){
	8:   measure[[1]uint64],
	64:  measure[[8]uint64],
	512: measure[[64]uint64],
}

func measure[T bench.Payload](o options, progress func(spent float64)) (results, error) {
	contenders := []bench.Contender[T]{bench.Channel[T](), bench.HW[T](), bench.TS[T]()}
	var streams, programs []row
	var trials [][]bench.Trial
	for _, shape := range o.shapes {
		streams = append(streams, row{label: shape.String()})
		trials = append(trials, bench.Streaming[T](bench.Stream{Shape: shape, Batch: o.batch, Work: o.work}).On(contenders...))
	}
	for _, cancellable := range []bool{false, true} {
		for _, p := range o.programs {
			programs = append(programs, row{label: p.Name})
			var each []bench.Trial
			for _, carrier := range bench.Carriers {
				each = append(each, p.On(carrier, cancellable))
			}
			trials = append(trials, each)
		}
	}
	costs, err := bench.Compare(trials, o.budget, progress)
	if err != nil {
		return results{}, err
	}

	r, rows := results{options: o}, append(streams, programs...)
	for _, c := range contenders {
		r.names = append(r.names, c.Name)
	}
	for i := range rows {
		rows[i].costs = costs[i]
	}
	n, half := len(streams), len(o.programs)
	r.streams, r.plain, r.cancellable = rows[:n], rows[n:n+half], rows[n+half:]
	return r, nil
}
