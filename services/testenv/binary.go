package testenv

import (
	"bufio"
	"bytes"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/gofrs/flock"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/localclickhouse"
)

var built struct {
	once sync.Once
	path string
	err  error
}

// Binary builds riskmon from this checkout and returns its path. Test packages share one
// copy for each checkout, which the go command leaves alone when it is up to date.
func Binary(tb testing.TB) string {
	tb.Helper()
	root := Root(tb)
	built.once.Do(func() {
		built.path = filepath.Join(os.TempDir(), "riskmon-test-"+events.Hash([]byte(fmt.Sprint(os.Getuid(), root)))[:12])
		lock := flock.New(built.path + ".lock")
		if built.err = lock.Lock(); built.err != nil {
			return
		}
		defer func() { _ = lock.Unlock() }()
		build := exec.Command("go", "build", "-o", built.path, "./services/cmd/riskmon")
		build.Dir = root
		if output, err := build.CombinedOutput(); err != nil {
			built.err = fmt.Errorf("go build: %w\n%s", err, output)
		}
	})
	OK(tb, built.err)
	return built.path
}

// FreePort returns a port on loopback that was free a moment ago. It lies below the range from
// which the kernel picks ports, so that no connection of another test takes it meanwhile.
func FreePort(tb testing.TB) int {
	tb.Helper()
	const lowest, count, attempts = 20_000, 12_000, 100
	for range attempts {
		port := lowest + rand.IntN(count)
		listener, err := net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(port))
		if err == nil {
			OK(tb, listener.Close())
			return port
		}
	}
	tb.Fatal("found no free port")
	return 0
}

// ClickHouse is a real server, run by `riskmon clickhouse` in a process of its own.
type ClickHouse struct {
	// Address is that of the native protocol, and stays the same across restarts.
	Address string

	args    []string
	process *exec.Cmd
	log     bytes.Buffer
}

// StartClickHouse starts an empty server that is killed when the test ends.
func StartClickHouse(tb testing.TB) *ClickHouse {
	tb.Helper()
	return StartClickHouseOn(tb, tb.TempDir())
}

// StartClickHouseOn is StartClickHouse on the data in a state folder.
func StartClickHouseOn(tb testing.TB, state string) *ClickHouse {
	tb.Helper()
	if _, _, err := localclickhouse.Find(); err != nil {
		Missing(tb, "a real server. "+err.Error())
	}
	c := &ClickHouse{args: []string{"clickhouse", "--state", state, "--port",
		strconv.Itoa(FreePort(tb)), "--http-port", strconv.Itoa(FreePort(tb))}}
	tb.Cleanup(func() {
		if c.Kill(); tb.Failed() {
			tb.Logf("ClickHouse's log: %.3000s", &c.log)
		}
	})
	c.Start(tb)
	return c
}

// Start starts the server again after Kill, on the same data, and waits until it answers.
func (c *ClickHouse) Start(tb testing.TB) {
	tb.Helper()
	c.process = exec.Command(Binary(tb), c.args...)
	c.process.Stderr = &c.log
	stdout, err := c.process.StdoutPipe()
	OK(tb, err)
	OK(tb, c.process.Start())
	line, err := bufio.NewReader(stdout).ReadString('\n')
	if err != nil {
		tb.Fatal("ClickHouse did not start")
	}
	c.Address = strings.TrimSpace(line)
}

// Kill ends the server as kill -9 does.
func (c *ClickHouse) Kill() {
	if c.process != nil && c.process.Process != nil {
		_ = c.process.Process.Kill() // it may have ended already
		fmt.Fprintln(&c.log, "ended:", c.process.Wait())
	}
	c.process = nil
}
