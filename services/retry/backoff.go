package retry

import (
	"context"
	"iter"
	"time"
)

// Backoff is a pause that doubles with each failure, from First up to Longest.
type Backoff struct {
	First, Longest time.Duration
}

// Pause returns the pause after a failure that has followed the given number of others.
func (b Backoff) Pause(earlierFailures int) time.Duration {
	pause := b.First
	for i := 0; i < earlierFailures && 0 < pause && pause < b.Longest; i++ {
		pause *= 2
	}
	return min(pause, b.Longest)
}

// Attempt is one turn of a loop over Backoff.Attempts. The loop's body may change it.
type Attempt struct {
	// Number counts from 1. Setting it to 1 makes the next pause the first again.
	Number int
	// LeastPause lengthens the next pause, as a server's Retry-After asks.
	LeastPause time.Duration
}

// Attempts yields at once and then after each pause, until the loop is left or ctx ends.
func (b Backoff) Attempts(ctx context.Context) iter.Seq[*Attempt] {
	return func(yield func(*Attempt) bool) {
		attempt := Attempt{Number: 1}
		for yield(&attempt) && Sleep(ctx, max(b.Pause(attempt.Number-1), attempt.LeastPause)) {
			attempt = Attempt{Number: attempt.Number + 1}
		}
	}
}
