package hwqueue

// A heap orders late values by slot. It never changes, and nil is the empty one. No right subheap is
// larger than its left, so merging, which copies only the right edges, takes logarithmic time.
type heap[T any] struct {
	lowest      *lateValue[T]
	left, right *heap[T]
	size        uint64
}

func newHeap[T any](lowest *lateValue[T], a, b *heap[T]) *heap[T] {
	if a.len() < b.len() {
		a, b = b, a
	}
	return &heap[T]{lowest: lowest, left: a, right: b, size: 1 + a.len() + b.len()}
}

func (h *heap[T]) len() uint64 {
	if h == nil {
		return 0
	}
	return h.size
}

func merge[T any](a, b *heap[T]) *heap[T] {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	case b.lowest.index < a.lowest.index:
		a, b = b, a
	}
	return newHeap(a.lowest, a.left, merge(a.right, b))
}
