// Gen writes the block transposes of package simd.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// shuffle makes a vector from two.
type shuffle func(a, b, result operand.Op)

func plain(instruction func(...operand.Op)) shuffle {
	return func(a, b, result operand.Op) { instruction(b, a, result) }
}

func picking(instruction func(...operand.Op), control operand.U8) shuffle {
	return func(a, b, result operand.Op) { instruction(control, b, a, result) }
}

func main() {
	perm2f128 := func(o ...operand.Op) { build.VPERM2F128(o[0], o[1], o[2], o[3]) }
	singles := [2]shuffle{plain(build.VUNPCKLPS), plain(build.VUNPCKHPS)}
	pairs := [2]shuffle{plain(build.VUNPCKLPD), plain(build.VUNPCKHPD)}
	halves := [2]shuffle{picking(perm2f128, 0x20), picking(perm2f128, 0x31)}
	quarters := [2]shuffle{picking(build.VSHUFF32X4, 0x88), picking(build.VSHUFF32X4, 0xdd)}
	transpose("transpose8", build.YMM, singles, pairs, halves)
	transpose("transpose16", build.ZMM, singles, pairs, quarters, quarters)
	build.Generate()
}

// transpose writes the function for a square block with one row a register.
// Stage k shuffles the rows that are 2**k apart.
func transpose(name string, vector func() reg.VecVirtual, stages ...[2]shuffle) {
	build.TEXT(name, build.NOSPLIT, "func(dst *float32, dstStride int, src *float32, srcStride int)")
	rows := make([]reg.VecVirtual, 1<<len(stages))
	eachRow("src", len(rows), func(r int, at operand.Mem) {
		rows[r] = vector()
		build.VMOVUPS(at, rows[r])
	})
	for k, stage := range stages {
		for r, apart := 0, 1<<k; r < len(rows); r++ {
			if r&apart == 0 {
				low, high := vector(), vector()
				stage[0](rows[r], rows[r+apart], low)
				stage[1](rows[r], rows[r+apart], high)
				rows[r], rows[r+apart] = low, high
			}
		}
	}
	eachRow("dst", len(rows), func(r int, at operand.Mem) {
		// The first two stages leave each four columns in the order 0, 2, 1, 3.
		build.VMOVUPS(rows[r&^3+[]int{0, 2, 1, 3}[r&3]], at)
	})
	build.VZEROUPPER()
	build.RET()
}

func eachRow(param string, n int, f func(r int, at operand.Mem)) {
	pointer := build.Load(build.Param(param), build.GP64())
	stride := build.Load(build.Param(param+"Stride"), build.GP64())
	for r := 0; r < n; r += 2 {
		if r > 0 {
			build.LEAQ(operand.Mem{Base: pointer, Index: stride, Scale: 8}, pointer)
		}
		f(r, operand.Mem{Base: pointer})
		f(r+1, operand.Mem{Base: pointer, Index: stride, Scale: 4})
	}
}
