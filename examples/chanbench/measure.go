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
	var workloads []bench.Workload[T]
	for _, shape := range o.shapes {
		workloads = append(workloads, bench.Streaming[T](bench.Stream{Shape: shape, Batch: o.batch, Work: o.work}))
	}
	costs, err := bench.Compare(append(workloads, bench.PingPong[T]), contenders, o.budget, progress)
	if err != nil {
		return results{}, err
	}

	r := results{options: o, pingPong: row{label: "ping-pong", costs: costs[len(o.shapes)]}}
	for _, c := range contenders {
		r.names = append(r.names, c.Name)
	}
	for i, shape := range o.shapes {
		r.streams = append(r.streams, row{label: shape.String(), costs: costs[i]})
	}
	return r, nil
}
