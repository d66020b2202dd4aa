package hwqueue

// A census describes the slots of a sealed array, which no longer change.
type census struct {
	end  uint64 // the index after the last slot
	gaps []gap
}

// A gap is the n slots that hold no value in the segment at base.
type gap struct{ base, n uint64 }

func (a *array[T]) takeCensus() census {
	if c := a.census.Load(); c != nil {
		return *c
	}
	var c census
	for s := a.head.Load(); s != nil; s = a.after(s) {
		if n := s.size() - s.countLive(0, s.size()); n > 0 {
			c.gaps = append(c.gaps, gap{base: s.base, n: n})
		}
		c.end = s.base + s.size()
	}
	a.census.Store(&c)
	return c
}

// Len implements queue.Core. At rest the only holes beyond the head segment are those that Seal
// left, so the slots there need not be counted one by one.
func (a *array[T]) Len(sealed bool) uint64 {
	var c census
	if sealed {
		c = a.takeCensus()
	} else {
		tail := a.tail.Load()
		c.end = tail.base + tail.reserved()
	}
	n, head := a.late.Load().values.len(), a.head.Load()
	if c.end <= head.base {
		return n
	}
	inHead := min(c.end-head.base, head.size())
	n += head.countLive(cursor(head.cursor.Load()).front(), inHead) + c.end - head.base - inHead
	for _, g := range c.gaps {
		if g.base > head.base || head.size() == 0 {
			n -= g.n
		}
	}
	return n
}
