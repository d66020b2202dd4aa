package bench

import (
	"runtime"
	"slices"
	"time"
)

// A Time is how long a run took. CPU is 0 where the system does not tell.
type Time struct{ Clock, CPU time.Duration }

// A Trial is one contender on one workload. Run moves n values, from Least to Most.
type Trial struct {
	Run         func(n int) (Time, error)
	Least, Most int
}

// A Cost sums up the runs of a trial, in nanoseconds per value.
type Cost struct {
	Low, Median, High float64 // the quartiles, by the clock
	CPU               float64 // the median of the processor time
	Runs              int
	Values            int64 // moved and accounted for in those runs
}

// Spread is half the distance between the outer quartiles, as a fraction of the median.
func (c Cost) Spread() float64 { return (c.High - c.Low) / 2 / c.Median }

const (
	plannedRounds = 15 // how many rounds the runs are sized for
	fewestRounds  = 3  // made even if they overrun the budget
)

// Compare runs rows of trials, one for each contender, for about budget in all, whatever the speed
// of the machine, and returns their costs in the same places. It calls progress between runs
// with the fraction of the budget that is spent.
//
// A round has one run of every trial. Those of a row run back to back and take turns to go
// first, so that a change in the machine's load falls on all of them.
func Compare(rows [][]Trial, budget time.Duration, progress func(float64)) ([][]Cost, error) {
	start := time.Now()
	// Round 0 only sizes the runs, and takes about as long as any other.
	length := budget / time.Duration(len(rows)*len(rows[0])*(plannedRounds+1))
	table := make([][]series, len(rows))
	for i, row := range rows {
		for _, trial := range row {
			table[i] = append(table[i], series{Trial: trial, length: length})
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

// A series is the runs of one trial.
type series struct {
	Trial
	length time.Duration // how long a run should take

	n       int       // values in the next run
	samples []float64 // nanoseconds per value, ascending
	cpu     []float64 // likewise, of processor time
	values  int64
}

func (s *series) run() (Time, error) {
	runtime.GC() // so that no run collects the garbage of the one before
	took, err := s.Run(s.n)
	took.Clock = max(took.Clock, 1) // a coarse clock may not have moved
	return took, err
}

// resize sizes the next run, given the nanoseconds per value.
func (s *series) resize(cost float64) {
	s.n = int(max(1, float64(s.Least), min(float64(s.length)/cost, float64(s.Most))))
}

// calibrate makes ever larger runs until one is long enough to size the next by. None of them counts.
func (s *series) calibrate() error {
	for s.n = max(1, s.Least); ; s.n = min(4*s.n, s.Most) {
		took, err := s.run()
		if err != nil || took.Clock >= s.length/4 || s.n == s.Most {
			s.resize(float64(took.Clock) / float64(s.n))
			return err
		}
	}
}

// sample makes a run that counts.
func (s *series) sample() error {
	took, err := s.run()
	if err != nil {
		return err
	}
	s.values += int64(s.n)
	s.samples = append(s.samples, float64(took.Clock)/float64(s.n))
	s.cpu = append(s.cpu, float64(took.CPU)/float64(s.n))
	slices.Sort(s.samples)
	slices.Sort(s.cpu)
	s.resize(quantile(s.samples, 0.5))
	return nil
}

// quantile interpolates between the two nearest samples.
func quantile(samples []float64, q float64) float64 {
	at := q * float64(len(samples)-1)
	i := int(at)
	below, above := samples[i], samples[min(i+1, len(samples)-1)]
	return below + (above-below)*(at-float64(i))
}

func (s *series) cost() Cost {
	return Cost{
		Low: quantile(s.samples, 0.25), Median: quantile(s.samples, 0.5), High: quantile(s.samples, 0.75),
		CPU: quantile(s.cpu, 0.5), Runs: len(s.samples), Values: s.values,
	}
}
