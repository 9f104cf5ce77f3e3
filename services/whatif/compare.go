package whatif

import (
	"cmp"
	"slices"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
)

// Comparison is a run before and after a question's changes.
type Comparison struct {
	Heading
	Rows []Row `json:"rows"`
	// Currency is that of the banks' money, in billions. The funds' is always CAD.
	Currency string `json:"currency"`
	// Statuses are those that the changes raised.
	Statuses []events.Status `json:"statuses"`
}

// Row is one figure on both sides. A side that lacks it is nil.
type Row struct {
	events.Key
	Before *float64 `json:"before"`
	After  *float64 `json:"after"`
	// Provenance is the weaker of the two sides' inputs. After is hypothetical whatever it says.
	Provenance events.Provenance `json:"provenance"`
}

func (r Row) moved() bool { return r.Before == nil || r.After == nil || *r.Before != *r.After }

// Compare answers a question with the main figures and, if all is set, every other row that moved.
func (b *Base) Compare(q Question, all bool) (*Comparison, error) {
	c, err := b.apply(q)
	if err != nil {
		return nil, err
	}
	after := c.signal.Join(b.back.Models(c.inputs))
	comparison, paired := &Comparison{Heading: c.Heading}, pair(b.before.Rows, after.Rows)
	comparison.Currency = b.currency()
	scenarios := slices.Concat(b.inputs.Calibration.Value.Standing(), c.inputs.Calibration.Value.Standing())
	for _, f := range figures(scenarios, b.bankIDs(), comparison.Currency) {
		if row, ok := paired[f.key]; ok && (f.always || row.moved()) {
			comparison.Rows = append(comparison.Rows, row)
			delete(paired, f.key)
		}
	}
	main := len(comparison.Rows)
	for _, row := range paired {
		if all && row.moved() {
			comparison.Rows = append(comparison.Rows, row)
		}
	}
	slices.SortFunc(comparison.Rows[main:], func(a, b Row) int {
		return cmp.Or(cmp.Compare(a.Model, b.Model), cmp.Compare(a.Scenario, b.Scenario),
			cmp.Compare(a.Entity, b.Entity), cmp.Compare(a.Metric, b.Metric), a.Horizon-b.Horizon)
	})
	comparison.Statuses = slices.DeleteFunc(after.Statuses, func(s events.Status) bool {
		return slices.Contains(b.before.Statuses, s)
	})
	if !b.inputs.Market.OK() {
		comparison.Notes = append(comparison.Notes,
			"The run has no market, so the fund and bank figures are missing: "+b.inputs.Market.Missing+".")
	}
	return comparison, nil
}

func (b *Base) currency() string { return b.inputs.Banks.Value.Home().Currency }

func (b *Base) bankIDs() (ids []string) {
	for _, bank := range b.inputs.Banks.Value.Banks {
		ids = append(ids, bank.ID)
	}
	return ids
}

func pair(before, after []events.Row) map[events.Key]Row {
	paired := make(map[events.Key]Row, len(before))
	for _, row := range before {
		paired[row.Key] = Row{Key: row.Key, Before: &row.Value, Provenance: row.Provenance}
	}
	for _, row := range after {
		both := paired[row.Key]
		paired[row.Key] = Row{row.Key, both.Before, &row.Value, max(both.Provenance, row.Provenance)}
	}
	return paired
}

// figure is a row of the main table.
type figure struct {
	key    events.Key
	title  string
	format format
	// always is unset for a figure that is shown only when it moves.
	always bool
}

// figures lists the main table in order, with the given stress scenarios after the other two.
func figures(stresses, banks []string, currency string) (list []figure) {
	inCurrency := ""
	if currency != "" && currency != "CAD" {
		inCurrency = ", " + currency
	}
	var scenario string
	add := func(always bool, model, entity, metric, title string, f format) {
		list = append(list, figure{
			events.Key{Model: model, Scenario: scenario, Entity: entity, Metric: metric},
			title,
			f,
			always,
		})
	}
	for _, scenario = range append([]string{chain.Observed, chain.RateShock}, stresses...) {
		always := scenario != chain.RateShock
		for _, country := range [...][2]string{{chain.US, "US"}, {chain.CA, "Canadian"}} {
			add(false, "fsi", country[0], "value", country[1]+" stress index", index)
			add(false, "ramm", country[0], "threshold", country[1]+" stress threshold", index)
		}
		add(false, "ramm", chain.CA, "gdp_trough", "GDP at its trough", percentage)
		add(false, "ramm", chain.CA, "unemployment_peak", "Unemployment at its peak", percentage)
		add(always, "ceto", events.System, "outflows", "Fund outflows", billions)
		add(false, "ceto", events.System, "deferred", "Redemptions held by gates", billions)
		add(always, "ceto", events.System, "corporate_sales", "Corporate bonds sold", billions)
		add(always, "ceto", events.System, "premium_bps", "Liquidity premium", basisPoints)
		add(false, "ceto", events.System, "premium_net_bps", "Premium net of the bill rate", basisPoints)
		add(always, "coupled", events.System, "premium_bps", "Premium with the fund-bank loop", basisPoints)
		add(false, "tdsa", events.System, "credit_losses", "Credit losses over three years"+inCurrency, billions)
		add(always, "mfraf", events.System, "cet1_low", "System CET1 at its low point", percentage)
		add(always, "mfraf", events.System, "cet1_depletion", "Fall in system CET1", ratioPoints)
		add(always, "mfraf", events.System, "cet1_mean", "System CET1 at the horizon, mean", percentage)
		add(always, "mfraf", events.System, "cet1_p05", "System CET1 at the horizon, 5th percentile", percentage)
		add(always, "mfraf", events.System, "second_round_loss", "Banks' second-round loss"+inCurrency, billions)
		add(always, "mfraf", events.System, "freeze_probability", "Probability of a freeze", percentage)
		for _, id := range banks {
			add(false, "mfraf", id, "cet1_low", id+" CET1 at its low point", percentage)
		}
		add(false, "reverse", chain.CET1Limit, "distance", "Distance to the CET1 limit", deviations)
		add(false, "reverse", chain.FreezeLimit, "distance", "Distance to a freeze", deviations)
		add(false, "reverse", chain.PremiumLimit, "distance", "Distance to the premium limit", deviations)
	}
	return list
}
