package monitor

import (
	"cmp"
	"context"
	"time"

	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/internal/backfill"
	"github.com/riskmon/riskmon/services/internal/brief"
	"github.com/riskmon/riskmon/services/internal/scoring"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/web"
)

// startBackfill runs beside the live tracker, which has the log at hand.
func (m *Monitor) startBackfill() {
	if !m.options.runs(Tracker) || !m.Timeline.IsLive() || m.Config.Backfill.Disabled {
		return
	}
	m.Supervise(backfill.Role, func(ctx context.Context) error {
		log, err := m.Kafka.Open(ctx, m.Timeline.Name())
		if err != nil {
			return err
		}
		env := backfill.Env{Log: log, Timeline: m.Timeline, Catalogue: m.Config.Catalogue, Holder: m.Holder}
		return backfill.Run(ctx, m.Config.Backfill, env)
	})
}

// startBriefs runs beside the live alerter, which has the receivers' secrets.
func (m *Monitor) startBriefs() {
	if !m.options.runs(Alerter) || !m.Timeline.IsLive() || len(m.Config.Brief.Receivers) == 0 {
		return
	}
	sender := &brief.Sender{
		Schedule: m.Config.Brief, Receivers: m.Config.Alerts.Receivers, Timeline: m.Timeline,
		Holder: m.Holder, PublicURL: m.Config.HTTP.PublicURL, Metrics: m.Metrics, Now: time.Now,
	}
	if m.options.runs(Web) {
		sender.PublicURL = cmp.Or(sender.PublicURL, m.URL)
	}
	m.Supervise(brief.Role, sender.Run)
}

func (m *Monitor) addScorecard(page *web.Service, kafka *kafkalog.Client) {
	scorer := scoring.New(scoring.Env{
		Kafka: kafka, Bus: m.Bus, Catalogue: m.Config.Catalogue, Rules: m.Config.Alerts.Rules,
		Published: m.Config.Published, State: cmp.Or(m.Config.State, config.DefaultState),
	})
	page.AddTab(web.Tab{Path: "/scorecard", Title: "Scorecard", Render: scorer.Render})
	m.Supervise("scorecard", scorer.Run)
}
