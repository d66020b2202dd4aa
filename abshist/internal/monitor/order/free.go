package order

// A retired node can still be the source of a stored edge, so its memory is free for another event
// only once every pointer to it is gone. Node.refs counts them: the caller's, the list of retained
// nodes, the list of completed members, and each edge. Edges form no cycle, so the count is enough.

// Disown says that the caller will not use n again, other than through a hold that it has. The order
// passes n to OnFree when it too is done with it. A node that is never disowned is left to the collector.
func (o *Order) Disown(n *Node) { o.unref(n) }

func (n *Node) add(l link) {
	l.from.refs++
	n.preds = append(n.preds, l)
}

func (o *Order) unref(n *Node) {
	if n.refs--; n.refs == 0 {
		o.free(n)
	}
}

// free makes n as good as a new node, but for a little room for edges.
func (o *Order) free(n *Node) {
	if o.heir == n {
		o.heir = nil
	}
	if o.dropEdges(n); cap(n.preds) > compactAt {
		n.preds = nil
	}
	*n = Node{Payload: n.Payload, preds: n.preds}
	o.OnFree(n)
}

func (o *Order) dropEdges(n *Node) {
	for i, l := range n.preds {
		n.preds[i] = link{}
		o.unref(l.from)
	}
	n.preds = n.preds[:0]
}
