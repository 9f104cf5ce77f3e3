package ops

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"
)

const checkTimeout = 2 * time.Second

// Check is one thing that the process needs in order to do its work.
type Check struct {
	Name string
	Ping func(context.Context) error
	// Quiet keeps the check out of /readyz's answer while it passes.
	Quiet bool
}

// Run makes the check within a time limit.
func (c Check) Run(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	return c.Ping(ctx)
}

// Routes adds /healthz, /readyz and /metrics.
// /readyz names what is down but not why, since it answers without a login; the log has the cause.
func Routes(mux *http.ServeMux, metrics *Metrics, checks []Check) {
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, r *http.Request) {
		var lines strings.Builder
		status := http.StatusOK
		for _, check := range checks {
			if check.Run(r.Context()) != nil {
				status = http.StatusServiceUnavailable
				fmt.Fprintln(&lines, check.Name, "down")
			} else if !check.Quiet {
				fmt.Fprintln(&lines, check.Name, "ok")
			}
		}
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		w.WriteHeader(status)
		fmt.Fprint(w, lines.String())
	})
	mux.Handle("GET /metrics", promhttp.HandlerFor(metrics.Registry, promhttp.HandlerOpts{}))
}
