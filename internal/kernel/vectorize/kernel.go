package main

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"io"
	"slices"
	"strings"
)

// kernel is a marked function with the loops of it that become assembly.
type kernel struct {
	decl     *ast.FuncDecl
	variants []variant
	loops    []vectorLoop
}

// vectorLoop is one variant of a loop. Those of the same loop follow each other.
type vectorLoop struct {
	stmt    ast.Stmt
	variant variant
	name    string  // of its assembly functions, less the target
	nests   []*nest // one for each target, all with the same arguments
}

func newKernel(s *source, decl *ast.FuncDecl, notes io.Writer) (*kernel, error) {
	if err := s.typeError(decl); err != nil {
		return nil, err
	}
	for n := range ast.Preorder(decl) {
		if id, ok := n.(*ast.Ident); ok && s.info.Defs[id] != nil && slices.Contains(reservedNames, id.Name) {
			return nil, s.errorAt(id.Pos(), "the generated code needs the name "+id.Name)
		}
	}
	variants, err := s.variants(decl)
	if err != nil {
		return nil, err
	}
	k := &kernel{decl: decl, variants: variants}
	if err := k.findLoops(s, decl.Body, notes); err != nil {
		return nil, err
	}
	if len(k.loops) == 0 {
		return nil, s.errorAt(decl.Pos(), decl.Name.Name+" has no loop to vectorize")
	}
	count, err := s.prefetchCount(decl)
	for _, l := range k.loops {
		for _, n := range l.nests {
			n.addPrefetches(count)
		}
	}
	return k, err
}

var reservedNames = []string{"simd", "unsafe", "len", "min", "max", "vecArgs", "vecLevel", "vecLane", "vecIndex", "vecSelf"}

// findLoops adds the loops in a block. Short loops of constant count are set-up, and stay in Go.
func (k *kernel) findLoops(s *source, block *ast.BlockStmt, notes io.Writer) (err error) {
	ast.Inspect(block, func(n ast.Node) bool {
		if err != nil || loopBody(n) == nil || s.isShortLoop(n) {
			return err == nil
		}
		err = k.addLoop(s, n.(ast.Stmt), notes)
		return false
	})
	return err
}

// addLoop takes a loop as an inner loop, or else as a loop over rows, or else
// leaves it in Go around the loops that it holds.
func (k *kernel) addLoop(s *source, loop ast.Stmt, notes io.Writer) error {
	loops, asInner := k.traceAll(s, loop, false)
	if asInner != nil {
		var asRows error
		if loops, asRows = k.traceAll(s, loop, true); asRows != nil {
			if !s.holdsLongLoop(loopBody(loop)) {
				return asInner
			}
			found := len(k.loops)
			if err := k.findLoops(s, loopBody(loop), notes); err != nil || len(k.loops) == found {
				return asRows
			}
			_, err := fmt.Fprintf(notes, "%v\n\t%v\n", s.errorAt(loop.Pos(), "note: this outer loop stays in Go"), asRows)
			return err
		}
	}
	k.loops = append(k.loops, loops...)
	return nil
}

// traceAll traces each variant of the kernel's next loop, for each target.
func (k *kernel) traceAll(s *source, loop ast.Stmt, overRows bool) ([]vectorLoop, error) {
	name := "vec_" + k.decl.Name.Name + "_"
	if len(k.loops) > 0 {
		name += fmt.Sprint(len(k.loops)/len(k.variants)+1, "_")
	}
	var loops []vectorLoop
	for _, v := range k.variants {
		l := vectorLoop{stmt: loop, variant: v, name: name + v.suffix()}
		for _, t := range targets {
			n, err := trace(s, loop, overRows, t, v)
			if err != nil {
				return nil, err
			}
			l.nests = append(l.nests, n)
		}
		loops = append(loops, l)
	}
	return loops, nil
}

// constantBound returns the bound of a loop, if it is a constant.
func (s *source) constantBound(loop ast.Node) (int64, bool) {
	var bound ast.Expr
	switch loop := loop.(type) {
	case *ast.RangeStmt:
		if array, ok := pointee(s.typeOf(loop.X)).(*types.Array); ok {
			return array.Len(), true
		}
		bound = loop.X
	case *ast.ForStmt:
		if test, ok := loop.Cond.(*ast.BinaryExpr); ok && (test.Op == token.LSS || test.Op == token.LEQ) {
			bound = test.Y
		}
	}
	if c := s.info.Types[bound].Value; c != nil {
		return constant.Int64Val(constant.ToInt(c))
	}
	return 0, false
}

func (s *source) isShortLoop(loop ast.Node) bool {
	n, ok := s.constantBound(loop)
	return ok && n <= maxUnrolledInRow && !s.holdsLongLoop(loopBody(loop))
}

func (s *source) holdsLongLoop(block *ast.BlockStmt) bool {
	for n := range ast.Preorder(block) {
		if _, constant := s.constantBound(n); loopBody(n) != nil && !constant {
			return true
		}
	}
	return false
}

// counted returns the names of the slices whose length the kernel ranges over or asks for.
func (k *kernel) counted(s *source) []string {
	var names []string
	for n := range ast.Preorder(k.decl.Body) {
		var x ast.Expr
		if r, ok := n.(*ast.RangeStmt); ok {
			x = r.X
		} else if call, ok := n.(*ast.CallExpr); ok && s.calleeName(call) == "len" {
			x = call.Args[0]
		}
		if _, ok := s.typeOf(x).Underlying().(*types.Slice); ok {
			text := s.textOf(x)
			place(&names, text[strings.LastIndex(text, ".")+1:])
		}
	}
	return names
}
