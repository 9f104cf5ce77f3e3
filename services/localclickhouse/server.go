// Package localclickhouse runs a real ClickHouse on loopback, from a clickhouse binary or from libchdb.
package localclickhouse

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"github.com/riskmon/riskmon/services/retry"
)

// LibraryVariable names the environment variable that points at libchdb.
const LibraryVariable = "RISKMON_LIBCHDB"

const host = "127.0.0.1"

// ErrNotInstalled means that there is neither a binary nor the library.
var ErrNotInstalled = errors.New("ClickHouse is not installed: put `clickhouse` on PATH, set " +
	LibraryVariable + " to libchdb.so, or run `task libchdb` in a checkout")

// Server is a ClickHouse to be run.
type Server struct {
	Dir            string
	Port, HTTPPort int
}

// Address returns where the native protocol is served.
func (s Server) Address() string { return address(s.Port) }

// Find returns the path of the library or else of the binary. A library named in the environment comes first.
func Find() (library, binary string, err error) {
	library = os.Getenv(LibraryVariable)
	if library != "" {
		_, err := os.Stat(library)
		return library, "", err
	}
	if binary, err = exec.LookPath("clickhouse"); err == nil {
		return "", binary, nil
	}
	if cache, err := os.UserCacheDir(); err == nil {
		library = filepath.Join(cache, "riskmon", "libchdb.so")
		if _, err := os.Stat(library); err == nil {
			return library, "", nil
		}
	}
	return "", "", ErrNotInstalled
}

// Run serves until ctx ends, and calls ready once clients can connect. The library takes over standard
// input, replaces os.Stdout and cannot be stopped, so the process must exit when Run returns.
func (s Server) Run(ctx context.Context, ready func()) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	started := func() { go s.await(ctx, ready) }
	library, binary, err := Find()
	if err != nil {
		return err
	}
	for _, port := range []int{s.Port, s.HTTPPort} {
		probe, err := net.Listen("tcp", address(port))
		if err != nil {
			return fmt.Errorf("%w; choose others with --port and --http-port", err)
		}
		if err := probe.Close(); err != nil {
			return err
		}
	}
	if s.Dir, err = filepath.Abs(s.Dir); err != nil {
		return err
	}
	if err := os.MkdirAll(s.Dir, 0o700); err != nil {
		return err
	}
	settings := []string{
		"--path=" + s.Dir + "/",
		"--listen_host=" + host,
		"--tcp_port=" + strconv.Itoa(s.Port),
		"--http_port=" + strconv.Itoa(s.HTTPPort),
	}
	if library != "" {
		return runLibrary(ctx, library, settings, started)
	}
	started()
	// In a folder without config.xml the server uses its built-in one, which these settings override.
	server := exec.CommandContext(ctx, binary, append([]string{"server", "--", "--logger.level=warning"}, settings...)...)
	server.Dir, server.Stdout, server.Stderr = s.Dir, os.Stderr, os.Stderr
	server.Cancel = func() error { return server.Process.Signal(syscall.SIGTERM) }
	server.WaitDelay = 30 * time.Second
	if err := server.Run(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("%s stopped: %w; see its log above", binary, err)
	}
	return nil
}

func (s Server) await(ctx context.Context, ready func()) {
	for _, port := range []int{s.Port, s.HTTPPort} {
		for retry.Sleep(ctx, 20*time.Millisecond) {
			if conn, err := net.Dial("tcp", address(port)); err == nil {
				_ = conn.Close() // nothing was sent
				break
			}
		}
	}
	if ctx.Err() == nil {
		ready()
	}
}

func address(port int) string { return net.JoinHostPort(host, strconv.Itoa(port)) }
