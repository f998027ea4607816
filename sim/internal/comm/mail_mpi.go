//go:build mpi

package comm

/*
#include <stdlib.h>
#include <mpi.h>

// The ranks on this machine, and the memory that they share.
static MPI_Comm machine;
static MPI_Win window;

// share gives each rank here an equal part of so many bytes, and finds every rank's number among them, or -1.
static int share(MPI_Aint bytes, int ranks, int *places) {
	int here;
	void *mine;
	MPI_Group all, ours;
	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
	MPI_Comm_size(machine, &here);
	MPI_Win_allocate_shared(here > 1 ? bytes / here : 0, 1, MPI_INFO_NULL, machine, &mine, &window);
	MPI_Win_lock_all(MPI_MODE_NOCHECK, window);
	MPI_Comm_group(MPI_COMM_WORLD, &all);
	MPI_Comm_group(machine, &ours);
	for (int rank = 0; rank < ranks; rank++) {
		MPI_Group_translate_ranks(all, 1, &rank, ours, &places[rank]);
		if (places[rank] == MPI_UNDEFINED) places[rank] = -1;
	}
	MPI_Group_free(&all);
	MPI_Group_free(&ours);
	return here;
}

static float *partOf(int place) {
	MPI_Aint bytes;
	int unit;
	float *part;
	MPI_Win_shared_query(window, place, &bytes, &unit, &part);
	return part;
}

static void unshare(void) {
	MPI_Win_unlock_all(window);
	MPI_Win_free(&window);
	MPI_Comm_free(&machine);
}

// meet returns once all ranks here have called it, and each sees what the others wrote before.
static void meet(void) {
	MPI_Win_sync(window);
	MPI_Barrier(machine);
	MPI_Win_sync(window);
}

// deliver sends and receives each rank's run of the two buffers, unless it is empty.
static void deliver(int rank, int ranks, float *out, int *outCounts, int *outStarts, float *in, int *inCounts, int *inStarts) {
	MPI_Request *requests = malloc(2 * ranks * sizeof *requests);
	int n = 0;
	for (int step = 1; step < ranks; step++) { // each in its own order, so that no rank is swamped
		int from = (rank + ranks - step) % ranks, to = (rank + step) % ranks;
		if (inCounts[from] > 0) MPI_Irecv(in + inStarts[from], inCounts[from], MPI_FLOAT, from, 0, MPI_COMM_WORLD, &requests[n++]);
		if (outCounts[to] > 0) MPI_Isend(out + outStarts[to], outCounts[to], MPI_FLOAT, to, 0, MPI_COMM_WORLD, &requests[n++]);
	}
	meet();
	for (int i = 0; i < n; i++) MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
	free(requests);
}
*/
import "C"

import "unsafe"

// sharedBytes is the memory that one machine's ranks share. It is half of what a container offers by default.
const sharedBytes = 32 << 20

// mail is Post and Deliver over MPI. A message between two ranks on one machine is not copied, if it
// fits in their slot of the shared memory: the sender's outbox is the receiver's inbox.
type mail struct {
	own            int
	here           int         // ranks on this machine
	slotsTo        [][]float32 // by rank; nil for those on other machines
	slotsFrom      [][]float32
	out, in        boxes
	sent, received layout
	copied         []int
}

func newMail(rank, ranks int) *mail {
	m := &mail{
		own: rank, slotsTo: make([][]float32, ranks), slotsFrom: make([][]float32, ranks),
		sent: newLayout(ranks), received: newLayout(ranks), copied: make([]int, ranks),
	}
	places := make([]C.int, ranks)
	here := int(C.share(sharedBytes, C.int(ranks), &places[0]))
	m.here = here
	const line = 16 // values
	size := sharedBytes / 4 / (here * here) / line * line
	slot := func(from, to C.int) []float32 {
		return unsafe.Slice((*float32)(C.partOf(from)), here*size)[int(to)*size:][:size]
	}
	for other, place := range places {
		if place >= 0 && other != rank {
			m.slotsTo[other], m.slotsFrom[other] = slot(places[rank], place), slot(place, places[rank])
		}
	}
	return m
}

func (m *mail) ranksHere() int { return m.here }

func (m *mail) close() { C.unshare() }

// cut makes the boxes, and lays out in l those that are in b's own buffer. A box is elsewhere if a slot has room for it.
func (m *mail) cut(b *boxes, l layout, counts []int, slots [][]float32) [][]float32 {
	each := b.cut(counts, func(rank int) []float32 {
		if m.copied[rank] = counts[rank]; slots[rank] == nil || counts[rank] > len(slots[rank]) {
			return nil
		}
		m.copied[rank] = 0
		return slots[rank][:counts[rank]]
	})
	l.set(m.copied, len(b.buffer))
	return each
}

func (m *mail) Post(counts []int) [][]float32 {
	C.meet() // the others have read what the slots hold
	each := m.cut(&m.out, m.sent, counts, m.slotsTo)
	m.slotsFrom[m.own] = each[m.own]
	return each
}

func (m *mail) Deliver(counts []int) [][]float32 {
	each := m.cut(&m.in, m.received, counts, m.slotsFrom)
	C.deliver(C.int(m.own), C.int(len(counts)),
		floats(m.out.buffer), &m.sent.counts[0], &m.sent.starts[0], floats(m.in.buffer), &m.received.counts[0], &m.received.starts[0])
	return each
}

func floats(x []float32) *C.float { return (*C.float)(unsafe.SliceData(x)) }
