package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"slices"
	"strings"
)

const carried = "%[1]s carries a value from one pass to the next; that is possible only as " +
	"%[1]s = simd.Max(%[1]s, x), %[1]s = simd.Min(%[1]s, x), %[1]s += x or %[1]s += float64(x), with no other use in the loop"

// reduction is a variable that the inner loop sums into, or keeps an extreme in.
//
// A sum has eight lanes at every level, as simd.Lanes has. An extreme
// follows the builtins min and max, for which order does not matter.
type reduction struct {
	variable   types.Object
	element    int    // of the variable if that is an array of sums, or else -1
	size       int    // bytes
	form       string // "sum", "min" or "max"
	before     *node  // the variable's value at the start of the loop
	neutral    *node  // the term that changes nothing
	terms      []*node
	statements []*ast.AssignStmt
}

func (t *tracer) startReductions() {
	for _, id := range t.assignedOutside(t.inner) {
		v := t.info.Uses[id]
		if slices.ContainsFunc(t.reductions, func(r *reduction) bool { return r.variable == v }) {
			continue
		}
		start := func(element int, x value, typ types.Type) *reduction {
			before, ok := x.(*node)
			if !ok || floatSize(typ) == 0 || len(t.calls) > 0 {
				t.refuse(id, carried, id.Name)
			}
			r := &reduction{variable: v, element: element, size: floatSize(typ), before: before}
			t.reductions = append(t.reductions, r)
			return r
		}
		whole := t.vars[v]
		if array, ok := v.Type().(*types.Array); ok {
			for k, x := range whole.(aggregate) {
				start(k, x, array.Elem())
			}
		} else {
			start(-1, whole, v.Type())
		}
		t.vars[v] = t.reductions[len(t.reductions)-1] // which bars any other use
	}
}

// reductionAt returns the reduction that an assignment to e would change, or nil.
func (t *tracer) reductionAt(e ast.Expr) *reduction {
	at, indexed := e.(*ast.IndexExpr)
	if indexed {
		e = at.X
	}
	id, _ := e.(*ast.Ident)
	r, _ := t.vars[t.info.ObjectOf(id)].(*reduction)
	if r == nil || !indexed {
		return r
	}
	k, constant := t.integer(at.Index).constant()
	found := slices.IndexFunc(t.reductions, func(other *reduction) bool { return other.variable == r.variable && other.element == k })
	if !constant || found < 0 {
		t.refuse(at, "an index into an array of sums must be a constant within it")
	}
	return t.reductions[found]
}

// reduce traces an assignment to r's variable.
func (t *tracer) reduce(r *reduction, s *ast.AssignStmt) {
	form, operand := t.reductionForm(r, s)
	if form == "" || r.form != "" && r.form != form {
		t.refuse(s, carried, r.variable.Name())
	}
	r.form, r.neutral = form, t.float(0)
	if sign, extreme := map[string]int{"min": 1, "max": -1}[form]; extreme {
		r.neutral = t.float(float32(math.Inf(sign)))
	}
	x := t.vector(operand)
	if s.Tok == token.SUB_ASSIGN {
		x = t.negate(x)
	}
	if !slices.Contains(r.statements, s) {
		r.statements = append(r.statements, s)
	}
	t.effects++
	t.pending[&effect{number: t.effects, reduction: r}] = x
	t.flush()
}

// reductionForm returns the form of s and its float32 operand, or "" if s is no reduction.
func (t *tracer) reductionForm(r *reduction, s *ast.AssignStmt) (form string, operand ast.Expr) {
	v := r.variable
	right := ast.Unparen(s.Rhs[0])
	if s.Tok == token.ADD_ASSIGN || s.Tok == token.SUB_ASSIGN {
		if t.isWidened(right) {
			return "sum", firstArgument(right)
		}
		if r.size == 4 {
			return "sum", right
		}
	}
	form = strings.ToLower(strings.TrimPrefix(t.calleeName(right), simdPath+"."))
	if s.Tok != token.ASSIGN || form != "min" && form != "max" || kind(v.Type()) != types.Float32 {
		return "", nil
	}
	args := right.(*ast.CallExpr).Args
	for k, a := range args {
		if id, ok := a.(*ast.Ident); ok && t.info.Uses[id] == v && len(args) == 2 {
			return form, args[1-k]
		}
	}
	return "", nil
}

func (t *tracer) finishReductions() {
	for _, r := range t.reductions {
		x := t.outcome(r)
		if r.element < 0 {
			t.vars[r.variable] = x
			continue
		}
		earlier, _ := t.vars[r.variable].(aggregate)
		t.vars[r.variable] = append(earlier, x)
	}
}

// outcome returns the value that the inner loop leaves in r's variable.
func (t *tracer) outcome(r *reduction) *node {
	switch {
	case r.form == "": // its statements are in a branch that is never taken
		return r.before
	case r.isNarrow():
		return t.binary(opAdd, r.before, t.narrowTotal(r))
	case r.form == "sum":
		return t.binary(opAdd64, r.before, t.total(r))
	}
	before, acc := r.before, &accumulator{lasting: t.onlyInnerLoopUses(r.variable)}
	if acc.lasting {
		before = t.add(node{op: opBroadcast, at: before.at, stage: afterCall})
	}
	if r.form == "min" {
		return t.least(before, t.fold(r, acc, t.least))
	}
	return t.greatest(before, t.highest(r, acc))
}

// onlyInnerLoopUses reports whether v is from outside the nest, and no row needs its value.
func (t *tracer) onlyInnerLoopUses(v types.Object) bool {
	for n := range ast.Preorder(t.loop) {
		if id, ok := n.(*ast.Ident); ok && t.info.ObjectOf(id) == v && !contains(t.inner, id.Pos()) {
			return false
		}
	}
	return true
}

// inRange returns x with the lanes past the end of the row made neutral.
func (t *tracer) inRange(r *reduction, x *node) *node {
	return t.choose(t.add(node{op: opTail, stage: perLane, mask: true}), x, r.neutral)
}

// update traces acc = combine(acc, x).
func (t *tracer) update(acc *accumulator, x *node, combine func(a, b *node) *node) {
	old := t.append(&node{op: opGet, acc: acc, stage: perLane})
	t.append(&node{op: opSet, args: [3]*node{combine(old, x)}, acc: acc, stage: perLane})
}

func (t *tracer) final(acc *accumulator) *node {
	if acc.lasting {
		return t.add(node{op: opGet, acc: acc, stage: afterCall})
	}
	return t.add(node{op: opGet, acc: acc, stage: afterRow})
}

// across combines the lanes of x, which are size bytes wide, within each group of so many bytes,
// and leaves the result in all the group's lanes.
func (t *tracer) across(x *node, size, group int, combine func(a, b *node) *node) *node {
	for distance := group / 2; distance >= size; distance /= 2 {
		x = combine(x, t.unary(opSwap, x, distance))
	}
	return x
}

// fold combines all of r's terms, in any order.
func (t *tracer) fold(r *reduction, acc *accumulator, combine func(a, b *node) *node) *node {
	acc.start = r.neutral
	x := r.terms[0]
	for _, term := range r.terms[1:] {
		x = combine(x, term)
	}
	t.update(acc, t.inRange(r, x), combine)
	return t.across(t.final(acc), 4, t.target.bytes, combine)
}

func (t *tracer) highest(r *reduction, acc *accumulator) *node {
	if !slices.ContainsFunc(r.terms, func(x *node) bool { return x.op != opAnd || x.args[1] != t.bits(1<<31-1) }) {
		// Absolute values are in the order of their bits, with NaN above all.
		return t.fold(r, acc, func(a, b *node) *node { return t.binary(opMaxInt, a, b) })
	}
	negated := &reduction{neutral: t.negate(r.neutral)} // max(a, b) = -min(-a, -b)
	for _, x := range r.terms {
		negated.terms = append(negated.terms, t.negate(x))
	}
	return t.negate(t.fold(negated, acc, t.least))
}

// isNarrow reports whether r is a sum in float32.
func (r *reduction) isNarrow() bool { return r.form == "sum" && r.size == 4 }

// narrowTotal sums in float32. AVX-512 adds its upper eight lanes to the lower eight.
func (t *tracer) narrowTotal(r *reduction) *node {
	add := func(a, b *node) *node { return t.binary(opAdd, a, b) }
	acc := &accumulator{start: r.neutral}
	for _, x := range r.terms {
		t.update(acc, t.inRange(r, x), add)
	}
	if t.target == avx2 {
		return t.across(t.final(acc), 4, t.target.bytes, add)
	}
	for _, x := range r.terms {
		t.update(acc, t.unary(opUpperHalf, t.inRange(r, x), 0), add)
	}
	return t.unary(opSpread, t.across(t.final(acc), 4, avx2.bytes, add), 0)
}

func (t *tracer) total(r *reduction) *node {
	add := func(a, b *node) *node { return t.binary(opAdd64, a, b) }
	lower := &accumulator{start: r.neutral}
	upper := lower // AVX-512 holds all eight lanes in one register
	if t.target == avx2 {
		upper = &accumulator{start: r.neutral}
	}
	for _, x := range r.terms {
		t.update(lower, t.unary(opWiden, t.inRange(r, x), 0), add)
	}
	for _, x := range r.terms {
		t.update(upper, t.unary(opWiden, t.unary(opUpperHalf, t.inRange(r, x), 0), 0), add)
	}
	if upper == lower {
		return t.across(t.final(lower), 8, t.target.bytes, add)
	}
	return t.across(add(t.final(lower), t.final(upper)), 8, t.target.bytes, add)
}
