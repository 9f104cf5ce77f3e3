// Package systemic reports SRISK, ΔCoVaR and connectedness for the roster's listed firms.
package systemic

import (
	"cmp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/firms"
	"github.com/riskmon/riskmon/engine/systemic"
	"github.com/riskmon/riskmon/events"
)

// Model is the measures from market prices.
var Model = graph.Model{
	Name:    "systemic",
	Title:   "Systemic risk from market prices",
	Metrics: metrics(),
	Compute: func(r *graph.Run) {
		if !firms.Followed(r) {
			return
		}
		params := graph.ParamsPart[systemic.Params](r)
		in := measureInput{firms.Current.Of(r), firms.Earlier.Of(r), estimates(r, params), params}
		graph.Stage(r, "systemic", in, measure)
	},
}

type measureInput struct {
	Month    graph.Part[firms.Month]
	Past     graph.Part[firms.Past]
	Estimate graph.Part[estimate]
	Params   graph.Part[systemic.Params]
}

func measure(in measureInput, rep *graph.Report) (graph.None, error) {
	p, month := in.Params.Value, in.Month.Value
	today := systemic.Today{
		Panel:   month.After(in.Past.Value, p.RecentDays()),
		Fits:    in.Estimate.Value.fits,
		NewDays: len(month.Index),
	}
	for _, figures := range month.Figures {
		today.Balances = append(today.Balances, figures.Balance)
	}
	if err := in.Estimate.Value.err; err != nil {
		rep.Statusf("", events.MissingInput, "there is no SRISK or ΔCoVaR this month: at its start, %v", err)
	}
	result := p.Measure(today)
	for _, refusal := range result.Refused {
		rep.Status(refusal.Entity, events.MissingInput, refusal.Reason)
	}
	for _, entity := range result.Unsettled {
		rep.Status(entity, events.NotConverged, "this month's estimation stopped at its iteration limit")
	}
	for i, m := range result.Firms {
		addFirm(rep.Rows(stages.Observed, m.ID), m, today.Balances[i])
	}
	system := rep.Rows(stages.Observed, events.System)
	addKnown(system, "srisk", result.SRISK)
	addKnown(system, "srisk_to_capital", result.SRISKToCapital)
	addKnown(system, "absorption_ratio", result.AbsorptionRatio)
	if result.Connectedness != nil {
		addConnectedness(rep, result.Connectedness, p.Daily.Links)
	}
	return graph.None{}, nil
}

func addKnown(rows graph.Rows, metric string, value *float64) {
	if value != nil {
		rows.Add(metric, *value)
	}
}

func addFirm(rows graph.Rows, m systemic.Measures, balance systemic.Balance) {
	addKnown(rows, "mes", m.MES)
	addKnown(rows, "delta_covar", m.DeltaCoVaR)
	if e := m.Exposure; e != nil {
		rows.Add("beta", e.Beta)
		rows.Add("volatility", e.Volatility)
		rows.Add("lrmes", e.LRMES)
	}
	if s := m.Shortfall; s != nil {
		rows.Add("srisk", s.SRISK)
		rows.Add("srisk_share", s.Share)
		rows.Add("leverage", s.Leverage)
		rows.Add("market_value", balance.MarketValue)
	}
}

// addConnectedness gives rows to each firm's strongest sources only, as all pairs would be too many.
func addConnectedness(rep *graph.Report, c *systemic.Connectedness, links int) {
	system := rep.Rows(stages.Observed, events.System)
	system.Add("connectedness", c.Total)
	ticker := func(i int) string { return strings.TrimPrefix(c.Firms[i], firms.Prefix) }
	for i, shares := range c.Shares {
		rows := rep.Rows(stages.Observed, c.Firms[i])
		rows.Add("connectedness_to", c.To[i])
		rows.Add("connectedness_from", c.From[i])
		var sources []int
		for j := range shares {
			if j != i {
				sources = append(sources, j)
			}
		}
		slices.SortStableFunc(sources, func(a, b int) int { return cmp.Compare(shares[b], shares[a]) })
		for _, j := range sources[:min(links, len(sources))] {
			system.Add("link_"+ticker(j)+">"+ticker(i), shares[j])
		}
	}
}
