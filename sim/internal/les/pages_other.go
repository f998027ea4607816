//go:build !linux

package les

func preferHugePages([]float32) {}
