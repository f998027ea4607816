package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// edit replaces a stretch of source text.
type edit struct {
	from, to token.Pos
	text     string
}

func insert(at token.Pos, text string) edit { return edit{at, at, text} }

func (s *source) edited(from, to token.Pos, edits []edit) string {
	slices.SortStableFunc(edits, func(a, b edit) int { return int(a.from - b.from) })
	var text strings.Builder
	for _, e := range edits {
		text.WriteString(s.between(from, e.from) + e.text)
		from = e.to
	}
	return text.String() + s.between(from, to)
}

// wrapper returns the kernel as a method of vec: its own text, with each loop
// in the else branch of a test that the assembly can stand in for it.
func (k *kernel) wrapper(s *source) string {
	var edits []edit
	for variants := range slices.Chunk(k.loops, len(k.variants)) {
		loop, tests := variants[0].stmt, "if vecLevel := simd.Current(); "
		var reductions []*reduction
		for v, l := range variants {
			if v > 0 {
				tests += "if "
			}
			n := l.nests[0]
			tests += fmt.Sprintf("vecLevel != simd.Go &&\n%s {\n%s} else ",
				strings.Join(append(l.variant.conditions(), n.guards()...), " &&\n"), n.callText(l.name))
			reductions = append(reductions, n.reductions...)
		}
		edits = append(edits, insert(loop.Pos(), tests+"{\n"))
		edits = append(edits, reductionEdits(s, variants[0].nests[0].inner, reductions)...)
		edits = append(edits, insert(loop.End(), "\n}"))
	}
	return "func (vecSelf vectorized) " + s.edited(k.decl.Name.Pos(), k.decl.End(), edits)
}

// guards returns the conditions for running the assembly. Indexes are linear in
// both counters, so they are in range if they are at the corners.
func (n *nest) guards() []string {
	first, last := n.rowLengths()
	guards := slices.Clone(n.conditions)
	positive := func(x index) {
		if c, ok := x.constant(); !ok || c <= 0 {
			place(&guards, x.String()+" > 0")
		}
	}
	if n.rows != nil {
		positive(n.rows)
	}
	positive(first)
	positive(last)
	for _, s := range n.streams {
		if s.prefetched {
			continue
		}
		for row, start := range []index{s.first(), s.first().plus(s.step.mul(n.lastRow()))} {
			span := number(s.hi - s.lo + 1)
			if s.lanes {
				span = number(s.hi - s.lo).plus([]index{first, last}[row])
			}
			place(&guards, fmt.Sprintf("simd.Within(%s, %s, len(%s))", start, span, s.base))
		}
	}
	if len(guards) == 0 {
		return []string{"true"}
	}
	return guards
}

// first returns the index of the first element that the stream touches.
func (s *stream) first() index { return s.start.plus(number(s.lo)) }

// callText returns the statements that call the assembly and take its results.
func (n *nest) callText(name string) string {
	var pointers []string
	for _, s := range n.streams {
		if s.prefetched {
			pointers = append(pointers, n.prefetchText())
			continue
		}
		pointers = append(pointers, fmt.Sprintf("simd.Address(%s[:], %s)", s.base, s.first()))
	}
	var fields, values, text strings.Builder
	for _, f := range []struct {
		name, typ string
		list      []string
	}{{"p", "unsafe.Pointer", pointers}, {"n", "int", n.intArguments()}, {"d", "float64", n.doubles}, {"f", "float32", n.floats}} {
		if len(f.list) > 0 {
			fmt.Fprintf(&fields, "%s [%d]%s\n", f.name, len(f.list), f.typ)
		}
		for k, x := range f.list {
			fmt.Fprintf(&values, "vecArgs.%s[%d] = %s\n", f.name, k, x)
		}
	}
	fmt.Fprintf(&text, "var vecArgs struct {\n%s}\n%s", &fields, &values)
	fmt.Fprintf(&text, "if vecLevel == simd.AVX512 {\n%[1]sAVX512(%[2]s)\n} else {\n%[1]sAVX2(%[2]s)\n}\n", name, "(*byte)(unsafe.Pointer(&vecArgs))")
	for _, r := range n.results {
		fmt.Fprintf(&text, "%s = vecArgs.%s[%d]\n", r.variable.Name(), map[int]string{4: "f", 8: "d"}[r.at.size], r.at.offset)
	}
	return text.String()
}

// reductionEdits makes the Go loop reduce as the assembly does.
func reductionEdits(s *source, inner ast.Stmt, reductions []*reduction) []edit {
	var edits []edit
	var before, after []string
	var edited []*ast.AssignStmt
	for _, r := range reductions {
		name, typ := r.variable.Name(), r.variable.Type()
		if array, ok := typ.(*types.Array); ok && r.form == "sum" {
			place(&before, fmt.Sprintf("var vecSum_%s [%d]simd.Lanes[%s]\n", name, array.Len(), array.Elem()))
			place(&after, fmt.Sprintf("\nfor vecIndex := range %[1]s {\n%[1]s[vecIndex] += vecSum_%[1]s[vecIndex].Sum()\n}", name))
		} else if r.form == "sum" {
			place(&before, fmt.Sprintf("var vecSum_%s simd.Lanes[%s]\n", name, typ))
			place(&after, fmt.Sprintf("\n%[1]s += vecSum_%[1]s.Sum()", name))
		}
		for _, stmt := range r.statements {
			if slices.Contains(edited, stmt) {
				continue
			}
			if edited = append(edited, stmt); r.form == "sum" {
				edits = append(edits, insert(stmt.Pos(), "vecSum_"), insert(stmt.Lhs[0].End(), "[vecLane&7]"))
			} else {
				f := ast.Unparen(stmt.Rhs[0]).(*ast.CallExpr).Fun
				edits = append(edits, edit{f.Pos(), f.End(), r.form})
			}
		}
	}
	if before == nil {
		return edits
	}
	return append([]edit{
		insert(inner.Pos(), strings.Join(before, "")+"vecLane := -1\n"),
		insert(loopBody(inner).Lbrace+1, "\nvecLane++;"),
		insert(inner.End(), strings.Join(after, "")),
	}, edits...)
}
