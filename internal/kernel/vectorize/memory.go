package main

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"
)

// stream is a pointer that the assembly gets: to base[start + step*row]. All
// elements at a constant distance from that one are reached through it.
type stream struct {
	id          int
	base        string
	start, step index
	size        int  // bytes an element
	lanes       bool // the inner loop runs along it
	lo, hi      int  // the least and greatest constant offset
	uses        map[int]use
	prefetched  bool // it is neither read nor written, and has no base
}

// use records how the inner loop uses one offset of a stream.
type use struct {
	at      ast.Node
	written bool
}

// address is an element of a stream or, with no stream, a scalar argument.
type address struct {
	stream *stream
	offset int // in elements
	size   int // bytes an element
}

// cell returns the scalar argument that the wrapper sets to a Go expression.
func (t *tracer) cell(text string, typ types.Type) address {
	list, name := &t.floats, "float32"
	if floatSize(typ) == 8 {
		list, name = &t.doubles, "float64"
	}
	return address{offset: place(list, converted(name, text, typ)), size: floatSize(typ)}
}

// place returns the position of text in the list, at whose end it is put if missing.
func place(list *[]string, text string) int {
	if !slices.Contains(*list, text) {
		*list = append(*list, text)
	}
	return slices.Index(*list, text)
}

// locate returns the address of s[i].
func (t *tracer) locate(at ast.Node, s slice, i index) address {
	rest, stride := s.offset.plus(i).split(laneCounter)
	n, ok := stride.constant()
	if !ok || n != 0 && n != 1 {
		t.refuse(at, "an index must rise by one with each pass of the inner loop, or not change")
	}
	if n == 1 && s.size != 4 {
		t.refuse(at, "the inner loop can run along float32 slices only")
	}
	start, step := rest.split(rowCounter)
	if !step.invariant() {
		t.refuse(at, "an index must be linear in the outer loop's counter")
	}
	offset := start[""]
	delete(start, "")
	k := slices.IndexFunc(t.streams, func(old *stream) bool {
		return old.base == s.base && old.lanes == (n == 1) && maps.Equal(old.start, start) && maps.Equal(old.step, step)
	})
	if k < 0 {
		k = len(t.streams)
		t.streams = append(t.streams, &stream{
			id: k, base: s.base, start: start, step: step, size: s.size, lanes: n == 1,
			lo: offset, hi: offset, uses: map[int]use{},
		})
	}
	st := t.streams[k]
	st.lo, st.hi = min(st.lo, offset), max(st.hi, offset)
	if _, seen := st.uses[offset]; !seen && t.stage == perLane {
		st.uses[offset] = use{at: at}
	}
	return address{st, offset, s.size}
}

// effect is a store, or a term of a reduction, that waits for the branches
// around it to join. Effects take place in the order of their numbers.
type effect struct {
	number    int
	at        address
	reduction *reduction
}

// load returns the element at a, as the path being traced has left it.
func (t *tracer) load(a address) *node {
	t.requireDistinct(a)
	for e, x := range t.pending {
		if e.at == a {
			return x
		}
	}
	return t.loadStored(a)
}

// requireDistinct guards an access that overtakes pending stores, or shares
// their turn: it is right only if the caller has not passed one slice for both.
func (t *tracer) requireDistinct(a address) {
	for _, e := range inOrder(t.pending) {
		if s := e.at.stream; s != nil && s.base != a.stream.base && s.size == a.size {
			first, second := min(s.base, a.stream.base), max(s.base, a.stream.base)
			if e.at.offset == a.offset && maps.Equal(s.start, a.stream.start) {
				place(&t.conditions, fmt.Sprintf("simd.Address(%s[:], 0) != simd.Address(%s[:], 0)", first, second))
			}
		}
	}
}

func (t *tracer) loadStored(a address) *node {
	if a.stream.lanes {
		return t.add(node{op: opLoad, at: a, epoch: t.epoch, stage: perLane})
	}
	if t.stage == afterRow {
		return t.add(node{op: opBroadcast, at: a, epoch: t.epoch, stage: afterRow})
	}
	return t.add(node{op: opBroadcast, at: a, epoch: t.rowEpoch, stage: beforeRow})
}

func (t *tracer) store(at ast.Node, a address, x *node) {
	if t.stage == perLane {
		if !a.stream.lanes {
			t.refuse(at, "every pass of the inner loop writes this same element")
		}
		a.stream.uses[a.offset] = use{at: at, written: true}
	} else if t.branches > 0 {
		t.refuse(at, "a store outside the inner loop cannot depend on a condition")
	}
	if t.stores[a] == nil {
		t.effects++
		t.stores[a] = &effect{number: t.effects, at: a}
	}
	t.pending[t.stores[a]] = x
	t.flush()
}

// untouched returns the operand that makes e do nothing.
func (t *tracer) untouched(e *effect) *node {
	if e.reduction != nil {
		return e.reduction.neutral
	}
	return t.loadStored(e.at)
}

func inOrder(pending map[*effect]*node) []*effect {
	return slices.SortedFunc(maps.Keys(pending), func(a, b *effect) int { return a.number - b.number })
}

// flush carries out the pending effects, unless a branch is still open.
func (t *tracer) flush() {
	if t.branches > 0 || t.left != never && t.left != always {
		return
	}
	for _, e := range inOrder(t.pending) {
		x := t.pending[e]
		if e.reduction != nil {
			e.reduction.terms = append(e.reduction.terms, x)
			continue
		}
		t.requireDistinct(e.at)
		t.epoch++
		if t.stage == perLane {
			t.append(&node{op: opStore, args: [3]*node{x}, at: e.at, stage: perLane})
		} else {
			t.rowEpoch++
			t.append(&node{op: opStoreOne, args: [3]*node{x}, at: e.at, stage: t.stage})
		}
	}
	clear(t.pending)
	clear(t.stores)
}

// reach is the most elements that one pass of the vector loop covers. Passes of
// the Go loop that lie further apart keep their order.
const reach = maxWays * 16

// checkDependences refuses a loop whose passes depend on each other. Where that
// turns on values known only at run time, it leaves a condition for the wrapper.
func (t *tracer) checkDependences() {
	for _, w := range t.streams {
		for _, offset := range slices.Sorted(maps.Keys(w.uses)) {
			if !w.uses[offset].written {
				continue
			}
			for _, other := range t.streams {
				if other.base == w.base {
					t.checkApart(w, offset, other)
				}
			}
		}
	}
}

func (t *tracer) checkApart(w *stream, written int, other *stream) {
	for _, offset := range slices.Sorted(maps.Keys(other.uses)) {
		at := other.uses[offset].at
		if !other.lanes {
			t.refuse(at, "the loop writes %s, so read this element before the loop", w.base)
		}
		if other.uses[offset].written && other.id < w.id {
			continue // checked from the other side
		}
		first := w.start.minus(other.start).plus(number(written - offset))
		last := first.plus(w.step.minus(other.step).mul(t.lastRow()))
		if other != w {
			if maps.Equal(first, last) && first.isMultipleOf(t.count) {
				continue // whole rows apart
			}
			place(&t.conditions, fmt.Sprintf("simd.Apart(%s, %s, min(%s, %d))", first, last, t.longestRow(), reach))
			continue
		}
		distance := max(written-offset, offset-written)
		if n, ok := t.count.constant(); distance != 0 && distance < reach && (!ok || distance < n) {
			t.refuse(at, "another pass of the loop writes this element of %s", w.base)
		}
	}
}
