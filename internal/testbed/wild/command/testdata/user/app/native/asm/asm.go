package asm

func one() int64

// One returns 1.
func One() int64 { return one() }
