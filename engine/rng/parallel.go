package rng

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// cores is read at start, since a service may add threads later for work that must not queue behind draws.
var cores = runtime.GOMAXPROCS(0)

// Blocks calls work on consecutive ranges [from, to) of at most size draws that
// cover [0, draws), on all cores. The ranges do not depend on the number of
// cores, so sums kept per block (from/size) and added in order are the same on
// every machine. A panic in work is raised again in the caller.
func Blocks(draws, size int, work func(from, to int)) {
	var (
		next    atomic.Int64
		workers sync.WaitGroup
		once    sync.Once
		raise   = func() {}
	)
	takeBlocks := func() {
		defer func() {
			if cause := recover(); cause != nil {
				crash := keepStack(cause)
				once.Do(func() { raise = func() { panic(crash) } })
			}
		}()
		for {
			from := int(next.Add(int64(size))) - size
			if from >= draws {
				return
			}
			work(from, min(from+size, draws))
		}
	}
	// The caller takes blocks too, which spares waking a thread to start and another to go on.
	for range min(cores, runtime.GOMAXPROCS(0), (draws+size-1)/size) - 1 {
		workers.Go(takeBlocks)
	}
	takeBlocks()
	workers.Wait()
	raise()
}

// blockPanic carries a panic to the caller of Blocks, whose own stack does not show where it began.
type blockPanic struct {
	cause string
	stack []byte
}

func keepStack(cause any) blockPanic {
	if nested, ok := cause.(blockPanic); ok {
		return nested
	}
	return blockPanic{fmt.Sprint(cause), debug.Stack()}
}

func (p blockPanic) String() string { return p.cause }

// Stack returns the stack of the goroutine that panicked.
func (p blockPanic) Stack() []byte { return p.stack }
