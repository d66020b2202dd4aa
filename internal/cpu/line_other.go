//go:build !amd64 && !386

package cpu

const lineBytes = 128 // as on Apple's processors and IBM's POWER
