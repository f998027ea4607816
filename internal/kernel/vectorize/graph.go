package main

import "math"

// op is a vector operation. Lanes are 32 bits wide unless the name ends in 64.
type op uint8

const (
	opConst op = iota // imm holds 64 bits that repeat across the vector
	opTrue            // the constant masks fold away before any code is written
	opFalse
	opLoad      // consecutive elements; an argument is the mask of a tail
	opBroadcast // one element into all lanes
	opStore     // value, and the mask of a tail
	opStoreOne  // the first lane
	opGet       // an accumulator
	opSet
	opPrevious // its argument one lane later; the accumulator holds the last vector
	opTail     // the mask of the lanes that are left
	opAdd
	opSub
	opMul
	opMulAdd // a*b + c, rounded once; imm holds the signs
	opDiv
	opMin // a < b ? a : b
	opMax // a > b ? a : b
	opSqrt
	opAnd // of bits or of masks
	opOr
	opXor
	opNot     // of a mask
	opCompare // imm holds the predicate
	opSign    // the mask of the lanes whose sign bit is set
	opSelect  // mask, if true, if false
	opAddInt
	opSubInt
	opMulInt
	opMaxInt
	opMinUint
	opShiftLeft // by imm
	opShiftRight
	opShiftSigned
	opToInt
	opToFloat
	opAdd64
	opSub64
	opMul64
	opDiv64
	opWiden     // the lower half of the lanes to float64
	opNarrow    // float64 to the lower half of the lanes
	opUpperHalf // moved to the lower half
	opSpread    // the first lane into all
	opSwap      // neighbouring groups of imm bytes change places
)

// The predicates of VCMPPS that match Go's comparisons, NaNs included.
const (
	equal     = 0x00
	notEqual  = 0x04
	less      = 0x11
	lessEqual = 0x12
)

// stage says when a node is computed: as early as its arguments allow, which
// hoists invariants out of the loops.
type stage uint8

const (
	perCall stage = iota
	beforeRow
	perLane
	afterRow
	afterCall
)

// node is one operation. Nodes that compare equal are merged.
type node struct {
	op    op
	args  [3]*node
	imm   uint64
	at    address      // of a load or store
	epoch int          // stores so far: loads do not merge across one
	acc   *accumulator // of opGet, opSet and opPrevious
	stage stage
	mask  bool // the result is a truth value for each lane
}

func (n *node) operands() []*node {
	count := 0
	for count < len(n.args) && n.args[count] != nil {
		count++
	}
	return n.args[:count]
}

func (n *node) hasEffect() bool { return n.op == opStore || n.op == opStoreOne || n.setsAccumulator() }

func (n *node) setsAccumulator() bool { return n.op == opSet || n.op == opPrevious }

// accumulator is a vector that lives from one pass of the inner loop to the next.
type accumulator struct {
	start   *node
	lasting bool // it starts once a call, and not once a row
}

var (
	always = &node{op: opTrue, mask: true}
	never  = &node{op: opFalse, mask: true}
)

func truth(b bool) *node {
	if b {
		return always
	}
	return never
}

// graph holds the nodes of a loop nest, each after its arguments.
type graph struct {
	nodes     []*node
	known     map[node]*node
	signMasks bool // a select looks only at the sign bits of its mask
}

// add returns the node equal to n, and makes it if there is none.
func (g *graph) add(n node) *node {
	for _, a := range n.operands() {
		n.stage = max(n.stage, a.stage)
	}
	if old := g.known[n]; old != nil {
		return old
	}
	if g.known == nil {
		g.known = map[node]*node{}
	}
	g.known[n] = &n
	return g.append(&n)
}

// append adds n without merging it.
func (g *graph) append(n *node) *node {
	g.nodes = append(g.nodes, n)
	return n
}

func (g *graph) bits64(b uint64) *node { return g.add(node{op: opConst, imm: b}) }
func (g *graph) bits(b uint32) *node   { return g.bits64(uint64(b)<<32 | uint64(b)) }
func (g *graph) float(x float32) *node { return g.bits(math.Float32bits(x)) }

func (g *graph) unary(o op, a *node, imm int) *node {
	return g.add(node{op: o, args: [3]*node{a}, imm: uint64(imm)})
}

func (g *graph) binary(o op, a, b *node) *node {
	if o == opDiv && b.op == opConst {
		// Only a power of two has an exact reciprocal.
		divisor := math.Float32frombits(uint32(b.imm))
		if fraction, exponent := math.Frexp(float64(divisor)); math.Abs(fraction) == 0.5 && max(exponent, -exponent) < 126 {
			o, b = opMul, g.float(1/divisor)
		}
	}
	if commutes(o) {
		if old := g.known[node{op: o, args: [3]*node{b, a}, stage: max(a.stage, b.stage), mask: a.mask}]; old != nil {
			return old
		}
	}
	return g.add(node{op: o, args: [3]*node{a, b}, mask: a.mask})
}

func commutes(o op) bool {
	switch o {
	case opAdd, opMul, opAnd, opOr, opXor, opAddInt, opMulInt, opMaxInt, opMinUint, opAdd64, opMul64:
		return true
	}
	return false
}

func (g *graph) negate(x *node) *node {
	sign := g.bits(1 << 31)
	switch {
	case x.op == opConst:
		return g.bits64(x.imm ^ sign.imm)
	case g.isNegation(x):
		return x.args[0]
	}
	return g.binary(opXor, x, sign)
}

func (g *graph) isNegation(x *node) bool { return x.op == opXor && x.args[1] == g.bits(1<<31) }

// least is Go's builtin min, which passes on any NaN and puts -0 below +0.
func (g *graph) least(a, b *node) *node {
	return g.binary(opOr, g.binary(opMin, a, b), g.binary(opMin, b, a))
}

// greatest is Go's builtin max.
func (g *graph) greatest(a, b *node) *node { return g.negate(g.least(g.negate(a), g.negate(b))) }

func (g *graph) compare(predicate uint64, a, b *node) *node {
	return g.add(node{op: opCompare, args: [3]*node{a, b}, imm: predicate, mask: true})
}

func (g *graph) not(m *node) *node {
	switch m.op {
	case opTrue, opFalse:
		return truth(m == never)
	case opNot:
		return m.args[0]
	}
	return g.add(node{op: opNot, args: [3]*node{m}, mask: true})
}

func (g *graph) and(a, b *node) *node { return g.logic(opAnd, always, a, b) }
func (g *graph) or(a, b *node) *node  { return g.logic(opOr, never, a, b) }

func (g *graph) logic(o op, neutral, a, b *node) *node {
	decisive := g.not(neutral)
	switch {
	case a == neutral || a == b || b == decisive:
		return b
	case b == neutral || a == decisive:
		return a
	case a == g.not(b):
		return decisive
	}
	return g.binary(o, a, b)
}

// choose returns a in the lanes where m holds, and b in the others.
func (g *graph) choose(m, a, b *node) *node {
	switch {
	case m == always || a == b:
		return a
	case m == never:
		return b
	case m.op == opNot:
		return g.choose(m.args[0], b, a)
	case a == always:
		return g.or(m, b)
	case b == always:
		return g.or(g.not(m), a)
	case a.mask:
		return g.or(g.and(m, a), g.and(g.not(m), b))
	case a.op == opSelect && a.args[0] == m:
		return g.choose(m, a.args[1], b)
	case b.op == opSelect && b.args[0] == m:
		return g.choose(m, a, b.args[2])
	case m.op == opCompare && m.imm == less && m.args == [3]*node{a, b}:
		return g.binary(opMin, a, b)
	case m.op == opCompare && m.imm == less && m.args == [3]*node{b, a}:
		return g.binary(opMax, a, b)
	case m.op == opSign && g.signMasks:
		m = m.args[0]
	}
	return g.add(node{op: opSelect, args: [3]*node{m, a, b}})
}
