package ours

type Counter = counter
