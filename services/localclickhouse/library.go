//go:build linux || darwin

package localclickhouse

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"unsafe"

	"github.com/creack/pty"
	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// serveForEver opens the ports and then keeps the query, and so the server, alive.
const serveForEver = "SYSTEM START LISTEN TCP; SYSTEM START LISTEN HTTP; SELECT sum(sleepEachRow(1)) FROM " +
	"system.numbers SETTINGS max_block_size=1"

// queryResult mirrors local_result_v2 in chdb.h.
type queryResult struct {
	// Six words of output and statistics come before the error message.
	_       [6]uint64
	message *byte
}

func runLibrary(ctx context.Context, path string, settings []string, started func()) error {
	library, err := purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return fmt.Errorf("load %s: %w", path, err)
	}
	// Go lets a SIGPIPE on a thread that is not its own end the process.
	signal.Ignore(syscall.SIGPIPE)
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

	if err := actInteractive(); err != nil {
		return fmt.Errorf("give ClickHouse a terminal: %w", err)
	}
	started()
	var argv []*byte
	for _, argument := range append([]string{
		"clickhouse",
		"--interactive",
		"--progress=off",
		"--progress-table=off",
		"--query=" + serveForEver,
	}, settings...) {
		argv = append(argv, unsafe.StringData(argument+"\x00"))
	}
	stopped := make(chan error, 1)
	go func() {
		result := query(int32(len(argv)), &argv[0])
		runtime.KeepAlive(argv)
		cause := "see its message above"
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

// actInteractive makes standard input a terminal. Without one, this ClickHouse aborts whenever a client
// vanishes or fails to log in (ClickHouse issue 115666). With one it echoes its queries, so its output is dropped.
func actInteractive() error {
	controller, terminal, err := pty.Open()
	if err != nil {
		return err
	}
	go func() { _, _ = io.Copy(io.Discard, controller) }() // until the process ends
	stdout, err := unix.Dup(unix.Stdout)
	if err != nil {
		return err
	}
	// Closing the old file keeps its finalizer from closing descriptor 1 under ClickHouse later.
	closed := os.Stdout.Close()
	os.Stdout = os.NewFile(uintptr(stdout), "stdout")
	return errors.Join(closed, unix.Dup2(int(terminal.Fd()), unix.Stdout),
		unix.Dup2(int(terminal.Fd()), unix.Stdin), terminal.Close())
}

func goString(text *byte) string {
	n := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(text), n)) != 0 {
		n++
	}
	return string(unsafe.Slice(text, n))
}
