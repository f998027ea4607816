//go:build !linux

package grid

func newBlock(n int) []float32 { return make([]float32, n) }
