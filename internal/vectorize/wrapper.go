package main

import (
	"fmt"
	"go/ast"
	"go/token"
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
	for _, l := range k.loops {
		n := l.nests[0]
		edits = append(edits, insert(l.stmt.Pos(), fmt.Sprintf(
			"if vecLevel := simd.Current(); vecLevel != simd.Go &&\n%s {\n%s} else {\n",
			strings.Join(n.guards(), " &&\n"), n.callText(l.name))))
		edits = append(edits, n.reductionEdits(s)...)
		edits = append(edits, insert(l.stmt.End(), "\n}"))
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
func (n *nest) reductionEdits(s *source) []edit {
	var edits []edit
	var before, after string
	for _, r := range n.reductions {
		name := r.variable.Name()
		if r.form == "sum" {
			before += fmt.Sprintf("var vecSum_%s simd.Lanes[%s]\n", name, r.variable.Type())
			after += fmt.Sprintf("\n%[1]s += vecSum_%[1]s.Sum()", name)
		}
		for _, stmt := range r.statements {
			if r.form == "sum" {
				edits = append(edits, edit{stmt.Pos(), stmt.Lhs[0].End(), fmt.Sprintf("vecSum_%s[vecLane&7]", name)})
			} else {
				f := ast.Unparen(stmt.Rhs[0]).(*ast.CallExpr).Fun
				edits = append(edits, edit{f.Pos(), f.End(), r.form})
			}
		}
	}
	if before == "" {
		return edits
	}
	return append([]edit{
		insert(n.inner.Pos(), before+"vecLane := -1\n"),
		insert(loopBody(n.inner).Lbrace+1, "\nvecLane++;"),
		insert(n.inner.End(), after),
	}, edits...)
}
