package optset

// A cut is a place between keys. It is what a search looks for, and where a loop stands.
type cut[K any] struct {
	key  K // unused at the two ends
	side side
}

type side uint8

const (
	belowKey side = iota
	aboveKey
	belowAll
	aboveAll
)

func below[K any](k K) cut[K] { return cut[K]{k, belowKey} }
func above[K any](k K) cut[K] { return cut[K]{k, aboveKey} }
func bottom[K any]() cut[K]   { return cut[K]{side: belowAll} }
func top[K any]() cut[K]      { return cut[K]{side: aboveAll} }

// lowered moves a cut that is just above a key to just below it.
func (x cut[K]) lowered() cut[K] {
	if x.side == aboveKey {
		x.side = belowKey
	}
	return x
}

// versus is negative if k is below x. It is 0 if x is below(k), and otherwise positive.
func (s *core[K, V]) versus(k K, x cut[K]) int {
	switch x.side {
	case belowKey:
		return s.compare(k, x.key)
	case aboveKey:
		if s.compare(k, x.key) > 0 {
			return 1
		}
	case belowAll:
		return 1
	}
	return -1
}
