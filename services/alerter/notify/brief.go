package notify

import (
	"context"
	"slices"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
)

// Brief is a day's page on its way to a webhook or Slack.
type Brief struct {
	// Key is the same whenever the brief of one scheduled time is sent again.
	Key      string      `json:"key"`
	Day      events.Date `json:"day"`
	Title    string      `json:"title"`
	Summary  string      `json:"summary"`
	Markdown string      `json:"markdown"`
	HTML     string      `json:"html"`
	Link     string      `json:"link,omitzero"`
	// Lines is the plain text for Slack.
	Lines []string `json:"-"`
}

// SendBrief makes one attempt, as Send does.
func (r *Receiver) SendBrief(ctx context.Context, brief Brief) error {
	return r.post(ctx, brief.Key, func(time.Time) ([]byte, error) {
		if r.Kind == Slack {
			return json.Marshal(slackLines(append(slices.Clone(brief.Lines), brief.Link)))
		}
		return json.Marshal(struct {
			V    int    `json:"v"`
			Type string `json:"type"`
			Brief
		}{events.Version, "brief", brief})
	})
}
