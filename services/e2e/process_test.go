package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/riskmon/riskmon/services/testenv"
)

// output is a buffer that a test may read while a process writes to it.
type output struct {
	mutex  sync.Mutex
	buffer bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.buffer.Write(p)
}

func (o *output) String() string {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.buffer.String()
}

// process is a program that a test can kill and start again. Its output accumulates across lives.
type process struct {
	t              testing.TB
	argv, env      []string
	stdout, stderr output
	cmd            *exec.Cmd
	ended          chan struct{}
}

func launch(t testing.TB, env []string, argv ...string) *process {
	// A killed process leaves its temporary files behind.
	p := &process{t: t, argv: argv, env: append(env, "TMPDIR="+t.TempDir())}
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			log := p.stderr.String()
			t.Logf("%s\n%s", strings.Join(argv[1:], " "), log[max(len(log)-3000, 0):])
		}
	})
	p.start()
	return p
}

// riskmon starts the binary.
func riskmon(t testing.TB, args ...string) *process {
	return launch(t, nil, append([]string{testenv.Binary(t)}, args...)...)
}

func (p *process) start() {
	cmd, ended := exec.Command(p.argv[0], p.argv[1:]...), make(chan struct{})
	// The developer's own RISKMON_* settings must not point a test at real servers.
	cmd.Env = append(slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "RISKMON_")
	}), p.env...)
	cmd.Env = append(cmd.Env, "RISKMON_KAFKA_LISTEN=127.0.0.1:0",
		"RISKMON_NATS_LISTEN=127.0.0.1:0", "RISKMON_LISTEN=127.0.0.1:0")
	cmd.Stdout, cmd.Stderr = &p.stdout, &p.stderr
	testenv.OK(p.t, cmd.Start())
	p.cmd, p.ended = cmd, ended
	go func() {
		_ = cmd.Wait() // wait reads the exit code
		close(ended)
	}()
}

func (p *process) signal(signal syscall.Signal) { _ = p.cmd.Process.Signal(signal) }

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.ended
}

func (p *process) running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

func (p *process) wait() (exitCode int) {
	p.t.Helper()
	testenv.Eventually(p.t, p.argv[1]+" ends", func() bool { return !p.running() })
	return p.cmd.ProcessState.ExitCode()
}

// succeed waits for the process and returns its standard output.
func (p *process) succeed() string {
	p.t.Helper()
	if code := p.wait(); code != 0 {
		p.t.Fatalf("%s exited with %d", p.argv[1], code)
	}
	return p.stdout.String()
}

// refuse waits for the process, which must fail with a last line that holds the reason.
func (p *process) refuse(reason string) {
	p.t.Helper()
	code, lines := p.wait(), strings.Split(strings.TrimSpace(p.stderr.String()), "\n")
	if last := lines[len(lines)-1]; code == 0 || !strings.HasPrefix(last, "riskmon: ") ||
		!strings.Contains(last, reason) {
		p.t.Errorf("%v exited with %d and %q, want a failure with %q", p.argv[1:], code, last, reason)
	}
}

// terminate checks that SIGTERM ends the process cleanly.
func (p *process) terminate() {
	p.t.Helper()
	p.signal(syscall.SIGTERM)
	p.succeed()
}

// await waits until the log has matched a pattern the given number of times, and returns the last match's groups.
func (p *process) await(pattern string, times int) []string {
	p.t.Helper()
	var matches [][]string
	testenv.Eventually(p.t, p.argv[1]+" logs "+pattern, func() bool {
		running := p.running()
		if matches = regexp.MustCompile(pattern).FindAllStringSubmatch(p.stderr.String(), -1); !running &&
			len(matches) < times {
			p.t.Fatalf("%s ended before it logged %s", p.argv[1], pattern)
		}
		return len(matches) >= times
	})
	return matches[len(matches)-1]
}

// cpu returns the processor time of a process that has ended.
func (p *process) cpu() time.Duration {
	return p.cmd.ProcessState.UserTime() + p.cmd.ProcessState.SystemTime()
}
