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
	"runtime"
	"sync"
	"unsafe"

	"tradewind/internal/fault"
)

// HasMPI says whether this build can split a run among ranks.
const HasMPI = true

// World starts MPI if a launcher started several copies of the program. A
// failure inside MPI ends every rank with the library's own message.
func World() (group Group, leave func(), err error) {
	if _, several := Launch(); !several {
		return Single{}, func() {}, nil
	}
	var r, ranks C.int
	var serialized bool
	finish := onOneThread(func() { serialized = C.start(&r, &ranks) != 0 }, func() { C.finish() })
	rank, size := int(r), int(ranks)
	switch n := max(launched(), firstCount("MPI_LOCALNRANKS")); {
	case !serialized: // goroutines move between threads
		err = errors.New("the MPI library lacks MPI_THREAD_SERIALIZED")
	case size < n || size > n && launched() != unknownSize:
		err = fault.Inputf("the launcher started %d ranks but MPI sees %d: use the launcher of the MPI that this build is linked to", n, size)
	}
	if err != nil {
		finish()
		return nil, nil, err
	}
	if size == 1 {
		return Single{}, finish, nil
	}
	w := &world{rank: rank, size: size, recv: newLayout(size), mail: newMail(rank, size)}
	return w, func() { w.close(); finish() }, nil
}

// onOneThread calls begin, and keeps its thread for finish to call end on. The standard
// wants MPI_Init and MPI_Finalize called by the same thread.
func onOneThread(begin, end func()) (finish func()) {
	turn := make(chan struct{})
	go func() {
		runtime.LockOSThread()
		begin()
		turn <- struct{}{}
		<-turn
		end()
		runtime.UnlockOSThread()
		close(turn)
	}()
	<-turn
	return sync.OnceFunc(func() { turn <- struct{}{}; <-turn })
}

type world struct {
	rank, size int
	recv       layout
	*mail
	keys []int64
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

func (w *world) Rank() int { return w.rank }

func (w *world) Size() int { return w.size }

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
