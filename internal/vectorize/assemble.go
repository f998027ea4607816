package main

import (
	"fmt"
	"maps"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"
)

// target is an instruction set.
type target struct {
	name      string // as in package simd
	bytes     int    // of a vector
	registers int
}

var (
	avx2    = target{"AVX2", 32, 16}
	avx512  = target{"AVX512", 64, 32}
	targets = []target{avx2, avx512}
)

func (t target) lanes() int { return t.bytes / 4 }

func (t target) inMaskRegister(n *node) bool { return n.mask && t == avx512 }

// The general registers. R15 and BP are left to the linker and the profiler.
var (
	scratch   = reg.RAX
	position  = reg.RCX // elements done in this row
	remaining = reg.RDX // elements left in this row
	frame     = reg.RBX // the aligned start of the stack slots
	arguments = reg.RDI
	pointers  = []reg.Register{reg.RSI, reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13, reg.R14}
)

// assembler writes the function of one nest for one target.
type assembler struct {
	*nest
	function  *ir.Function
	constants *constants
	ints      []string

	pointer      map[*stream]reg.Register // of the streams that have one
	inScratch    *stream
	homes        map[*node]home // of the values that outlive their block
	accumulators map[*accumulator]home
	unpinned     int // vector registers below this number are free for a block's own use
	slots        int // stack slots that homes take
	frameSlots   int // and with those of spills
}

func assemble(name string, n *nest, c *constants) *ir.Function {
	a := &assembler{
		nest: n, function: ir.NewFunction(name), constants: c, ints: n.intArguments(),
		pointer: map[*stream]reg.Register{}, homes: map[*node]home{}, accumulators: map[*accumulator]home{},
	}
	stages := n.live()
	lanes := n.target.lanes()
	body, ways := schedule(stages[perLane], n.target)
	main := interleaved(body, ways, lanes)
	if ways == 1 && n.target == avx2 { // a whole cache line a pass halves the counting and the prefetches
		main, ways = slices.Concat(main, copyBody(body, lanes, nil)), 2
	}
	a.pinPointers(body)
	accumulators := a.findHomes(stages, main)

	a.enter()
	a.block(stages[perCall])
	a.label("row")
	a.block(stages[beforeRow])
	for _, acc := range accumulators {
		a.block([]*node{{op: opSet, args: [3]*node{acc.start}, acc: acc}})
	}
	a.emit(x86.XORQ(position, position))
	a.emit(x86.MOVQ(a.intArgument(countArgument), remaining))
	a.loop("main", main, ways*lanes)
	if ways > 1 {
		a.loop("single", interleaved(body, 1, lanes), lanes)
	}
	a.emit(x86.TESTQ(remaining, remaining))
	a.emit(x86.JLE(operand.LabelRef("rowDone")))
	a.block(maskedBody(body))
	a.label("rowDone")
	a.block(stages[afterRow])
	a.nextRow()
	a.emit(x86.VZEROUPPER())
	a.emit(x86.RET())
	a.function.AllocLocal((a.frameSlots + 1) * n.target.bytes)
	return a.function
}

// emit takes what a constructor of package x86 returns. An error there is the generator's own mistake.
func (a *assembler) emit(i *ir.Instruction, err error) {
	if err != nil {
		panic(fmt.Sprintf("%s: %v", a.function.Name, err))
	}
	a.function.AddInstruction(i)
}

func (a *assembler) label(name string) { a.function.AddLabel(ir.Label(name)) }

func (a *assembler) enter() {
	signature, err := gotypes.ParseSignature("func(args *byte)")
	if err != nil {
		panic(err)
	}
	a.function.SetSignature(signature)
	a.emit(x86.MOVQ(operand.NewParamAddr("args", 0), arguments))
	a.emit(x86.LEAQ(operand.NewStackAddr(a.target.bytes-1), frame))
	a.emit(x86.ANDQ(operand.I8(-a.target.bytes), frame))
	for _, s := range a.streams {
		if r := a.pointer[s]; r != nil {
			a.emit(x86.MOVQ(a.pointerArgument(s), r))
		}
	}
}

// pinPointers gives the general registers to the streams that the body uses most.
func (a *assembler) pinPointers(body []*node) {
	uses := map[*stream]int{}
	for _, n := range body {
		uses[n.at.stream]++
	}
	streams := slices.Clone(a.streams)
	slices.SortStableFunc(streams, func(s, t *stream) int { return uses[t] - uses[s] })
	for k, s := range streams[:min(len(streams), len(pointers))] {
		a.pointer[s] = pointers[k]
	}
}

// loop repeats a block that covers width elements while that many are left.
func (a *assembler) loop(name string, block []*node, width int) {
	a.emit(x86.CMPQ(remaining, operand.U8(width)))
	a.emit(x86.JL(operand.LabelRef(name + "Done")))
	a.label(name)
	a.prefetch(width)
	a.block(block)
	a.emit(x86.ADDQ(operand.U8(width), position))
	a.emit(x86.SUBQ(operand.U8(width), remaining))
	a.emit(x86.CMPQ(remaining, operand.U8(width)))
	a.emit(x86.JGE(operand.LabelRef(name)))
	a.label(name + "Done")
}

// nextRow moves the pointers on only if a row follows, so that the garbage
// collector never finds one outside its slice.
func (a *assembler) nextRow() {
	if a.rows == nil {
		return
	}
	a.emit(x86.DECQ(a.intArgument(rowsArgument)))
	a.emit(x86.JLE(operand.LabelRef("done")))
	for k := firstStepArgument; k < len(a.ints); k++ {
		a.emit(x86.MOVQ(a.intArgument(k), scratch))
		if _, growth := a.count.split(rowCounter); growth.String() == a.ints[k] {
			a.emit(x86.ADDQ(scratch, a.intArgument(countArgument)))
		}
		for _, s := range a.streams {
			if s.stepBytes() != a.ints[k] {
				continue
			}
			if r := a.pointer[s]; r != nil {
				a.emit(x86.ADDQ(scratch, r))
			} else {
				a.emit(x86.ADDQ(scratch, a.pointerArgument(s)))
			}
		}
	}
	a.emit(x86.JMP(operand.LabelRef("row")))
	a.label("done")
}

// The wrapper passes one struct: pointers, ints, float64s and float32s, in that
// order. The ints start with these.
const (
	countArgument = iota
	rowsArgument
	firstStepArgument
)

func (s *stream) stepBytes() string { return s.step.mul(number(s.size)).String() }

// intArguments returns the ints as Go text: the counts, then each distinct amount that is added after a row.
func (n *nest) intArguments() []string {
	count, growth := n.count.split(rowCounter)
	if n.rows == nil {
		return []string{count.String()}
	}
	var steps []string
	if len(growth) > 0 {
		place(&steps, growth.String())
	}
	for _, s := range n.streams {
		if len(s.step) > 0 {
			place(&steps, s.stepBytes())
		}
	}
	return append([]string{count.String(), n.rows.String()}, steps...)
}

func (a *assembler) pointerArgument(s *stream) operand.Mem {
	return operand.Mem{Base: arguments, Disp: 8 * s.id}
}

func (a *assembler) intArgument(k int) operand.Mem {
	return operand.Mem{Base: arguments, Disp: 8 * (len(a.streams) + k)}
}

// memory returns the operand for an address. It holds until the next call.
func (a *assembler) memory(at address) operand.Mem {
	s := at.stream
	if s == nil {
		if at.size == 8 {
			return a.intArgument(len(a.ints) + at.offset)
		}
		return a.intArgument(len(a.ints) + len(a.doubles)).Offset(4 * at.offset)
	}
	m := operand.Mem{Base: a.pointer[s], Disp: (at.offset - s.lo) * s.size}
	if m.Base == nil {
		if a.inScratch != s {
			a.emit(x86.MOVQ(a.pointerArgument(s), scratch))
		}
		m.Base, a.inScratch = scratch, s
	}
	if s.lanes {
		return m.Idx(position, 4)
	}
	return m
}

// constants is the read-only data of a package's kernels: a 32-byte vector for
// each constant, and the table that AVX2 takes its tail masks from.
type constants struct {
	used  map[uint64]bool
	tails bool
}

func (c *constants) vector(bits uint64) operand.Mem {
	c.used[bits] = true
	name := fmt.Sprintf("c%016x", bits)
	if uint32(bits) == uint32(bits>>32) {
		name = fmt.Sprintf("c%08x", uint32(bits))
	}
	return operand.NewDataAddr(operand.NewStaticSymbol(name), 0)
}

// tailTable returns eight lanes of ones that eight of zeros follow.
func (c *constants) tailTable() operand.Mem {
	c.tails = true
	return operand.NewDataAddr(operand.NewStaticSymbol("tails"), 0)
}

func (c *constants) sections() []ir.Section {
	var sections []ir.Section
	add := func(at operand.Mem, words ...uint64) {
		g := ir.NewStaticGlobal(at.Symbol.Name)
		g.Attributes = attr.RODATA | attr.NOPTR
		for _, w := range words {
			for range 4 {
				g.Append(operand.U64(w))
			}
		}
		sections = append(sections, g)
	}
	for _, bits := range slices.Sorted(maps.Keys(c.used)) {
		add(c.vector(bits), bits)
	}
	if c.tails {
		add(c.tailTable(), allOnes, 0)
	}
	return sections
}
