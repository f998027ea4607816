//go:build mpi

package comm

/*
#cgo !mpi_flags pkg-config: mpi
#include <stdint.h>
#include <mpi.h>

// MPI's handles are macros in some libraries, which Go cannot read.

static int start(int *rank, int *size) {
	int provided;
	MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	return provided >= MPI_THREAD_SERIALIZED;
}

static void finish(void) { MPI_Finalize(); }

static void shift(float *toNext, float *toPrevious, float *fromPrevious, float *fromNext, int n, int previous, int next) {
	// With two ranks both neighbours are one, and the tags tell the directions apart.
	MPI_Request requests[4];
	MPI_Status statuses[4];
	MPI_Irecv(fromPrevious, n, MPI_FLOAT, previous, 0, MPI_COMM_WORLD, &requests[0]);
	MPI_Irecv(fromNext, n, MPI_FLOAT, next, 1, MPI_COMM_WORLD, &requests[1]);
	MPI_Isend(toNext, n, MPI_FLOAT, next, 0, MPI_COMM_WORLD, &requests[2]);
	MPI_Isend(toPrevious, n, MPI_FLOAT, previous, 1, MPI_COMM_WORLD, &requests[3]);
	MPI_Waitall(4, requests, statuses);
}

static void allToAll(float *send, int *sendCounts, int *sendStarts, float *recv, int *recvCounts, int *recvStarts) {
	MPI_Alltoallv(send, sendCounts, sendStarts, MPI_FLOAT, recv, recvCounts, recvStarts, MPI_FLOAT, MPI_COMM_WORLD);
}

static void allGather(double *all, int *counts, int *starts) {
	MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, all, counts, starts, MPI_DOUBLE, MPI_COMM_WORLD);
}

static void maximum(int64_t *keys, int n) {
	MPI_Allreduce(MPI_IN_PLACE, keys, n, MPI_INT64_T, MPI_MAX, MPI_COMM_WORLD);
}
*/
import "C"

import (
	"errors"
	"math"
	"unsafe"

	"tradewind/internal/fault"
)

// World starts MPI if a launcher started several copies of the program. A
// failure inside MPI ends every rank with the library's own message.
func World() (group Group, leave func(), err error) {
	n := launched()
	if n <= 1 {
		return Single{}, func() {}, nil
	}
	var rank, size C.int
	serialized := C.start(&rank, &size) != 0
	leave = func() { C.finish() }
	switch {
	case !serialized: // goroutines move between threads
		err = errors.New("the MPI library lacks MPI_THREAD_SERIALIZED")
	case int(size) != n:
		err = fault.Inputf("the launcher started %d ranks but MPI sees %d: use the launcher of the MPI that this build is linked to", n, size)
	}
	if err != nil {
		leave()
		return nil, nil, err
	}
	return &world{rank: int(rank), size: n, send: newLayout(n), recv: newLayout(n)}, leave, nil
}

type world struct {
	rank, size int
	send, recv layout
	keys       []int64
}

// layout is the lengths and offsets of the ranks' runs in a buffer.
type layout struct{ counts, starts []C.int }

func newLayout(ranks int) layout { return layout{make([]C.int, ranks), make([]C.int, ranks)} }

func (l layout) set(counts []int, length int) {
	start := 0
	for rank := range l.counts {
		l.counts[rank], l.starts[rank] = C.int(counts[rank]), C.int(start)
		start += counts[rank]
	}
	if start > length || start > math.MaxInt32 {
		panic("comm: a message is longer than its buffer or than MPI can count")
	}
}

func floats(x []float32) *C.float { return (*C.float)(unsafe.SliceData(x)) }

func (w *world) Rank() int { return w.rank }

func (w *world) Size() int { return w.size }

func (w *world) Shift(toNext, toPrevious, fromPrevious, fromNext []float32) {
	n := len(toNext)
	C.shift(floats(toNext), floats(toPrevious[:n]), floats(fromPrevious[:n]), floats(fromNext[:n]),
		C.int(n), C.int((w.rank+w.size-1)%w.size), C.int((w.rank+1)%w.size))
}

func (w *world) AllToAll(send []float32, sendCounts []int, recv []float32, recvCounts []int) {
	w.send.set(sendCounts, len(send))
	w.recv.set(recvCounts, len(recv))
	C.allToAll(floats(send), &w.send.counts[0], &w.send.starts[0], floats(recv), &w.recv.counts[0], &w.recv.starts[0])
}

func (w *world) AllGather(mine, all []float64, counts []int) {
	w.recv.set(counts, len(all))
	copy(all[w.recv.starts[w.rank]:], mine[:counts[w.rank]])
	C.allGather((*C.double)(unsafe.SliceData(all)), &w.recv.counts[0], &w.recv.starts[0])
}

// Max compares integers of the same order as the values, since MPI_MAX on
// floats may drop a NaN on some ranks and keep it on others.
func (w *world) Max(values []float64) {
	if len(values) == 0 {
		return
	}
	w.keys = w.keys[:0]
	for _, value := range values {
		if math.IsNaN(value) {
			value = math.NaN() // positive, so above all others
		}
		w.keys = append(w.keys, flipNegative(int64(math.Float64bits(value))))
	}
	C.maximum((*C.int64_t)(&w.keys[0]), C.int(len(values)))
	for i, key := range w.keys {
		values[i] = math.Float64frombits(uint64(flipNegative(key)))
	}
}

// flipNegative turns sign and magnitude into two's-complement order, and back.
func flipNegative(bits int64) int64 { return bits ^ (bits >> 63 & math.MaxInt64) }
