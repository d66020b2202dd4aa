// Package wild runs package hunt on published libraries, some with known faults. It is a module of its
// own, which keeps them out of the root's go.mod.
package wild
