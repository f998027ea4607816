package main

import (
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"
)

// The wrapper passes one struct: pointers, ints, float64s and float32s, in that order.
// The function copies the pointers and ints to its stack, where the garbage collector
// does not look, so a pointer may leave its slice. The ints are in bytes, and start with these.
const (
	lengthArgument = iota // of the first row
	rowsArgument
	firstStepArgument
)

// pace returns the step from row to row that most streams share. The position
// takes it, so their pointers never move.
func (n *nest) pace() index {
	best, most := number(0), 0
	for _, s := range n.streams {
		count := 0
		for _, other := range n.streams {
			if other.lanes && !other.prefetched && other.step.String() == s.step.String() {
				count++
			}
		}
		if count > most {
			best, most = s.step, count
		}
	}
	return best.mul(number(4))
}

// move returns the bytes that are added to a stream's pointer after a row.
func (n *nest) move(s *stream) index {
	step := s.step.mul(number(s.size))
	if s.lanes {
		return step.minus(n.pace())
	}
	return step
}

// growth returns the bytes by which each row is longer than the last.
func (n *nest) growth() index {
	_, growth := n.count.split(rowCounter)
	return growth.mul(number(4))
}

// intArguments returns the ints as Go text: the counts, then each distinct amount that is added after a row.
func (n *nest) intArguments() []string {
	count, _ := n.count.split(rowCounter)
	length := count.mul(number(4)).String()
	if n.rows == nil {
		return []string{length}
	}
	moves := []index{n.growth(), n.pace().plus(n.growth())}
	for _, s := range n.streams {
		moves = append(moves, n.move(s))
	}
	var steps []string
	for _, move := range moves {
		if len(move) > 0 {
			place(&steps, move.String())
		}
	}
	return append([]string{length, n.rows.String()}, steps...)
}

// word returns the place on the stack of the k-th of the pointers and ints.
func word(k int) operand.Mem { return operand.NewStackAddr(8 * k) }

func (a *assembler) intWord(k int) operand.Mem { return word(len(a.streams) + k) }

// limit returns the place of the row's end, less a pass of the main loop.
func (a *assembler) limit() operand.Mem { return a.intWord(len(a.ints)) }

func (a *assembler) wordBytes() int { return a.limit().Disp + 8 }

func (a *assembler) findArguments() {
	a.emit(x86.MOVQ(operand.NewParamAddr("args", 0), scratch))
	a.inScratch = scalars
}

// scalars stands for the wrapper's struct where a stream is expected.
var scalars = new(stream)

func (a *assembler) enter() {
	signature, err := gotypes.ParseSignature("func(args *byte)")
	if err != nil {
		panic(err)
	}
	a.function.SetSignature(signature)
	a.findArguments()
	for k := range len(a.streams) + len(a.ints) {
		argument := operand.Mem{Base: scratch, Disp: 8 * k}
		if k < len(a.streams) && a.pointer[a.streams[k]] != nil {
			a.emit(x86.MOVQ(argument, a.pointer[a.streams[k]]))
			continue
		}
		a.emit(x86.MOVQ(argument, position))
		a.emit(x86.MOVQ(position, word(k)))
	}
	a.emit(x86.LEAQ(operand.NewStackAddr(a.wordBytes()+a.target.bytes-1), frame))
	a.emit(x86.ANDQ(operand.I8(-a.target.bytes), frame))
	// From here on the length, too, is less a pass.
	a.emit(x86.SUBQ(operand.U32(a.width), a.intWord(lengthArgument)))
	a.emit(x86.MOVQ(a.intWord(lengthArgument), position))
	a.emit(x86.MOVQ(position, a.limit()))
	a.emit(x86.XORQ(position, position))
}

// compareLeft compares the position, so many bytes on, with the row's end.
func (a *assembler) compareLeft(bytes int) {
	if bytes == a.width {
		a.emit(x86.CMPQ(position, a.limit()))
		return
	}
	a.emit(x86.LEAQ(operand.Mem{Base: position, Disp: bytes - a.width}, scratch))
	a.emit(x86.CMPQ(scratch, a.limit()))
}

// nextRow goes back for another row, if there is one.
func (a *assembler) nextRow() {
	if a.rows == nil {
		return
	}
	for k := firstStepArgument; k < len(a.ints); k++ {
		a.emit(x86.MOVQ(a.intWord(k), scratch))
		add := func(move index, to operand.Op) {
			if move.String() == a.ints[k] {
				a.emit(x86.ADDQ(scratch, to))
			}
		}
		add(a.growth(), a.intWord(lengthArgument))
		add(a.pace().plus(a.growth()), a.limit())
		for _, s := range a.streams {
			if r := a.pointer[s]; r != nil {
				add(a.move(s), r)
			} else {
				add(a.move(s), word(s.id))
			}
		}
	}
	a.emit(x86.MOVQ(a.limit(), position))
	a.emit(x86.SUBQ(a.intWord(lengthArgument), position))
	a.emit(x86.DECQ(a.intWord(rowsArgument)))
	a.emit(x86.JG(operand.LabelRef("row")))
}

// memory returns the operand for an address. It holds until the next call.
func (a *assembler) memory(at address) operand.Mem {
	s := at.stream
	if s == nil {
		if a.inScratch != scalars {
			a.findArguments()
		}
		before := 8 * (len(a.streams) + len(a.ints))
		if at.size == 4 {
			before += 8 * len(a.doubles)
		}
		return operand.Mem{Base: scratch, Disp: before + at.size*at.offset}
	}
	m := operand.Mem{Base: a.pointer[s], Disp: (at.offset - s.lo) * s.size}
	if m.Base == nil {
		if a.inScratch != s {
			a.emit(x86.MOVQ(word(s.id), scratch))
		}
		m.Base, a.inScratch = scratch, s
	}
	if s.lanes {
		return m.Idx(position, 1)
	}
	return m
}
