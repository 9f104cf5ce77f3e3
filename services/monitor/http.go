package monitor

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/riskmon/riskmon/services/connect"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/ops"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/web"
	whatif "github.com/riskmon/riskmon/services/whatif/page"
)

// defaultPage is where the page is served unless the port is taken or another is chosen.
const defaultPage = "127.0.0.1:8080"

func (m *Monitor) serveHTTP() error {
	mux := http.NewServeMux()
	ops.Routes(mux, m.Metrics, m.checks())
	if m.options.runs(Web) {
		page := web.New(m.Bus, m.Timeline.Name())
		kafka, err := m.logReader()
		if err != nil {
			return err
		}
		m.addScorecard(page, kafka)
		questions := whatif.New(kafka, m.Config.Catalogue, m.Timeline.Name())
		questions.Checkpoints = m.Bus
		questions.Attach(page, mux)
		page.WarnOf(m.faults)
		page.Routes(mux)
		m.Supervise(Web, page.Run)
	}
	handler, err := m.Config.HTTP.Guard(mux)
	if err != nil {
		return err
	}
	listener, err := m.listen()
	if err != nil {
		return err
	}
	m.URL = "http://" + listener.Addr().String()
	server := &http.Server{
		Handler: handler, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute,
		BaseContext: func(net.Listener) context.Context { return m.ctx },
	}
	m.services.Go(func() {
		defer context.AfterFunc(m.ctx, func() { _ = server.Close() })()
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			m.stop(retry.Permanent(fmt.Errorf("serve HTTP: %w", err)))
		}
	})
	return nil
}

func (m *Monitor) listen() (net.Listener, error) {
	address, page := m.Config.HTTP.Listen, m.options.runs(Web)
	if address == "" {
		if page {
			if listener, err := net.Listen("tcp", defaultPage); err == nil {
				return listener, nil
			}
		}
		address = connect.AnyPort
	}
	if page {
		if err := m.Config.HTTP.CheckExposure(address); err != nil {
			return nil, err
		}
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another address with --listen", err)
	}
	return listener, nil
}

// logReader returns the connection over which the page reads the log, or nil if there is no Kafka to ask.
// One made for the page alone is not tried at the start: the page must be there to show that Kafka is not.
func (m *Monitor) logReader() (*kafkalog.Client, error) {
	if m.Kafka != nil || m.Config.Kafka.Brokers == "" {
		return m.Kafka, nil
	}
	client, err := kafkalog.New(m.Config.Kafka)
	if err == nil {
		context.AfterFunc(m.ctx, client.Close)
	}
	return client, err
}
