package main

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
)

func (s *source) typeOf(e ast.Expr) types.Type {
	if typ := s.info.TypeOf(e); typ != nil {
		return typ
	}
	return types.Typ[types.Invalid]
}

func (t *tracer) eval(e ast.Expr) value {
	if c := t.info.Types[e]; c.Value != nil {
		return t.constant(e, c.Value, c.Type)
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return t.eval(e.X)
	case *ast.Ident:
		return t.variable(e)
	case *ast.SelectorExpr:
		if s := t.info.Selections[e]; s != nil && s.Kind() == types.FieldVal {
			return t.field(e.X, s.Index())
		}
	case *ast.IndexExpr:
		return t.element(e, t.eval(e.X), t.typeOf(e.X), t.integer(e.Index))
	case *ast.SliceExpr:
		return t.reslice(e)
	case *ast.CompositeLit:
		return t.literal(e)
	case *ast.UnaryExpr:
		return t.unaryExpr(e)
	case *ast.BinaryExpr:
		return t.operation(e, e.Op, e.X, e.Y)
	case *ast.CallExpr:
		return t.call(e)
	}
	t.refuse(e, "a loop cannot evaluate %s", types.ExprString(e))
	return nil
}

// evalAll evaluates a list, or the results of the one call that it holds.
func (t *tracer) evalAll(list []ast.Expr) aggregate {
	var values aggregate
	for _, e := range list {
		if _, several := t.typeOf(e).(*types.Tuple); several {
			return t.eval(e).(aggregate)
		}
		values = append(values, t.eval(e))
	}
	return values
}

func (t *tracer) vector(e ast.Expr) *node {
	n, ok := t.eval(e).(*node)
	if !ok {
		t.refuse(e, "%s is not a float32", types.ExprString(e))
	}
	return n
}

func (t *tracer) integer(e ast.Expr) index {
	i, ok := t.eval(e).(index)
	if !ok {
		t.refuse(e, "%s is not an int; an index or count cannot come from the data", types.ExprString(e))
	}
	return i
}

func (t *tracer) one(like ast.Expr) value {
	return t.constant(like, constant.MakeInt64(1), t.typeOf(like))
}

func (t *tracer) variable(id *ast.Ident) value {
	v, ok := t.info.Uses[id].(*types.Var)
	if !ok || v.Pkg() != t.pkg && t.vars[v] == nil {
		t.refuse(id, "%s is not a constant or a variable of the kernel's package", id.Name)
	}
	switch x := t.vars[v].(type) {
	case nil:
		if contains(t.loop, v.Pos()) {
			t.refuse(id, "the loop's bound and stride cannot depend on %s", id.Name)
		}
		if _, seen := t.pkg.Scope().Innermost(t.loop.Pos()).LookupParent(id.Name, t.loop.Pos()); seen != v {
			t.refuse(id, "a variable of the kernel hides this %s; rename one of them", id.Name)
		}
		return t.fromWrapper(id, id.Name, v.Type())
	case *reduction:
		t.refuse(id, carried, id.Name)
	default:
		return x
	}
	return nil
}

// field follows a path of field numbers from e.
func (t *tracer) field(e ast.Expr, path []int) value {
	v, typ := t.eval(e), t.typeOf(e)
	for _, k := range path {
		v, typ = t.part(e, v, typ, k)
	}
	return v
}

// element returns v[i].
func (t *tracer) element(at ast.Node, v value, typ types.Type, i index) value {
	if s, ok := v.(slice); ok {
		return t.load(t.locate(at, s, i))
	}
	list, ok := pointee(typ).(interface{ Elem() types.Type })
	if _, isMap := list.(*types.Map); !ok || isMap {
		t.refuse(at, "a loop cannot index a %s", typ)
	}
	text, isOutside := v.(outside)
	k, isConstant := i.constant()
	switch size := floatSize(list.Elem()); {
	case isOutside && i.invariant():
		return t.fromWrapper(at, fmt.Sprintf("%s[%s]", text, i), list.Elem())
	case isOutside && size > 0:
		return t.load(t.locate(at, slice{base: string(text), size: size}, i))
	case isOutside:
		t.refuse(at, "an index into a %s cannot depend on the loop's counter", typ)
	case !isConstant:
		t.refuse(at, "an index into a local array must be a constant or the counter of a loop of constant count")
	}
	x, _ := t.part(at, v, typ, k)
	return x
}

func (t *tracer) length(e ast.Expr, v value) index {
	if s, ok := v.(slice); ok {
		return s.length
	}
	switch typ := pointee(t.typeOf(e)).(type) {
	case *types.Array:
		return number(int(typ.Len()))
	case *types.Slice:
		return symbol(fmt.Sprintf("len(%s)", v))
	}
	t.refuse(e, "%s is not a slice, an array or an int", types.ExprString(e))
	return nil
}

func (t *tracer) reslice(e *ast.SliceExpr) value {
	s, ok := t.eval(e.X).(slice)
	if !ok {
		t.refuse(e, "a loop can slice only a slice of floats")
	}
	low := number(0)
	if e.Low != nil {
		low = t.integer(e.Low)
	}
	if e.High != nil {
		s.length = t.integer(e.High)
	}
	s.offset, s.length = s.offset.plus(low), s.length.minus(low)
	return s
}

func (t *tracer) literal(e *ast.CompositeLit) value {
	typ := t.typeOf(e)
	v, ok := t.zero(e, typ).(aggregate)
	if !ok {
		t.refuse(e, "a loop cannot make a %s; use an array", typ)
	}
	k := 0
	for _, x := range e.Elts {
		if pair, ok := x.(*ast.KeyValueExpr); ok {
			k, x = t.keyPosition(typ, pair.Key), pair.Value
		}
		v[k] = t.eval(x)
		k++
	}
	return v
}

func (t *tracer) keyPosition(typ types.Type, key ast.Expr) int {
	if s, ok := typ.Underlying().(*types.Struct); ok {
		_, path, _ := types.LookupFieldOrMethod(s, false, t.info.Uses[key.(*ast.Ident)].Pkg(), t.textOf(key))
		return path[0]
	}
	k, _ := constant.Int64Val(constant.ToInt(t.info.Types[key].Value))
	return int(k)
}

func (t *tracer) unaryExpr(e *ast.UnaryExpr) value {
	typ := t.typeOf(e.X)
	switch {
	case e.Op == token.ADD:
		return t.eval(e.X)
	case e.Op == token.NOT:
		return t.not(t.vector(e.X))
	case e.Op == token.SUB && kind(typ) == types.Float32:
		return t.negate(t.vector(e.X))
	case e.Op == token.SUB && kind(typ) == types.Float64:
		return t.binary(opXor, t.vector(e.X), t.bits64(1<<63))
	case e.Op == token.SUB:
		return t.arithmetic(e, token.SUB, typ, t.zero(e, typ), t.eval(e.X))
	case e.Op == token.AND:
		// Nothing can assign through a pointer, or change what the wrapper holds.
		if text, ok := t.eval(e.X).(outside); ok {
			return text
		}
	}
	t.refuse(e, "a loop cannot apply %s to %s", e.Op, types.ExprString(e.X))
	return nil
}

// operation returns x o y.
func (t *tracer) operation(at ast.Node, o token.Token, x, y ast.Expr) value {
	a, typ := t.eval(x), t.typeOf(x)
	switch o {
	case token.LAND, token.LOR:
		// The right side counts only in some lanes, if it has effects.
		var b *node
		m, right := a.(*node), func() { b = t.vector(y) }
		if o == token.LOR {
			t.branch(at, m, func() { b = never }, right)
			return t.or(m, b)
		}
		t.branch(at, t.not(m), func() { b = always }, right)
		return t.and(m, b)
	case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
		return t.comparison(at, o, typ, a, t.eval(y))
	case token.SHL, token.SHR:
		return t.shift(at, o, typ, a, y)
	}
	return t.arithmetic(at, o, typ, a, t.eval(y))
}

var (
	bitOps = map[token.Token]op{
		token.ADD: opAddInt, token.SUB: opSubInt, token.MUL: opMulInt, token.AND: opAnd, token.OR: opOr, token.XOR: opXor,
	}
	arithmeticOps = map[types.BasicKind]map[token.Token]op{
		types.Float32: {token.ADD: opAdd, token.SUB: opSub, token.MUL: opMul, token.QUO: opDiv},
		types.Float64: {token.ADD: opAdd64, token.SUB: opSub64, token.MUL: opMul64, token.QUO: opDiv64},
		types.Int32:   bitOps,
		types.Uint32:  bitOps,
	}
)

func (t *tracer) arithmetic(at ast.Node, o token.Token, typ types.Type, a, b value) value {
	if kind(typ) == types.Int {
		return t.intOp(at, o, a.(index), b.(index))
	}
	vectorOp, ok := arithmeticOps[kind(typ)][o]
	if !ok {
		t.refuse(at, "a loop cannot apply %s to a %s", o, typ)
	}
	return t.binary(vectorOp, a.(*node), b.(*node))
}

func (t *tracer) intOp(at ast.Node, o token.Token, a, b index) index {
	x, xKnown := a.constant()
	y, yKnown := b.constant()
	switch {
	case o == token.ADD:
		return a.plus(b)
	case o == token.SUB:
		return a.minus(b)
	case o == token.MUL:
		return a.mul(b)
	case yKnown && (y == 0 && (o == token.QUO || o == token.REM) || y < 0 && (o == token.SHL || o == token.SHR)):
		t.refuse(at, "%s %d is undefined", o, y)
	case o == token.SHL && yKnown:
		return a.mul(number(1 << y))
	case xKnown && yKnown && o == token.SHR:
		return number(x >> y)
	case xKnown && yKnown:
		if o == token.QUO {
			o = token.QUO_ASSIGN // go/constant's name for integer division
		}
		n, _ := constant.Int64Val(constant.BinaryOp(constant.MakeInt64(int64(x)), o, constant.MakeInt64(int64(y))))
		return number(int(n))
	case !a.invariant() || !b.invariant():
		t.refuse(at, "%s cannot be applied to a loop's counter", o)
	}
	return symbol(fmt.Sprintf("int((%s)%s(%s))", a, o, b))
}

func (t *tracer) shift(at ast.Node, o token.Token, typ types.Type, a value, by ast.Expr) value {
	var count index
	if c := t.info.Types[by].Value; c != nil {
		count = t.constant(by, c, types.Typ[types.Int]).(index)
	} else {
		count = t.integer(by)
	}
	if i, ok := a.(index); ok {
		return t.intOp(at, o, i, count)
	}
	n, ok := count.constant()
	if !ok || n < 0 || n > 31 {
		t.refuse(at, "a shift needs a constant count from 0 to 31")
	}
	switch {
	case o == token.SHL:
		return t.unary(opShiftLeft, a.(*node), n)
	case kind(typ) == types.Int32:
		return t.unary(opShiftSigned, a.(*node), n)
	}
	return t.unary(opShiftRight, a.(*node), n)
}

func (t *tracer) comparison(at ast.Node, o token.Token, typ types.Type, a, b value) *node {
	switch kind(typ) {
	case types.Float32:
		if o == token.GTR || o == token.GEQ {
			a, b = b, a
		}
		return t.compare(map[token.Token]uint64{
			token.EQL: equal, token.NEQ: notEqual, token.LSS: less, token.GTR: less, token.LEQ: lessEqual, token.GEQ: lessEqual,
		}[o], a.(*node), b.(*node))
	case types.Bool:
		m := b.(*node)
		if o == token.NEQ {
			m = t.not(m)
		}
		return t.choose(a.(*node), m, t.not(m))
	case types.Int:
		difference := a.(index).minus(b.(index))
		if n, ok := difference.constant(); ok {
			return truth(constant.Compare(constant.MakeInt64(int64(n)), o, constant.MakeInt64(0)))
		}
		if !difference.invariant() {
			t.refuse(at, "a condition cannot depend on a loop's counter; split the loop")
		}
		return t.condition(fmt.Sprintf("%s %s 0", difference, o))
	}
	t.refuse(at, "a loop cannot compare values of type %s", typ)
	return nil
}
