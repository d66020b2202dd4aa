// Queue passes a value through an hwqueue, as ../channel does through a channel.
package main

import (
	"context"
	"fmt"

	"github.com/commitpoint/commitpoint/hwqueue"
)

func main() {
	q := hwqueue.New[int]()
	go func() { _ = q.Enqueue(1) }()
	fmt.Println(q.Dequeue(context.Background()))
}
