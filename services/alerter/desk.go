package alerter

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/notify"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/bus"
)

// outbox is what one receiver will believe once its queue is empty.
type outbox struct {
	// Queued counts the notices ever queued. Each is a note of its own, so a queue can grow to any length.
	Queued int64              `json:"queued"`
	Told   map[rules.ID]*told `json:"told"`
	// Groups is keyed by the key of the notice that announced each.
	Groups map[string]*group `json:"groups,omitempty"`
}

// told is an alert that was announced as firing.
type told struct {
	// Severity is repeated in the notice that resolves it, which must take the same route.
	Severity string `json:"severity"`
	// Ended is its resolution, until a fresh run lets that be announced.
	Ended *events.Alert `json:"ended,omitzero"`
	// Group is set if it was announced with others, and so ends with them.
	Group string `json:"group,omitzero"`
}

func noticeNote(receiver string, n int64) string {
	return fmt.Sprintf("%s.notice.%s.%d", role, receiver, n)
}

// desk decides what one receiver is told. It compares states and does not forward changes,
// so history pages nobody and yet nothing that still fires stays unannounced.
type desk struct {
	outbox    *outbox
	courier   *courier
	publicURL string
}

// openDesk resumes from box, which is nil for a new receiver.
func openDesk(
	ctx context.Context, timeline *bus.Timeline, receiver notify.Receiver, box *outbox, env Env,
) (*desk, error) {
	if err := receiver.Ready(ctx); err != nil {
		slog.Error("a receiver is not usable; its notices will wait", "receiver", receiver.Name, "cause", err)
	}
	c := &courier{timeline: timeline, receiver: receiver, metrics: env.Metrics, wake: make(chan struct{}, 1)}
	var readable bool
	var err error
	if c.round, readable, err = load[round](ctx, timeline, roundNote(receiver.Name)); err != nil {
		return nil, err
	}
	if box == nil || box.Told == nil || !readable {
		box, c.round = &outbox{Told: map[rules.ID]*told{}}, round{Sent: c.round.Sent}
		if !readable {
			// Numbering resumes beyond any old notice, so that none is sent again.
			c.round.Sent = time.Now().UnixMilli()
		}
		err = c.save(ctx)
	}
	box.Queued = max(box.Queued, c.round.Sent)
	return &desk{outbox: box, courier: c, publicURL: strings.TrimRight(env.PublicURL, "/")}, err
}

// note keeps track of how announced alerts end, whether or not that may be sent yet.
func (d *desk) note(alerts []events.Alert) {
	for i := range alerts {
		if t := d.outbox.Told[rules.IDOf(&alerts[i])]; t != nil {
			t.Ended = nil
			if alerts[i].State == events.Resolved {
				t.Ended = &alerts[i]
			}
		}
	}
}

// reconcile queues whatever brings the receiver up to date with a fresh result.
func (d *desk) reconcile(ctx context.Context, machine *rules.Machine, result *events.Result) (changed bool, err error) {
	news := d.outbox.closeGroups(result)
	for _, id := range slices.Sorted(maps.Keys(d.outbox.Told)) {
		if t := d.outbox.Told[id]; t != nil && t.Ended != nil && t.Group == "" {
			ended := *t.Ended
			ended.Severity = t.Severity
			news = append(news, ended)
			delete(d.outbox.Told, id)
		}
	}
	toldBefore := len(d.outbox.Told)
	news = append(news, d.announce(machine, result)...)
	for _, alert := range news {
		if err := d.queue(ctx, alert); err != nil {
			return false, err
		}
	}
	return len(news) > 0 || len(d.outbox.Told) != toldBefore, nil
}

// announce notes what is firing and untold, and returns the notices for it.
func (d *desk) announce(machine *rules.Machine, result *events.Result) (news []events.Alert) {
	together := make(map[string][]events.Alert)
	for _, id := range machine.Firing() {
		if d.outbox.Told[id] != nil {
			continue
		}
		alert := machine.Confirm(id, result)
		if alert == nil || !d.courier.receiver.Wants(alert) {
			continue
		}
		d.outbox.Told[id] = &told{Severity: alert.Severity}
		if machine.Groups(alert.Rule) {
			together[alert.Rule] = append(together[alert.Rule], *alert)
		} else {
			news = append(news, *alert)
		}
	}
	for _, rule := range slices.Sorted(maps.Keys(together)) {
		news = append(news, d.outbox.announceTogether(machine, together[rule], result)...)
	}
	return news
}

func (d *desk) queue(ctx context.Context, alert events.Alert) error {
	notice := notify.Notice{Alert: alert, QueuedAt: time.Now().UTC()}
	if d.publicURL != "" {
		notice.Link = d.publicURL + "/runs/" + alert.Run.ID
	}
	d.outbox.Queued++
	return bus.SaveNote(ctx, d.courier.timeline, noticeNote(d.courier.receiver.Name, d.outbox.Queued), &notice)
}
