package verdict

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// numbering gives each distinct value a number, counting from 0. Unlike a map, it finds NaN again.
type numbering[V comparable] struct {
	plain map[V]int
	nans  []V // numbered in nanID
	nanID []int
}

func (n *numbering[V]) count() int { return len(n.plain) + len(n.nans) }

func (n *numbering[V]) of(v V) int {
	if model.HoldsNaN(v) {
		if i := slices.IndexFunc(n.nans, func(x V) bool { return model.Equal(x, v) }); i >= 0 {
			return n.nanID[i]
		}
		n.nanID, n.nans = append(n.nanID, n.count()), append(n.nans, v)
		return n.count() - 1
	}
	id, ok := n.plain[v]
	if !ok {
		if n.plain == nil {
			n.plain = map[V]int{}
		}
		id = n.count()
		n.plain[v] = id
	}
	return id
}
