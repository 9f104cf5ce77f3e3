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
}

// Routes adds /healthz, /readyz and /metrics.
// /readyz names what is down but not why, since it answers without a login; the log has the cause.
func Routes(mux *http.ServeMux, metrics *Metrics, checks []Check) {
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, r *http.Request) {
		var lines strings.Builder
		status := http.StatusOK
		for _, check := range checks {
			ctx, cancel := context.WithTimeout(r.Context(), checkTimeout)
			word := "ok"
			if check.Ping(ctx) != nil {
				word, status = "down", http.StatusServiceUnavailable
			}
			cancel()
			fmt.Fprintf(&lines, "%s %s\n", check.Name, word)
		}
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		w.WriteHeader(status)
		fmt.Fprint(w, lines.String())
	})
	mux.Handle("GET /metrics", promhttp.HandlerFor(metrics.Registry, promhttp.HandlerOpts{}))
}
