package main

import (
	"fmt"
	"maps"
	"slices"

	"github.com/mmcloughlin/avo/attr"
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

// The general registers. R15 is left to the linker.
var (
	scratch  = reg.RAX
	position = reg.RCX // bytes from the pointers to the present element
	frame    = reg.RBX // the aligned start of the stack slots
	pointers = []reg.Register{reg.RSI, reg.RDI, reg.RDX, reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13, reg.R14, reg.RBP}
)

// assembler writes the function of one nest for one target.
type assembler struct {
	*nest
	function  *ir.Function
	constants *constants
	ints      []string
	width     int // bytes that a pass of the main loop covers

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
	a.width = ways * n.target.bytes
	a.pinPointers(body)
	accumulators := a.findHomes(stages, main)
	start := func(at stage) {
		a.block(stages[at])
		for _, acc := range accumulators {
			if acc.lasting == (at == perCall) {
				a.block([]*node{{op: opSet, args: [3]*node{acc.start}, acc: acc}})
			}
		}
	}

	a.enter()
	start(perCall)
	a.label("row")
	start(beforeRow)
	a.loop("main", main, a.width)
	a.compareLeft(0)
	a.emit(x86.JL(operand.LabelRef("rest")))
	a.label("rowDone")
	a.block(stages[afterRow])
	a.nextRow()
	a.block(stages[afterCall])
	a.emit(x86.VZEROUPPER())
	a.emit(x86.RET())

	a.label("rest") // out of the way of rows that need none
	if ways > 1 {
		a.loop("single", interleaved(body, 1, lanes), n.target.bytes)
		a.compareLeft(0)
		a.emit(x86.JGE(operand.LabelRef("rowDone")))
	}
	a.block(maskedBody(body))
	a.emit(x86.JMP(operand.LabelRef("rowDone")))
	a.function.AllocLocal(a.wordBytes() + (a.frameSlots+1)*n.target.bytes)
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

// loop repeats a block that covers width bytes while that many are left.
func (a *assembler) loop(name string, block []*node, width int) {
	a.compareLeft(width)
	a.emit(x86.JG(operand.LabelRef(name + "Done")))
	a.label(name)
	a.prefetch(width / 4)
	a.block(block)
	a.emit(x86.ADDQ(operand.U32(width), position))
	a.compareLeft(width)
	a.emit(x86.JLE(operand.LabelRef(name)))
	a.label(name + "Done")
}

// constants is the read-only data of a package's kernels: a 32-byte vector for
// each constant, and the table that tail masks come from.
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
