// Package view draws histories: [Text] for a test log, [DOT] for Graphviz, and [HTML] for a browser.
//
// Each takes an [abshist.Trace], which comes from a violation, a monitor's snapshot, a recorder or a
// file. Each marks the events at fault, draws uncompleted events dashed, and leaves out the edges
// that follow from other edges and real time. A long history is cut to the events nearest the
// violation, or to the newest if there is none, and the picture says so.
//
// Values are always shown as text: nothing in a history can add markup to a page or a graph, or send
// a control sequence to a terminal. The functions do not change the trace, and take O(n log n) time
// in its length.
package view
