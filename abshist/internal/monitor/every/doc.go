// Package every holds the definition of an abstract history, for one that is small and in hand: it is
// well formed ([Graph]), and every linearization of its order ([Poset]) is legal ([Walk]).
//
// The walk can take exponential time. The online checks use it on a few events at a time. A [Sweep]
// does the same for a long history in which few events overlap.
package every
