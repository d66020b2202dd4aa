// Channel is ../queue without this module. It has the context too, which is the program's own.
package main

import (
	"context"
	"fmt"
)

func main() {
	c := make(chan int)
	go func() { c <- 1 }()
	fmt.Println(receive(context.Background(), c))
}

//go:noinline
func receive(ctx context.Context, c <-chan int) (int, error) {
	select {
	case v := <-c:
		return v, nil
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}
