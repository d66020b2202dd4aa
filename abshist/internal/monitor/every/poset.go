package every

import "slices"

// maxPoset bounds the events of a poset, whose memory is quadratic.
const maxPoset = 1 << 14

// A bitset is a set of indexes. It is made of bytes so that it converts to a map key.
type bitset []byte

func newBitset(n int) bitset    { return make(bitset, (n+7)/8) }
func (b bitset) has(i int) bool { return b[i/8]&(1<<(i%8)) != 0 }
func (b bitset) flip(i int)     { b[i/8] ^= 1 << (i % 8) }

// A Poset holds, for each event, events that precede it. It need not be transitively closed.
type Poset []bitset

// NewPoset returns the order of n events that precedes describes.
func NewPoset(n int, precedes func(i, j int) bool) Poset {
	p := make(Poset, n)
	width := (n + 7) / 8
	rows := make(bitset, n*width)
	for j := range p {
		p[j] = rows[j*width:][:width]
		for i := range p {
			if precedes(i, j) {
				p[j].flip(i)
			}
		}
	}
	return p
}

// enabled reports whether event i can come next after the downward-closed set placed.
func (p Poset) enabled(i int, placed bitset) bool {
	if placed.has(i) {
		return false
	}
	for w, before := range slices.Backward(p[i]) {
		if before&^placed[w] != 0 {
			return false
		}
	}
	return true
}

// Linearizations yields every total order that contains p. It reuses the slice.
func (p Poset) Linearizations(yield func([]int) bool) {
	placed := newBitset(len(p))
	var extend func(prefix []int) bool
	extend = func(prefix []int) bool {
		if len(prefix) == len(p) {
			return yield(prefix)
		}
		for i := range p {
			if p.enabled(i, placed) {
				placed.flip(i)
				if !extend(append(prefix, i)) {
					return false
				}
				placed.flip(i)
			}
		}
		return true
	}
	extend(nil)
}
