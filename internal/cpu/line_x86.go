//go:build amd64 || 386

package cpu

const lineBytes = 64
