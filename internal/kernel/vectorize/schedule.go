package main

import "slices"

// live returns the nodes of each stage that an effect needs, in the order of the source.
func (g *graph) live() (stages [afterCall + 1][]*node) {
	for _, n := range needed(g.nodes) {
		stages[n.stage] = append(stages[n.stage], n)
	}
	return stages
}

func needed(nodes []*node) []*node {
	used := map[*node]bool{}
	for _, n := range slices.Backward(nodes) {
		if used[n] = used[n] || n.hasEffect(); used[n] {
			for _, a := range n.operands() {
				used[a] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool { return !used[n] })
}

// Limits of the schedule, chosen by timing the model's kernels on Zen 5, and on Zen 3 for AVX2.
const (
	maxWays      = 4
	shortBody    = 48   // operations; the processor overlaps passes of this size unaided
	middlingBody = 90   // operations; up to this size, AVX2 gains more from registers than from company
	longestRun   = 2400 // operations in the main loop, which has to stay in the decoded cache
	perCycle     = 4    // vector operations that start in a cycle
)

// schedule returns the body in the order to run it, and the number of vectors
// that one pass of the main loop covers. A body that mostly waits for its own
// results gains from company even at the price of spills; a wide one does not.
func schedule(body []*node, t target) (ordered []*node, ways int) {
	body = promptUpdates(body)
	ordered = byDeadline(body)
	if len(body) <= shortBody || pressure(ordered, t) > max(t.registers, pressure(body, t)) {
		ordered = body
	}
	own, cycles := pressure(ordered, t), longestChain(body)
	fit := func(ways int) bool { return ways*own < t.registers }
	waits := len(body) < 3*cycles/2
	thin := len(body) < min(cycles, middlingBody+1) && cycles > shortBody // little but one long chain
	switch {
	case thin && fit(maxWays):
		return ordered, maxWays
	case thin && fit(2):
		return ordered, 2
	case t == avx2 && len(body) <= middlingBody && own > t.registers/maxWays && 2*own+invariants(body) > t.registers:
		return ordered, 1 // a second way would push the constants out of the registers
	}
	ways = 1
	if 2*own <= t.registers {
		ways = 2
	}
	for len(body) > shortBody && ways < maxWays && ways*len(body) < perCycle*cycles && 2*ways*len(body) <= longestRun && (waits || fit(2*ways)) {
		ways *= 2
	}
	return ordered, ways
}

// longestChain returns the cycles that a body would take on a processor of any width.
func longestChain(body []*node) (cycles int) {
	done := map[*node]int{}
	for _, n := range body {
		for _, a := range n.operands() {
			done[n] = max(done[n], done[a])
		}
		done[n] += latency(n.op)
		cycles = max(cycles, done[n])
	}
	return cycles
}

// promptUpdates moves each accumulator's update up to its term, which then frees its register.
func promptUpdates(body []*node) []*node {
	after, last := map[*node]int{}, map[*accumulator]int{}
	updates := map[*node]bool{}
	for k, n := range body {
		updates[n] = n.op == opGet || n.op == opTail || slices.ContainsFunc(n.operands(), func(a *node) bool { return updates[a] })
		if after[n] = k; !updates[n] {
			continue
		}
		after[n] = last[n.acc]
		for _, a := range n.operands() {
			after[n] = max(after[n], after[a])
		}
		if n.acc != nil {
			last[n.acc] = after[n]
		}
	}
	ordered := slices.Clone(body)
	slices.SortStableFunc(ordered, func(a, b *node) int { return after[a] - after[b] })
	return ordered
}

// invariants returns the number of values that a body takes from outside it.
func invariants(body []*node) int {
	seen := map[*node]bool{}
	for _, n := range body {
		for _, a := range n.operands() {
			if a.stage != perLane {
				seen[a] = true
			}
		}
	}
	return len(seen)
}

// pressure returns the most vector registers that a block's own values fill at once.
func pressure(block []*node, t target) int {
	first := map[*node]*node{} // a load takes a register only from its first use
	for _, n := range slices.Backward(block) {
		for _, a := range n.operands() {
			first[a] = n
		}
	}
	alive, most := map[*node]bool{}, 0
	for _, n := range slices.Backward(block) {
		delete(alive, n)
		for _, a := range n.operands() {
			if a.stage == perLane && a.op != opGet && !t.inMaskRegister(a) {
				alive[a] = true
			}
		}
		most = max(most, len(alive))
		for _, a := range n.operands() {
			if a.op == opLoad && first[a] == n {
				delete(alive, a)
			}
		}
	}
	return most
}

// latency returns about how many cycles an operation takes on recent processors.
func latency(o op) int {
	switch o {
	case opDiv, opSqrt:
		return 12
	case opMulAdd:
		return 4
	case opLoad, opStore, opGet, opSet, opTail:
		return 0
	case opAnd, opOr, opXor, opNot, opSelect, opMin, opMax, opAddInt, opSubInt, opMaxInt, opMinUint, opSign:
		return 2
	}
	return 3
}

// byDeadline orders a body by the last moment at which each operation can start
// without delaying the end. Independent chains then run side by side, where the
// processor would find the second only after it had taken in all of the first.
func byDeadline(body []*node) []*node {
	lead := map[*node]int{} // cycles from an operation's start to the end
	var store, access int   // the leads of the next store, and of any later load or store
	next := map[*accumulator]int{}
	for _, n := range slices.Backward(body) {
		lead[n] += latency(n.op)
		switch n.op {
		case opLoad:
			lead[n] = max(lead[n], store)
			access = max(access, lead[n])
		case opStore:
			lead[n], store = access, access
		case opGet, opSet:
			lead[n] = max(lead[n], next[n.acc])
			next[n.acc] = lead[n]
		}
		for _, a := range n.operands() {
			lead[a] = max(lead[a], lead[n])
		}
	}
	ordered := slices.Clone(body)
	slices.SortStableFunc(ordered, func(a, b *node) int { return lead[b] - lead[a] })
	return ordered
}
