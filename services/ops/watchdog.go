package ops

import (
	"fmt"

	"github.com/riskmon/riskmon/services/secure"
)

// WatchdogOptions says when the live monitor counts as stalled, and whom to tell while it works.
type WatchdogOptions struct {
	// StallSeconds is how long a run, a job's result or a write to ClickHouse may be awaited.
	StallSeconds float64 `json:"stall_seconds"`
	// HeartbeatURL is fetched every HeartbeatSeconds while the monitor works, for a dead man's switch.
	// Whoever knows it can feign a heartbeat, so it is a secret.
	HeartbeatURL     secure.Secret `json:"heartbeat_url"`
	HeartbeatSeconds float64       `json:"heartbeat_seconds"`
	HeartbeatTLS     secure.TLS    `json:"heartbeat_tls"`
}

// DefaultWatchdogOptions returns limits that are judgements, and no dead man's switch.
func DefaultWatchdogOptions() WatchdogOptions {
	return WatchdogOptions{StallSeconds: 120, HeartbeatSeconds: 60}
}

// Validate names the first setting that is wrong. idleSeconds is the longest time between runs.
func (o WatchdogOptions) Validate(idleSeconds float64) error {
	const day = 86400
	switch {
	case !(o.StallSeconds >= 2*idleSeconds && o.StallSeconds <= day):
		return fmt.Errorf("stall_seconds must be from %g, which is twice pace.idle_seconds, to %d", 2*idleSeconds, day)
	case !(o.HeartbeatSeconds >= 0.1 && o.HeartbeatSeconds <= day):
		return fmt.Errorf("heartbeat_seconds must be from 0.1 to %d", day)
	}
	return nil
}
