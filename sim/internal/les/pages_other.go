//go:build !linux

package les

func newBlock(n int) []float32 { return make([]float32, n) }
