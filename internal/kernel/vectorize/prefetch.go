package main

import (
	"fmt"
	"go/ast"
	"strconv"
	"strings"

	"github.com/mmcloughlin/avo/x86"
)

// prefetchDirective, followed by a number, makes a kernel fetch that many streams
// from its receiver's simd.Lookahead as it goes.
const prefetchDirective = "//tradewind:prefetch "

const (
	maxPrefetched = 8
	lineBytes     = 64
)

// prefetchCount returns the number in a kernel's directive, or 0 if it has none.
func (s *source) prefetchCount(decl *ast.FuncDecl) (int, error) {
	for _, c := range decl.Doc.List {
		if text, found := strings.CutPrefix(c.Text, prefetchDirective); found {
			n, err := strconv.Atoi(text)
			if err != nil || n < 1 || n > maxPrefetched {
				return 0, s.errorAt(c.Pos(), fmt.Sprintf("the number of streams to prefetch must be from 1 to %d", maxPrefetched))
			}
			return n, nil
		}
	}
	return 0, nil
}

// addPrefetches gives the nest streams that it touches only by prefetching. Their rows lie end to end.
func (n *nest) addPrefetches(count int) {
	length, _ := n.rowLengths()
	for range count {
		s := &stream{id: len(n.streams), size: 4, lanes: true, prefetched: true}
		if n.rows != nil {
			s.step = length
		}
		n.streams = append(n.streams, s)
	}
}

// prefetchText returns the Go expression for a prefetched stream's pointer.
func (n *nest) prefetchText() string {
	length, _ := n.rowLengths()
	return fmt.Sprintf("vecSelf.ahead.Take(%s, vecArgs.p[0])", length.mul(n.lastRow().plus(number(1))))
}

// prefetch fetches the lines that go with a pass over width elements.
func (a *assembler) prefetch(width int) {
	a.inScratch = nil
	for _, s := range a.streams {
		for offset := 0; s.prefetched && offset < width; offset += lineBytes / s.size {
			a.emit(x86.PREFETCHT1(a.memory(address{s, offset, s.size})))
		}
	}
	a.inScratch = nil
}
