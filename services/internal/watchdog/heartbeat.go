package watchdog

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
)

const heartbeatTimeout = 10 * time.Second

// Heartbeat tells a dead man's switch that the monitor works. It is silent when anything is wrong,
// so it also covers what no alert can: a dead process, a dead host, and NATS out of reach.
type Heartbeat struct {
	Options ops.WatchdogOptions
	// Working returns the reason to stay silent, or nil.
	Working func(context.Context) error
	Metrics *ops.Metrics
}

// Run beats until ctx ends.
func (h Heartbeat) Run(ctx context.Context) error {
	every := time.Duration(h.Options.HeartbeatSeconds * float64(time.Second))
	for silence := ""; ; {
		pause := every
		err := h.beat(ctx)
		if err != nil {
			pause = min(every, 5*time.Second)
			if err.Error() != silence && h.Options.HeartbeatURL.IsSet() && ctx.Err() == nil {
				slog.Warn("no heartbeat was sent", "cause", err)
			}
		}
		silence = fmt.Sprint(err)
		if !retry.Sleep(ctx, pause) {
			return nil
		}
	}
}

func (h Heartbeat) beat(ctx context.Context) error {
	if err := h.Working(ctx); err != nil {
		return err
	}
	h.Metrics.Heartbeat.SetToCurrentTime()
	if !h.Options.HeartbeatURL.IsSet() {
		return nil
	}
	return h.send(ctx)
}

// send keeps the address, which is a secret, out of its errors.
func (h Heartbeat) send(ctx context.Context) error {
	address, addressErr := h.Options.HeartbeatURL.Read()
	tlsConfig, tlsErr := h.Options.HeartbeatTLS.Config()
	if err := errors.Join(addressErr, tlsErr); err != nil {
		return fmt.Errorf("watchdog: %w", err)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.TrimSpace(address), nil)
	if err != nil || request.URL.Host == "" {
		return errors.New("watchdog.heartbeat_url is not a URL")
	}
	client := &http.Client{
		Timeout: heartbeatTimeout,
		Transport: &http.Transport{
			Proxy: http.ProxyFromEnvironment, TLSClientConfig: tlsConfig, DisableKeepAlives: true,
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("the dead man's switch at %s did not answer", request.URL.Host)
	}
	_ = response.Body.Close() // only the status matters
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("the dead man's switch at %s answered %d", request.URL.Host, response.StatusCode)
	}
	return nil
}
