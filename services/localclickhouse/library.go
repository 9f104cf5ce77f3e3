//go:build linux || darwin

package localclickhouse

import (
	"context"
	"fmt"
	"runtime"
	"unsafe"

	"github.com/ebitengine/purego"
)

// serveForEver opens the ports and then keeps the query, and so the server, alive.
const serveForEver = "SYSTEM START LISTEN TCP; SYSTEM START LISTEN HTTP; SELECT sum(sleepEachRow(1)) FROM system.numbers SETTINGS max_block_size=1"

// queryResult mirrors local_result_v2 in chdb.h.
type queryResult struct {
	buffer              *byte
	length              uintptr
	vector              unsafe.Pointer
	elapsed             float64
	rowsRead, bytesRead uint64
	message             *byte
}

func runLibrary(ctx context.Context, path string, settings []string) error {
	library, err := purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return fmt.Errorf("load %s: %w", path, err)
	}
	// ClickHouse's own signal handlers would replace Go's.
	if symbol, err := purego.Dlsym(library, "chdb_set_signal_handlers_enabled"); err == nil {
		purego.SyscallN(symbol, 0)
	}
	symbol, err := purego.Dlsym(library, "query_stable_v2")
	if err != nil {
		return fmt.Errorf("%s is not libchdb: %w", path, err)
	}
	var query func(argc int32, argv **byte) *queryResult
	purego.RegisterFunc(&query, symbol)

	var argv []*byte
	for _, argument := range append([]string{"clickhouse", "--query=" + serveForEver}, settings...) {
		argv = append(argv, unsafe.StringData(argument+"\x00"))
	}
	stopped := make(chan error, 1)
	go func() {
		result := query(int32(len(argv)), &argv[0])
		runtime.KeepAlive(argv)
		cause := "it gave no reason"
		if result != nil && result.message != nil {
			cause = goString(result.message)
		}
		stopped <- fmt.Errorf("ClickHouse stopped: %s", cause)
	}()
	select {
	case err := <-stopped:
		return err
	case <-ctx.Done():
		return nil
	}
}

func goString(text *byte) string {
	n := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(text), n)) != 0 {
		n++
	}
	return string(unsafe.Slice(text, n))
}
