package main

import (
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

const allOnes = 1<<64 - 1

type constructor = func(...operand.Op) (*ir.Instruction, error)

var (
	binaryInstructions = map[op]constructor{
		opAdd: x86.VADDPS, opSub: x86.VSUBPS, opMul: x86.VMULPS, opDiv: x86.VDIVPS, opMin: x86.VMINPS, opMax: x86.VMAXPS,
		opAnd: x86.VANDPS, opOr: x86.VORPS, opXor: x86.VXORPS,
		opAddInt: x86.VPADDD, opSubInt: x86.VPSUBD, opMulInt: x86.VPMULLD, opMaxInt: x86.VPMAXSD, opMinUint: x86.VPMINUD,
		opAdd64: x86.VADDPD, opSub64: x86.VSUBPD, opMul64: x86.VMULPD, opDiv64: x86.VDIVPD,
	}
	unaryInstructions = map[op]constructor{opSqrt: x86.VSQRTPS, opToInt: x86.VCVTTPS2DQ, opToFloat: x86.VCVTDQ2PS}
	shiftInstructions = map[op]constructor{opShiftLeft: x86.VPSLLD, opShiftRight: x86.VPSRLD, opShiftSigned: x86.VPSRAD}
)

// instruction writes the code of one node. Go's assembler puts the operand that
// may be in memory first, and the result last.
func (b *allocator) instruction(n *node) {
	switch n.op {
	case opGet: // read from its home when needed
	case opConst:
		if h, ok := b.homes[n]; ok {
			b.loadConstant(n.imm, h.register)
		}
	case opLoad, opBroadcast:
		b.read(n)
	case opStore, opStoreOne, opSet:
		b.write(n)
	case opPrevious:
		b.shiftIn(n)
	case opMulAdd:
		b.mulAddInstruction(n)
	case opTail:
		b.tailMask(b.result(n))
	case opCompare:
		x, y := b.inRegister(n.args[0]), b.anywhere(n.args[1])
		b.emitVector(x86.VCMPPS(operand.U8(n.imm), y, x, b.result(n)))
	case opSelect:
		b.blend(n)
	default:
		if n.args[1] == nil {
			b.unaryInstruction(n)
		} else {
			b.binaryInstruction(n)
		}
	}
}

// emitVector emits an instruction. AVX-512 broadcasts a constant operand.
func (b *allocator) emitVector(i *ir.Instruction, err error) {
	b.emit(i, err)
	for _, o := range i.Operands {
		if m, ok := o.(operand.Mem); ok && m.Symbol.Static && b.target == avx512 {
			i.Suffixes = append(i.Suffixes, "BCST")
		}
	}
}

func (b *allocator) move(from, to operand.Op) {
	if operand.IsK(from) || operand.IsK(to) {
		b.emit(x86.KMOVW(from, to))
	} else {
		b.emit(x86.VMOVUPS(from, to))
	}
}

func (b *allocator) loadConstant(bits uint64, r reg.Physical) {
	b.emit(x86.VBROADCASTSD(b.constants.vector(bits), r))
}

// narrowed returns the first bytes of a vector register.
func narrowed(r reg.Physical, bytes int) reg.Physical {
	return vectorRegister(int(r.PhysicalIndex()), bytes)
}

func (b *allocator) read(n *node) {
	switch {
	case n.op == opBroadcast && n.at.size == 8:
		b.emit(x86.VBROADCASTSD(b.memory(n.at), b.result(n)))
	case n.op == opBroadcast:
		b.emit(x86.VBROADCASTSS(b.memory(n.at), b.result(n)))
	case n.args[0] == nil:
		b.unread = append(b.unread, n)
	case b.target == avx512:
		mask := b.inRegister(n.args[0])
		b.emit(x86.VMOVUPS_Z(b.memory(n.at), mask, b.result(n)))
	default:
		mask := b.inRegister(n.args[0])
		b.emit(x86.VMASKMOVPS(b.memory(n.at), mask, b.result(n)))
	}
}

func (b *allocator) write(n *node) {
	if n.op == opStore {
		b.finishLoads()
	}
	if x := n.args[0]; n.op == opSet && b.accumulatorFor(x) != nil {
		b.consume(n) // it was computed in the accumulator's register
		return
	}
	x := b.inRegister(n.args[0])
	switch h := b.accumulators[n.acc]; {
	case n.op == opSet && h.register != nil:
		b.emit(x86.VMOVAPS(x, h.register))
	case n.op == opSet:
		b.move(x, b.slot(h.slot))
	case n.op == opStoreOne && n.at.size == 8:
		b.emit(x86.VMOVSD(narrowed(x, 16), b.memory(n.at)))
	case n.op == opStoreOne:
		b.emit(x86.VMOVSS(narrowed(x, 16), b.memory(n.at)))
	case n.args[1] == nil:
		b.move(x, b.memory(n.at))
	case b.target == avx512:
		b.emit(x86.VMOVUPS(x, b.inRegister(n.args[1]), b.memory(n.at)))
	default:
		b.emit(x86.VMASKMOVPS(x, b.inRegister(n.args[1]), b.memory(n.at)))
	}
	b.consume(n)
}

// tailMask sets r to the mask of the lanes that remain.
func (b *allocator) tailMask(r reg.Physical) {
	b.inScratch = nil
	if b.target == avx512 {
		b.emit(x86.MOVQ(b.limit(), scratch))
		b.emit(x86.ADDQ(operand.U32(b.width), scratch))
		b.emit(x86.SUBQ(position, scratch))
		b.emit(x86.SHRQ(operand.U8(2), scratch))
		b.emit(x86.BZHIQ(scratch, b.constants.tailTable(), scratch))
		b.emit(x86.KMOVW(reg.EAX, r))
		return
	}
	b.emit(x86.LEAQ(b.constants.tailTable(), scratch))
	b.emit(x86.SUBQ(b.limit(), scratch))
	b.move(operand.Mem{Base: scratch, Disp: b.target.bytes - b.width}.Idx(position, 1), r)
}

func (b *allocator) blend(n *node) {
	mask, no, yes := b.inRegister(n.args[0]), b.inRegister(n.args[2]), b.anywhere(n.args[1])
	if b.target == avx512 {
		b.emitVector(x86.VBLENDMPS(yes, no, mask, b.result(n)))
	} else {
		b.emit(x86.VBLENDVPS(mask, yes, no, b.result(n)))
	}
}

func (b *allocator) binaryInstruction(n *node) {
	left, right := n.args[0], n.args[1]
	if commutes(n.op) && b.registerOf(left) == nil && (b.registerOf(right) != nil || left.stage != perLane) {
		left, right = right, left
	}
	x := b.inRegister(left)
	switch {
	case b.target.inMaskRegister(n) && n.op == opAnd:
		b.emit(x86.KANDW(b.inRegister(right), x, b.result(n)))
	case b.target.inMaskRegister(n):
		b.emit(x86.KORW(b.inRegister(right), x, b.result(n)))
	case n.op >= opAdd64 && right.op == opConst:
		b.emit(binaryInstructions[n.op](b.inRegister(right), x, b.result(n)))
	default:
		b.emitVector(binaryInstructions[n.op](b.anywhere(right), x, b.result(n)))
	}
}

func (b *allocator) unaryInstruction(n *node) {
	x, half, wide := b.inRegister(n.args[0]), b.target.bytes/2, b.target == avx512
	r := b.result(n)
	switch {
	case unaryInstructions[n.op] != nil:
		b.emit(unaryInstructions[n.op](x, r))
	case shiftInstructions[n.op] != nil:
		b.emit(shiftInstructions[n.op](operand.U8(n.imm), x, r))
	case n.op == opSign && wide:
		b.emit(x86.VPMOVD2M(x, r))
	case n.op == opSign:
		b.emit(x86.VMOVAPS(x, r))
	case n.op == opNot && wide:
		b.emit(x86.KNOTW(x, r))
	case n.op == opNot:
		b.emit(x86.VXORPS(b.constants.vector(allOnes), x, r))
	case n.op == opWiden:
		b.emit(x86.VCVTPS2PD(narrowed(x, half), r))
	case n.op == opNarrow && wide:
		b.emit(x86.VCVTPD2PS(x, narrowed(r, half)))
	case n.op == opNarrow:
		b.emit(x86.VCVTPD2PSY(x, narrowed(r, half)))
	case n.op == opSpread:
		b.emit(x86.VBROADCASTSS(narrowed(x, 16), r))
	case n.op == opUpperHalf && wide:
		b.emit(x86.VEXTRACTF32X8(operand.U8(1), x, narrowed(r, half)))
	case n.op == opUpperHalf:
		b.emit(x86.VEXTRACTF128(operand.U8(1), x, narrowed(r, half)))
	default:
		b.swap(int(n.imm), x, r)
	}
}

// swap exchanges neighbouring groups of the given bytes.
func (b *allocator) swap(bytes int, x, r reg.Physical) {
	const singles, pairs = operand.U8(0b10_11_00_01), operand.U8(0b01_00_11_10) // of four elements
	switch {
	case bytes == 4:
		b.emit(x86.VPERMILPS(singles, x, r))
	case bytes == 8:
		b.emit(x86.VPERMILPS(pairs, x, r))
	case b.target == avx2:
		b.emit(x86.VPERM2F128(operand.U8(1), x, x, r))
	case bytes == 16:
		b.emit(x86.VSHUFF32X4(singles, x, x, r))
	default:
		b.emit(x86.VSHUFF32X4(pairs, x, x, r))
	}
}
