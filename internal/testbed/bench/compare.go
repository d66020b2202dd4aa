package bench

import (
	"runtime"
	"slices"
	"time"
	"unsafe"
)

// A Cost sums up the runs of one contender on one workload, in nanoseconds per value.
type Cost struct {
	Low, Median, High float64 // the quartiles
	Runs              int
	Values            int64 // moved and accounted for in those runs
}

// Spread is half the distance between the outer quartiles, as a fraction of the median.
func (c Cost) Spread() float64 { return (c.High - c.Low) / 2 / c.Median }

const (
	plannedRounds = 15 // how many rounds the runs are sized for
	fewestRounds  = 3  // made even if they overrun the budget

	// maxBacklog bounds the bytes of one run's values, since an unbounded queue may hold them all.
	maxBacklog = 256 << 20
	// slotOverhead is the most that a queue keeps beside a value.
	slotOverhead = 16
)

// Compare runs each contender on each workload for about budget in all, whatever the speed of the
// machine, and returns the costs by workload and then by contender. It calls progress between runs
// with the fraction of the budget that is spent.
//
// A round has one run of every pair. Contenders on a workload run back to back and take turns to go
// first, so that a change in the machine's load falls on all of them.
func Compare[T Payload](workloads []Workload[T], contenders []Contender[T], budget time.Duration, progress func(float64)) ([][]Cost, error) {
	start := time.Now()
	// Round 0 only sizes the runs, and takes about as long as any other.
	length := budget / time.Duration(len(workloads)*len(contenders)*(plannedRounds+1))
	table := make([][]series[T], len(workloads))
	for i, w := range workloads {
		for _, c := range contenders {
			table[i] = append(table[i], series[T]{workload: w, contender: c, length: length})
		}
	}

	for round := 0; round <= fewestRounds || time.Since(start) < budget; round++ {
		for _, row := range table {
			for turn := range row {
				s := &row[(round+turn)%len(row)]
				step := s.sample
				if round == 0 {
					step = s.calibrate
				}
				if err := step(); err != nil {
					return nil, err
				}
				progress(min(1, float64(time.Since(start))/float64(budget)))
			}
		}
	}

	costs := make([][]Cost, len(table))
	for i, row := range table {
		for _, s := range row {
			costs[i] = append(costs[i], s.cost())
		}
	}
	return costs, nil
}

// A series is the runs of one contender on one workload.
type series[T Payload] struct {
	workload  Workload[T]
	contender Contender[T]
	length    time.Duration // how long a run should take

	n       int       // values in the next run
	samples []float64 // nanoseconds per value, ascending
	values  int64
}

func (s *series[T]) run() (time.Duration, error) {
	runtime.GC() // so that no run collects the garbage of the one before
	elapsed, err := s.workload(s.contender, s.n)
	return max(elapsed, 1), err // a coarse clock may not have moved
}

// resize sizes the next run, given the nanoseconds per value.
func (s *series[T]) resize(cost float64) {
	s.n = int(max(1, min(float64(s.length)/cost, float64(s.most()))))
}

func (s *series[T]) most() int {
	var v T
	return maxBacklog / (int(unsafe.Sizeof(v)) + slotOverhead)
}

// calibrate makes ever larger runs until one is long enough to size the next by. None of them counts.
func (s *series[T]) calibrate() error {
	for s.n = 1; ; s.n = min(4*s.n, s.most()) {
		elapsed, err := s.run()
		if err != nil || elapsed >= s.length/4 || s.n == s.most() {
			s.resize(float64(elapsed) / float64(s.n))
			return err
		}
	}
}

// sample makes a run that counts.
func (s *series[T]) sample() error {
	elapsed, err := s.run()
	if err != nil {
		return err
	}
	s.values += int64(s.n)
	s.samples = append(s.samples, float64(elapsed)/float64(s.n))
	slices.Sort(s.samples)
	s.resize(s.quantile(0.5))
	return nil
}

// quantile interpolates between the two nearest samples.
func (s *series[T]) quantile(q float64) float64 {
	at := q * float64(len(s.samples)-1)
	i := int(at)
	below, above := s.samples[i], s.samples[min(i+1, len(s.samples)-1)]
	return below + (above-below)*(at-float64(i))
}

func (s *series[T]) cost() Cost {
	return Cost{Low: s.quantile(0.25), Median: s.quantile(0.5), High: s.quantile(0.75), Runs: len(s.samples), Values: s.values}
}
