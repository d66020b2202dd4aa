package hunt

import (
	"errors"
	"iter"
	"slices"

	"github.com/commitpoint/commitpoint/abshist"
)

// smallest returns a failure of f's kind with as few clients, and then calls, as try can find before
// it is time to stop.
func (h *hunter) smallest(f *failure, stop func() bool, try func(plan) *failure) *failure {
	tried := map[string]bool{}
	for improved := true; improved; {
		improved = false
		for p := range smaller(f) {
			token := h.token(p)
			if tried[token] || p.size() == 0 || !h.finishes(p) {
				continue
			}
			if stop() {
				return f
			}
			tried[token] = true
			if next := try(p); next != nil && next.kind == f.kind {
				f, improved = next, true
				break
			}
		}
	}
	return f
}

// smaller yields plans that are simpler than f's, those that gain most first. None of them gives a
// confined operation to a second client.
func smaller(f *failure) iter.Seq[plan] {
	parts := f.plan.parts()
	last := len(parts) - 1
	var plans []plan
	// add adds the plan in which two parts are replaced, or one if i is j.
	add := func(i int, a []call, j int, b []call) {
		edited := slices.Clone(parts)
		edited[i], edited[j] = a, b
		plans = append(plans, planOf(edited))
	}
	drop := func(i int) {
		for from, to := range cuts(len(parts[i])) {
			rest := slices.Concat(parts[i][:from], parts[i][to:])
			add(i, rest, i, rest)
		}
	}

	if needed := faultyAfter(f); len(needed) < len(parts[last]) {
		add(last, needed, last, needed)
	}
	for i := range last {
		if len(parts[i]) > 0 {
			add(i, nil, i, nil)
		}
	}
	for i := 1; i < last; i++ {
		for j := 1; j < last; j++ {
			if i != j {
				add(i, slices.Concat(parts[i], parts[j]), j, nil)
			}
		}
	}
	for i := 1; i < last; i++ {
		drop(i)
		calls := parts[i]
		// A lone client stays, so that the report has an interleaving.
		for n := len(calls); n > 0 && last > 2; n /= 2 {
			add(0, slices.Concat(parts[0], calls[:n]), i, calls[n:])
			add(last, slices.Concat(calls[len(calls)-n:], parts[last]), i, calls[:len(calls)-n])
		}
	}
	drop(0)
	drop(last)
	// In a queue or a stack, an insert may be needless only together with a removal.
	for _, i := range []int{0, last} {
		for n := min(len(parts[0]), len(parts[i])) / 2; n > 0; n /= 2 {
			if i == 0 {
				rest := parts[0][n : len(parts[0])-n]
				add(0, rest, 0, rest)
			} else {
				add(0, parts[0][n:], last, parts[last][n:])
			}
		}
	}
	if len(parts[0]) > 0 && len(parts[last]) > 0 {
		add(0, parts[0][1:], last, parts[last][1:])
	}
	return slices.Values(plans)
}

// cuts yields ranges to leave out of n calls: ever shorter ends, and of a short list each call.
func cuts(n int) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		for size := n; size > 0; size /= 2 {
			if !yield(n-size, n) || !yield(0, size) {
				return
			}
		}
		for i := 1; n <= 16 && i < n-1; i++ {
			if !yield(i, i+1) {
				return
			}
		}
	}
}

// faultyAfter returns the calls after the clients' that f's violation names.
func faultyAfter(f *failure) (calls []call) {
	var v *abshist.Violation
	if f.kind != violated || !errors.As(f.err, &v) {
		return nil
	}
	first := f.plan.size() - len(f.plan.after) + 1
	for i, c := range f.plan.after {
		if names(v, first+i) {
			calls = append(calls, c)
		}
	}
	return calls
}
