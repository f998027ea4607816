package main

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
)

// nest is a loop, or a loop over rows around one, as a graph. A single loop is a nest of one row.
type nest struct {
	graph
	target target
	rows   index // passes of the outer loop; nil if there is none
	count  index // passes of the inner loop, linear in the row

	streams         []*stream
	floats, doubles []string // scalar arguments, as Go text
	conditions      []string // must hold for the assembly to do what the loop does
	results         []result

	inner      ast.Stmt
	reductions []*reduction
}

// result is a variable of the wrapper that the nest changes.
type result struct {
	variable types.Object
	at       address
}

func (n *nest) lastRow() index {
	if n.rows == nil {
		return number(0)
	}
	return n.rows.minus(number(1))
}

// rowLengths returns the passes of the inner loop in the first and the last row.
func (n *nest) rowLengths() (first, last index) {
	first, growth := n.count.split(rowCounter)
	return first, first.plus(growth.mul(n.lastRow()))
}

func (n *nest) longestRow() string {
	first, last := n.rowLengths()
	if first.String() == last.String() {
		return first.String()
	}
	return fmt.Sprintf("max(%s, %s)", first, last)
}

// tracer runs a nest on symbols.
type tracer struct {
	*source
	*nest
	state
	loop  ast.Stmt
	stage stage

	calls           []*ast.CallExpr // being inlined
	function        *types.Signature
	unrolling       int // loops being unrolled in this function
	branches        int // open at this point
	epoch, rowEpoch int // stores so far: all, and those outside the inner loop
	effects         int
	stores          map[address]*effect
	memories        []string // that simd.Previous has been given
}

// refusal carries an error up to trace.
type refusal struct{ error }

func (t *tracer) refuse(at ast.Node, format string, args ...any) {
	err := t.errorAt(at.Pos(), fmt.Sprintf(format, args...))
	if len(t.calls) > 0 {
		err = fmt.Errorf("%w\n\t%w", err, t.errorAt(t.calls[0].Pos(), "reached from this call"))
	}
	panic(refusal{err})
}

// trace turns a loop into a nest, with the loop as the inner one or as the one over rows.
func trace(s *source, loop ast.Stmt, overRows bool, target target, v variant) (n *nest, err error) {
	defer func() {
		if r := recover(); r != nil {
			refused, ok := r.(refusal)
			if !ok {
				panic(r)
			}
			n, err = nil, refused.error
		}
	}()
	t := &tracer{
		source: s, nest: &nest{graph: graph{signMasks: target == avx2}, target: target}, loop: loop, stage: beforeRow, stores: map[address]*effect{},
		state: state{vars: map[types.Object]value{}, pending: map[*effect]*node{}, left: never},
	}
	for _, c := range v {
		t.vars[c.parameter] = c.value
	}
	t.loadResults()
	if h := t.header(loop); overRows {
		t.rowLoop(h)
	} else {
		t.innerLoop(h)
	}
	for _, r := range t.results {
		x := t.vars[r.variable].(*node)
		t.append(&node{op: opStoreOne, args: [3]*node{x}, at: r.at, stage: max(x.stage, afterRow)})
	}
	t.checkDependences()
	return t.nest, nil
}

// loadResults gives each variable from outside that the nest assigns a cell, which carries it from row to row.
func (t *tracer) loadResults() {
	for _, id := range t.assignedOutside(t.loop) {
		v := t.info.Uses[id]
		if typ := v.Type(); floatSize(typ) == 0 || typ != typ.Underlying() || v.Parent() == v.Pkg().Scope() {
			t.refuse(id, "%s carries a value from one pass to the next; only a local maximum, minimum or sum may", id.Name)
		}
		if t.vars[v] == nil {
			cell := t.cell(id.Name, v.Type())
			t.results = append(t.results, result{v, cell})
			t.vars[v] = t.add(node{op: opBroadcast, at: cell, stage: beforeRow})
		}
	}
}

// assignedOutside returns the places in a loop's body that assign to a variable declared before that body.
func (t *tracer) assignedOutside(loop ast.Stmt) []*ast.Ident {
	var found []*ast.Ident
	body := loopBody(loop)
	var fresh ast.Node = body
	if _, ok := loop.(*ast.RangeStmt); ok {
		fresh = loop // each pass has its own counter and element
	}
	for n := range ast.Preorder(body) {
		for _, e := range assigned(n) {
			if id := t.rootVariable(e); id != nil && t.info.Uses[id] != nil && !contains(fresh, t.info.Uses[id].Pos()) {
				found = append(found, id)
			}
		}
	}
	return found
}

// assigned returns what a statement assigns to.
func assigned(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	}
	return nil
}

// rootVariable returns the variable that an assignment to e changes, or nil if it changes a slice's element.
func (t *tracer) rootVariable(e ast.Expr) *ast.Ident {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		return t.rootVariable(e.X)
	case *ast.IndexExpr:
		if _, ok := t.typeOf(e.X).Underlying().(*types.Array); ok {
			return t.rootVariable(e.X)
		}
	}
	return nil
}

// loopBody returns the body of a loop, and nil for any other node.
func loopBody(n ast.Node) *ast.BlockStmt {
	switch n := n.(type) {
	case *ast.ForStmt:
		return n.Body
	case *ast.RangeStmt:
		return n.Body
	}
	return nil
}

// header describes a counted loop.
type header struct {
	loop               ast.Stmt
	counter, element   ast.Expr // either may be nil
	first, step, count index
	over               value // what a range loop takes its elements from
	overType           types.Type
}

func (t *tracer) header(loop ast.Stmt) header {
	r, ok := loop.(*ast.RangeStmt)
	if !ok {
		return t.forHeader(loop.(*ast.ForStmt))
	}
	if r.Tok == token.ASSIGN {
		t.refuse(r, "the loop must declare its counter")
	}
	h := header{loop: r, counter: r.Key, element: r.Value, step: number(1), over: t.eval(r.X), overType: t.typeOf(r.X)}
	if h.count, ok = h.over.(index); !ok {
		h.count = t.length(r.X, h.over)
	}
	return h
}

func (t *tracer) forHeader(f *ast.ForStmt) header {
	const form = "write the loop as `for i := lo; i < hi; i++` or `for i := range n`"
	init, _ := f.Init.(*ast.AssignStmt)
	test, _ := f.Cond.(*ast.BinaryExpr)
	if init == nil || test == nil || init.Tok != token.DEFINE || len(init.Lhs) != 1 || t.textOf(test.X) != t.textOf(init.Lhs[0]) {
		t.refuse(f, form)
	}
	h := header{loop: f, counter: init.Lhs[0], first: t.integer(init.Rhs[0])}
	var stepped ast.Expr
	stride, up := number(1), false
	switch post := f.Post.(type) {
	case *ast.IncDecStmt:
		stepped, up = post.X, post.Tok == token.INC
	case *ast.AssignStmt:
		if post.Tok == token.ADD_ASSIGN || post.Tok == token.SUB_ASSIGN {
			stepped, up, stride = post.Lhs[0], post.Tok == token.ADD_ASSIGN, t.integer(post.Rhs[0])
		}
	}
	rising, falling := test.Op == token.LSS || test.Op == token.LEQ, test.Op == token.GTR || test.Op == token.GEQ
	if stepped == nil || t.textOf(stepped) != t.textOf(h.counter) || up && !rising || !up && !falling {
		t.refuse(f, form)
	}
	direction := number(map[bool]int{true: 1, false: -1}[up])
	span := t.integer(test.Y).minus(h.first).mul(direction)
	if test.Op == token.LEQ || test.Op == token.GEQ {
		span = span.plus(number(1))
	}
	h.step, h.count = stride.mul(direction), t.passes(f, span, stride)
	return h
}

// passes returns the number of strides that start within span.
func (t *tracer) passes(at ast.Node, span, stride index) index {
	n, ok := stride.constant()
	if ok && n == 1 {
		return span
	}
	if ok && n < 1 || !stride.invariant() {
		t.refuse(at, "the loop's stride must be positive and fixed")
	}
	if !ok {
		place(&t.conditions, stride.String()+" > 0")
	}
	return t.intOp(at, token.QUO, span.plus(stride).minus(number(1)), stride)
}

// pass traces the body of a loop for one value of the count from 0.
func (t *tracer) pass(h header, count index) {
	i := h.first.plus(h.step.mul(count))
	if h.counter != nil {
		t.assign(h.counter, i)
	}
	if h.element != nil {
		t.assign(h.element, t.element(h.element, h.over, h.overType, i))
	}
	t.block(loopBody(h.loop).List)
}

func (t *tracer) rowLoop(h header) {
	t.rows = h.count
	t.pass(h, symbol(rowCounter))
	if t.inner == nil {
		t.refuse(h.loop, "this loop has no inner loop")
	}
}

func (t *tracer) innerLoop(h header) {
	if t.inner != nil || t.branches > 0 || t.unrolling > 0 {
		t.refuse(h.loop, "a row can hold one inner loop, outside any condition")
	}
	if n, ok := h.step.constant(); !ok || n != 1 {
		t.refuse(h.loop, "the inner loop must count up by one")
	}
	if _, growth := h.count.split(rowCounter); !growth.invariant() {
		t.refuse(h.loop, "the inner loop's bounds must be linear in the outer loop's counter")
	}
	t.inner, t.count, t.stage = h.loop, h.count, perLane
	t.startReductions()
	t.pass(h, symbol(laneCounter))
	t.left = never // continue has done its work
	t.flush()
	t.stage = afterRow
	t.finishReductions()
}

// Loops of constant count are unrolled up to these counts. Around the inner
// loop, a longer one is taken for the inner loop itself.
const (
	maxUnrolled      = 64
	maxUnrolledInRow = 7
)

// nestedLoop traces a loop inside the nest.
func (t *tracer) nestedLoop(loop ast.Stmt) {
	h := t.header(loop)
	n, constant := h.count.constant()
	if t.stage != perLane && (!constant || n > maxUnrolledInRow) {
		t.innerLoop(h)
		return
	}
	if !constant || n > maxUnrolled {
		t.refuse(loop, "a loop inside the inner loop needs a constant count of at most %d", maxUnrolled)
	}
	for _, id := range t.assignedOutside(loop) {
		if kind(t.typeOf(id)) == types.Int && mentions(t.info, loop, t.info.Uses[id]) {
			t.refuse(id, "%s controls the loop that changes it", id.Name)
		}
	}
	t.unrolling++
	t.repeat(loop, n, func(k int) { t.pass(h, number(k)) })
	t.unrolling--
}

// mentions reports whether the header of a loop names v.
func mentions(info *types.Info, loop ast.Stmt, v types.Object) bool {
	for n := range ast.Preorder(loop) {
		if id, ok := n.(*ast.Ident); ok && id.Pos() < loopBody(loop).Pos() && info.ObjectOf(id) == v {
			return true
		}
	}
	return false
}
