package verdict

// A slab hands out small slices from larger ones, which spares the allocator and the collector.
type slab[T any] []T

func (s *slab[T]) clone(values ...T) []T {
	if cap(*s)-len(*s) < len(values) {
		const most = 1024
		*s = make([]T, 0, len(values)+min(2*cap(*s), most))
	}
	*s = append(*s, values...)
	return (*s)[len(*s)-len(values) : len(*s) : len(*s)]
}
