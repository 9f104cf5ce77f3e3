package usbanks

import (
	"github.com/riskmon/riskmon/engine/depositrun"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/events"
)

// share returns zero for a share of nothing.
func share(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return part / whole
}

func reportStandings(in watchInput, rep *graph.Report) (graph.None, error) {
	book, ranking := &in.Book.Value, &in.Ranking.Value
	total := book.Total()
	system := rep.Rows(stages.Observed, events.System)
	addFilingRows(system, &total)
	system.Add("minimum", in.Minimum)
	system.Add("banks", float64(len(book.Banks)))
	system.Add("banks_left_out", float64(len(book.LeftOut)))
	system.Add("banks_stopped", float64(book.Stopped))
	if !in.Ranking.OK() {
		return graph.None{}, nil
	}
	system.Add("fragility", ranking.System)
	addBreachRows(system, book, func(i int) bool { return ranking.Fragility[i] > 0 })
	for _, i := range ranking.Watched {
		b := &book.Banks[i]
		rep.Name(b.ID, b.Name)
		rows := rep.Rows(stages.Observed, b.ID)
		addFilingRows(rows, b)
		rows.Add("fragility", ranking.Fragility[i])
		rows.Add("rank", float64(ranking.Rank[i]))
		rows.Flag("rwa_estimated", b.Assumed&panel.NoRWA != 0)
	}
	return graph.None{}, nil
}

func addFilingRows(rows graph.Rows, b *panel.Bank) {
	rows.Add("assets", b.Assets)
	rows.Add("capital_ratio", b.CapitalRatio())
	rows.Add("bad_loans", share(b.NonAccrual+b.PastDue, b.Loans.Sum()))
	rows.Add("construction_share", share(b.Loans[panel.Construction], b.Loans.Sum()))
	rows.Add("income", b.Record.Income)
}

func addBreachRows(rows graph.Rows, book *panel.Book, inBreach func(i int) bool) {
	var count, assets, all float64
	for i := range book.Banks {
		all += book.Banks[i].Assets
		if inBreach(i) {
			count++
			assets += book.Banks[i].Assets
		}
	}
	rows.Add("banks_below_minimum", count)
	rows.Add("assets_below_minimum", assets/all)
}

type outcomesInput struct {
	watchInput
	Outcomes graph.Part[Outcomes]
	Scenario string
}

func reportOutcomes(in outcomesInput, rep *graph.Report) (graph.None, error) {
	book, outcomes := &in.Book.Value, &in.Outcomes.Value
	add := func(entity string, o *panel.Outcome) {
		rows := rep.Rows(in.Scenario, entity)
		rows.Add("capital_low", o.CapitalLow())
		rows.Add("loan_loss_rate", o.LoanLossRate())
		if in.Scenario != stages.Adverse || entity == events.System {
			for _, change := range o.Changes() {
				rows.Add("change_"+change.Cause, change.Points)
			}
		}
	}
	add(events.System, &outcomes.System)
	system := rep.Rows(in.Scenario, events.System)
	addBreachRows(system, book, func(i int) bool { return outcomes.Banks[i].CapitalLow() < in.Minimum })
	for q := range outcomes.System.Quarters {
		system.At("capital_path", 3*q, outcomes.System.Ratio(q))
	}
	for _, i := range in.Ranking.Value.Watched {
		add(book.Banks[i].ID, &outcomes.Banks[i])
	}
	return graph.None{}, nil
}

type runRowsInput struct {
	watchInput
	Runs graph.Part[RunResults]
}

func reportRuns(in runRowsInput, rep *graph.Report) (graph.None, error) {
	book, runs := &in.Book.Value, &in.Runs.Value
	total := book.Total()
	system := rep.Rows(stages.Observed, events.System)
	addRunRows(system, &total, &runs.System)
	addBreachRows(system, book, func(i int) bool { return runs.Banks[i].CapitalAfter() < in.Minimum })
	for _, i := range in.Ranking.Value.Watched {
		rows := rep.Rows(stages.Observed, book.Banks[i].ID)
		addRunRows(rows, &book.Banks[i], &runs.Banks[i])
		rows.Add("breaking_share", runs.Banks[i].BreakingShare)
	}
	return graph.None{}, nil
}

func addRunRows(rows graph.Rows, b *panel.Bank, run *depositrun.Result) {
	rows.Add("capital_after_run", run.CapitalAfter())
	rows.Add("securities_loss", run.SecuritiesLoss/run.RWA)
	rows.Add("loan_loss", run.LoanLoss/run.RWA)
	rows.Add("uninsured", b.Uninsured/b.Assets)
	rows.Add("cash", (b.Cash+b.Trading)/b.Assets)
}
