package embedded

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"syscall"

	"github.com/twmb/franz-go/pkg/kfake"
)

// StorageError means that an embedded broker could not write to its folder. Neither broker
// is sure to take writes again after that, so the process must end and be started again.
type StorageError struct {
	Broker, Dir string
	// Cause is the broker's own report.
	Cause string
}

func (e *StorageError) Error() string {
	return fmt.Sprintf("the embedded %s cannot write to the disk of %s (%s); make room there and start riskmon again",
		e.Broker, e.Dir, e.Cause)
}

// storageFaults are the system's reasons to refuse a write, as the brokers' logs quote them.
var storageFaults = []syscall.Errno{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG, syscall.EROFS, syscall.EIO}

// brokerLog passes a broker's errors to the log, and reports the first that is a failure of the disk.
// The brokers tell of such a failure in no other way: they go on answering every probe.
type brokerLog struct {
	broker, dir string
	failed      chan error
}

func newBrokerLog(broker, dir string) *brokerLog {
	return &brokerLog{broker: broker, dir: dir, failed: make(chan error, 1)}
}

func (l *brokerLog) report(level slog.Level, format string, args []any) {
	text := fmt.Sprintf(format, args...)
	isStorage := strings.Contains(strings.ToLower(text), "critical write error") ||
		slices.ContainsFunc(storageFaults, func(fault syscall.Errno) bool {
			return strings.Contains(text, fault.Error())
		})
	if !isStorage {
		slog.Log(context.Background(), level, "an embedded broker reported a problem",
			"broker", l.broker, "cause", text)
		return
	}
	select {
	case l.failed <- &StorageError{Broker: l.broker, Dir: l.dir, Cause: text}:
		slog.Error("an embedded broker cannot write to its disk", "broker", l.broker, "cause", text)
	default:
	}
}

// Logf makes it a kfake.Logger.
func (l *brokerLog) Logf(level kfake.LogLevel, format string, args ...any) {
	if level <= kfake.LogLevelWarn {
		l.report(slog.LevelDebug, format, args)
	}
}

// These make it a NATS server.Logger.
func (l *brokerLog) Fatalf(format string, args ...any) { l.report(slog.LevelError, format, args) }
func (l *brokerLog) Errorf(format string, args ...any) { l.report(slog.LevelWarn, format, args) }
func (l *brokerLog) Warnf(format string, args ...any)  { l.report(slog.LevelDebug, format, args) }
func (*brokerLog) Noticef(string, ...any)              {}
func (*brokerLog) Debugf(string, ...any)               {}
func (*brokerLog) Tracef(string, ...any)               {}
