// Package order keeps a monitor's partial order, in memory proportional to the retained events.
//
// Real-time edges are implicit in ticks. A committed edge is stored at its target, and narrows the
// interval [Lo, Hi] in which each end can take effect: Lo is the start of some event that reaches
// the node over committed edges, and Hi is the earliest end of any event that the node reaches.
//
// Real time is an interval order, so a path never needs two real-time edges. Hence a precedes b
// exactly when a backward search from b over committed edges finds a, or a node whose Lo is after
// a.Hi. The search need only pass nodes whose interval holds the instant a.Hi, so its cost is
// bounded by how many operations overlap, however long the history is.
//
// A retired node is contracted: its successors inherit its predecessors and its Lo. That changes
// no answer about the other nodes, so any event that no later edge will enter may retire, in any
// order, and an operation that stays pending holds nothing back.
//
// One set of nodes, the group, can be given a common predecessor in constant time. That keeps the cost
// of a queue's dequeue apart from the number of enqueues that are under way.
//
// The order counts its pointers to each node, so that the caller can use a node's memory again.
package order
