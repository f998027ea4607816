package comm

import "sync"

// Local returns the n ranks of a group within this process, each for a goroutine
// of its own. It lets tests split a domain without MPI.
func Local(n int) []Group {
	b := &board{posts: make([]post, n)}
	b.changed.L = &b.mutex
	ranks := make([]Group, n)
	for rank := range ranks {
		ranks[rank] = &local{rank: rank, board: b}
	}
	return ranks
}

// post is what one rank shows the others during a collective call.
type post struct {
	outboxes [][]float32
	values   []float64
}

// board holds the posts. Each call is: post, wait for all, read, wait for all.
type board struct {
	posts          []post
	mutex          sync.Mutex
	changed        sync.Cond
	arrived, round int
}

func (b *board) wait() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.arrived++; b.arrived == len(b.posts) {
		b.arrived = 0
		b.round++
		b.changed.Broadcast()
		return
	}
	for round := b.round; round == b.round; {
		b.changed.Wait()
	}
}

type local struct {
	rank int
	*board
	scratch []float64
	out, in boxes
}

func (l *local) Rank() int { return l.rank }

func (l *local) Size() int { return len(l.posts) }

func (l *local) show(p post) {
	l.posts[l.rank] = p
	l.wait()
}

func nowhere(int) []float32 { return nil }

func (l *local) Post(counts []int) [][]float32 { return l.out.cut(counts, nowhere) }

func (l *local) Deliver(counts []int) [][]float32 {
	l.show(post{outboxes: l.out.each})
	inboxes := l.in.cut(counts, nowhere)
	for from, p := range l.posts {
		take(inboxes[from], p.outboxes[l.rank])
	}
	l.wait()
	return inboxes
}

func (l *local) AllGather(mine, all []float64, counts []int) {
	l.scratch = append(l.scratch[:0], mine[:counts[l.rank]]...) // mine may be a part of all
	l.show(post{values: l.scratch})
	for from, p := range l.posts {
		take(all[:counts[from]], p.values)
		all = all[counts[from]:]
	}
	l.wait()
}

func (l *local) Max(values []float64) {
	l.scratch = append(l.scratch[:0], values...)
	l.show(post{values: l.scratch})
	for _, p := range l.posts {
		mustMatch(len(values), len(p.values))
		for i, value := range p.values {
			values[i] = max(values[i], value)
		}
	}
	l.wait()
}

func take[T float32 | float64](dst, src []T) {
	mustMatch(len(dst), len(src))
	copy(dst, src)
}

// mustMatch is as strict as MPI, so that a mistake in a caller shows without it.
func mustMatch(expected, sent int) {
	if expected != sent {
		panic("comm: the ranks disagree on the length of a message")
	}
}
