package app

type Counter = counter
