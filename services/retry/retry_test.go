package retry

import (
	"errors"
	"io"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestPausesDoubleToTheLongestAndHonourTheLoop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var seconds []float64
		started := time.Now()
		for attempt := range (Backoff{First: time.Second, Longest: 5 * time.Second}).Attempts(t.Context()) {
			seconds = append(seconds, time.Since(started).Seconds())
			switch len(seconds) {
			case 5:
				attempt.LeastPause = time.Minute
			case 6:
				attempt.Number = 1
			case 7:
				if want := []float64{0, 1, 3, 7, 12, 72, 73}; !slices.Equal(seconds, want) {
					t.Errorf("tried at %v, want %v", seconds, want)
				}
				return
			}
		}
	})
}

func TestForGivesUpOnAPermanentErrorOrAfterItsPatience(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		started := time.Now()
		err := For(t.Context(), time.Minute, func() error { return Permanent(io.EOF) })
		if !errors.Is(err, io.EOF) || time.Since(started) != 0 {
			t.Errorf("a permanent error took %s: %v", time.Since(started), err)
		}
		err = For(t.Context(), time.Minute, func() error { return io.EOF })
		if waited := time.Since(started); !errors.Is(err, io.EOF) || waited.Round(5*time.Second) != time.Minute {
			t.Errorf("a passing error took %s: %v", waited, err)
		}
	})
}
