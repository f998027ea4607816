package main

// copyBody returns the inner loop's body for the lanes that start shift elements
// on. With a tail mask, only those lanes touch memory.
func copyBody(body []*node, shift int, tail *node) []*node {
	copies := map[*node]*node{}
	var result []*node
	for _, n := range body {
		c := *n
		for k, a := range c.operands() {
			if copies[a] != nil {
				c.args[k] = copies[a]
			}
		}
		switch {
		case n.op == opTail:
			copies[n] = tail
			continue
		case n.op == opSelect && n.args[0].op == opTail && tail == nil:
			copies[n] = c.args[1]
			continue
		case n.op == opLoad || n.op == opStore:
			c.at.offset += shift
			c.args[len(c.operands())] = tail
		}
		copies[n] = &c
		result = append(result, &c)
	}
	return result
}

func maskedBody(body []*node) []*node {
	tail := &node{op: opTail, stage: perLane, mask: true}
	return append([]*node{tail}, copyBody(body, 0, tail)...)
}

// interleaved returns the bodies of several consecutive vectors, operation by
// operation, so that one's chain of dependences fills the waits of another's.
// The updates of an accumulator stay together, which keeps a sum's order.
func interleaved(body []*node, ways, lanes int) []*node {
	var copies [][]*node
	for k := range ways {
		copies = append(copies, copyBody(body, k*lanes, nil))
	}
	last := map[*accumulator]int{}
	for k, n := range copies[0] {
		last[n.acc] = k
	}
	var result []*node
	start, end := 0, 0
	for k, n := range copies[0] {
		if n.acc != nil {
			end = max(end, last[n.acc])
		}
		if k >= end {
			for _, c := range copies {
				result = append(result, c[start:k+1]...)
			}
			start = k + 1
		}
	}
	return result
}
