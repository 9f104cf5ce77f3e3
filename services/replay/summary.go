package replay

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/words"
)

// headline is a figure whose first, worst and last values the summary gives.
type headline struct {
	label, format string
	key           events.Key
	// scale converts to the unit shown; it is negative where lower is worse.
	scale float64
	// optional leaves the figure out when there is none, as most replays lack its inputs.
	optional bool

	first, worst, last dated
	provenance         events.Provenance
	seen               bool
}

type dated struct {
	day   events.Date
	value float64
}

func (h *headline) take(day events.Date, row events.Row) {
	now := dated{day, row.Value * h.scale}
	if !h.seen {
		h.first, h.worst, h.last, h.seen = now, now, now, true
	}
	if day < h.first.day {
		h.first = now
	}
	if day > h.last.day {
		h.last = now
	}
	if cmp.Or(cmp.Compare(now.value, h.worst.value), cmp.Compare(h.worst.day, day)) > 0 {
		h.worst = now
	}
	h.provenance = max(h.provenance, row.Provenance)
}

func (h *headline) show(d dated) string {
	if h.scale < 0 {
		d.value = -d.value
	}
	return fmt.Sprintf(h.format, d.value)
}

// Summary is a replay in a few lines of text.
type Summary struct {
	headlines []headline
	alerts    []*events.Alert
	// troubled counts, for each model, the runs on which it had a status.
	troubled map[string]*trouble
	// bankCurrency is empty until a result has given it.
	bankCurrency string
}

type trouble struct {
	days    map[events.Date]bool
	day     events.Date
	example string
}

// bankMoney stands in a label for the unit of the bank book's money.
const bankMoney = chain.DefaultCurrency + " bn"

// NewSummary returns an empty summary.
func NewSummary() *Summary {
	row := func(label, format string, scale float64, model, scenario, entity, metric string) headline {
		return headline{
			label:  label,
			format: format,
			scale:  scale,
			key:    events.Key{Model: model, Scenario: scenario, Entity: entity, Metric: metric},
		}
	}
	return &Summary{troubled: make(map[string]*trouble), headlines: []headline{
		row("US stress index", "%.2f", 1, "fsi", "observed", "us", "value"),
		row("Canadian stress index", "%.2f", 1, "fsi", "observed", "ca", "value"),
		row("US severity", "%.1f", 1, "fsi", "observed", "us", "severity"),
		row("Canadian severity", "%.1f", 1, "fsi", "observed", "ca", "severity"),
		row("Fund outflows, CAD bn", "%.1f", 1, "ceto", "observed", events.System, "outflows"),
		row("Liquidity premium, bp", "%.0f", 1, "ceto", "observed", events.System, "premium_bps"),
		row("Bank CET1 at its low point", "%.1f%%", -100, "mfraf", "observed", events.System, "cet1_low"),
		row("  in the adverse scenario", "%.1f%%", -100, "mfraf", "adverse", events.System, "cet1_low"),
		row("  in the severe scenario", "%.1f%%", -100, "mfraf", "severe", events.System, "cet1_low"),
		row("Fall in CET1 if severe, points", "%.1f", 100, "mfraf", "severe", events.System, "cet1_depletion"),
		row("Second-round loss, "+bankMoney, "%.1f", 1, "mfraf", "observed", events.System, "second_round_loss"),
		{label: "Listed firms' SRISK, bn", format: "%.0f", scale: 1, optional: true, key: events.Key{
			Model: "systemic", Scenario: "observed", Entity: events.System, Metric: "srisk",
		}},
	}}
}

// AddResult takes one lane of a run.
func (s *Summary) AddResult(result *events.Result) {
	day := result.Run.Day
	for i := range s.headlines {
		if row, ok := result.Value(s.headlines[i].key); ok {
			s.headlines[i].take(day, row)
		}
	}
	for _, row := range result.Rows {
		if row.Key == chain.CurrencyKey(row.Entity) {
			s.bankCurrency = row.Entity
		}
	}
	for _, status := range result.Statuses {
		t := s.troubled[status.Model]
		if t == nil {
			t = &trouble{days: make(map[events.Date]bool), day: day - 1}
			s.troubled[status.Model] = t
		}
		t.days[day] = true
		if day > t.day {
			t.day, t.example = day, status.Message
		}
	}
}

// AddAlert takes one alert.
func (s *Summary) AddAlert(alert *events.Alert) { s.alerts = append(s.alerts, alert) }

// Write prints the summary.
func (s *Summary) Write(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "\tfirst\tworst\ton\tlast\tprovenance")
	for _, h := range s.headlines {
		if h.key.Model == "mfraf" && s.bankCurrency != "" {
			h.label = strings.Replace(h.label, bankMoney, s.bankCurrency+" bn", 1)
		}
		if h.seen {
			fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\n", h.label, h.show(h.first),
				h.show(h.worst), h.worst.day, h.show(h.last), h.provenance)
		} else if !h.optional {
			fmt.Fprintf(w, "%s\t-\t-\t-\t-\tnot computed\n", h.label)
		}
	}
	s.writeAlerts(w)
	if len(s.troubled) > 0 {
		fmt.Fprintln(w, "\nStatuses\tdays\tlatest")
	}
	for _, model := range slices.Sorted(maps.Keys(s.troubled)) {
		fmt.Fprintf(w, "%s\t%d\t%s\n", model, len(s.troubled[model].days), s.troubled[model].example)
	}
	return w.Flush()
}

func (s *Summary) writeAlerts(w io.Writer) {
	if len(s.alerts) == 0 {
		fmt.Fprintln(w, "\nNo alert fired.")
		return
	}
	slices.SortFunc(s.alerts, func(a, b *events.Alert) int {
		return cmp.Or(cmp.Compare(a.Run.Day, b.Run.Day), cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Entity, b.Entity))
	})
	fmt.Fprintln(w, "\nAlert\tfor\tfrom\tuntil\tmeaning")
	// Hundreds of US banks can breach in a crisis, so each of their rules gets one line.
	banks := make(map[string]map[string]bool)
	for i, alert := range s.alerts {
		if alert.State != events.Firing {
			continue
		}
		if strings.HasPrefix(alert.Entity, "fdic_") {
			if banks[alert.Rule] == nil {
				banks[alert.Rule] = make(map[string]bool)
			}
			banks[alert.Rule][alert.Entity] = true
			continue
		}
		until := "still firing"
		if next := slices.IndexFunc(s.alerts[i+1:],
			func(a *events.Alert) bool { return a.Rule == alert.Rule && a.Entity == alert.Entity }); next >= 0 {
			until = s.alerts[i+1+next].Run.Day.String()
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\n", alert.Rule, alert.Entity, alert.Run.Day, until, words.TitleOf(alert))
	}
	for _, rule := range slices.Sorted(maps.Keys(banks)) {
		fmt.Fprintf(w, "%s\tUS banks: %d\t-\t-\teach is in alerts.csv and on the page\n", rule, len(banks[rule]))
	}
}
