package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"
)

// previous traces simd.Previous(&last, x), which is x moved up by one lane.
func (t *tracer) previous(e *ast.CallExpr) value {
	var last *ast.Ident
	element := number(0)
	if u, ok := e.Args[0].(*ast.UnaryExpr); ok && u.Op == token.AND {
		last = t.rootVariable(u.X)
		if at, indexed := u.X.(*ast.IndexExpr); indexed && at.X == last {
			element = t.integer(at.Index)
		} else if u.X != last {
			last = nil
		}
	}
	if last == nil || !t.isPrivateMemory(last) {
		t.refuse(e, "simd.Previous needs the address of a variable that is declared without a value, before the loop, and used nowhere else")
	}
	if t.stage != perLane || t.rows != nil || t.branches+len(t.calls) > 0 {
		t.refuse(e, "simd.Previous must stand in the body of a single loop, outside any condition or helper")
	}
	memory, count := fmt.Sprint(last.Pos(), element), len(t.memories)
	if _, constant := element.constant(); !constant || place(&t.memories, memory) < count {
		t.refuse(e, "each pass of an unrolled loop must give simd.Previous its own element of an array")
	}
	return t.append(&node{op: opPrevious, args: [3]*node{t.vector(e.Args[1])}, acc: &accumulator{start: t.float(0)}, stage: perLane})
}

// isPrivateMemory reports whether id is the only use of a variable that is 0 when the loop begins.
func (t *tracer) isPrivateMemory(id *ast.Ident) bool {
	v := t.info.Uses[id]
	for other, object := range t.info.Uses {
		if object == v && other != id {
			return false
		}
	}
	for _, kernel := range t.kernels {
		if declaresZero(t.info, kernel.Body.List, v, t.loop) {
			return true
		}
	}
	return false
}

// declaresZero reports whether the list declares v without a value, and then holds the loop.
func declaresZero(info *types.Info, list []ast.Stmt, v types.Object, loop ast.Stmt) bool {
	var declared bool
	for _, s := range list {
		if s == loop {
			return declared
		}
		if d, ok := s.(*ast.DeclStmt); ok {
			for _, spec := range d.Decl.(*ast.GenDecl).Specs {
				if names, ok := spec.(*ast.ValueSpec); ok && names.Values == nil {
					for _, name := range names.Names {
						declared = declared || info.Defs[name] == v
					}
				}
			}
		}
	}
	return false
}

// shiftIn joins the accumulator's last lane to the front of n's operand, which then becomes the accumulator.
func (b *allocator) shiftIn(n *node) {
	x, r := b.inRegister(n.args[0]), b.take(n)
	h := b.accumulators[n.acc]
	var last operand.Op = h.register
	if h.register == nil {
		last = b.slot(h.slot)
	}
	if b.target == avx512 {
		b.emit(x86.VALIGND(operand.U8(15), last, x, r))
	} else {
		b.emit(x86.VPERM2F128(operand.U8(0x03), last, x, r)) // the upper half of last, and the lower of x
		b.emit(x86.VPALIGNR(operand.U8(12), r, x, r))
	}
	b.move(x, last)
	b.consume(n)
}
