// Package history is the wing for histories that are judged whole, once they have been recorded or
// read from a file. It holds no code itself.
//
//	verdict   whether some linearization is legal, with a witness or the events at fault
//	format    reading and writing history files, of every version and of other tools
//	textual   values and keys that are known only by their text
package history
