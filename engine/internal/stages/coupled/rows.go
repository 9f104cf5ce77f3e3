package coupled

import (
	"github.com/riskmon/riskmon/engine/coupled"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/solve"
	"github.com/riskmon/riskmon/events"
)

// reportSeparate writes the rows that stand even when the loop has no answer.
func reportSeparate(rows graph.Rows, result coupled.Result, cet1 float64) {
	first := result.Rounds[0]
	rows.Add("premium_bps_one_round", first.PremiumBps)
	rows.Add("outflows_one_round", first.Demand.Outflows)
	rows.Add("cet1_mean_one_round", cet1)
	rows.Add("rounds", float64(len(result.Rounds)))
	rows.Flag("spiral", result.Status == solve.Diverged)
}

// reportFixedPoint writes the answer, and what the loop added to it in all and by round.
func reportFixedPoint(rep *graph.Report, scenario string, rounds []coupled.Round) {
	after := func(round int) coupled.Round { return rounds[min(round, len(rounds))-1] }
	last, rows := after(len(rounds)), rep.Rows(scenario, events.System)
	rows.Add("premium_bps", last.PremiumBps)
	rows.Add("outflows", last.Demand.Outflows)
	rows.Add("corporate_sales", last.Demand.Sales.Corporate)
	rows.Add("markdown", last.Markdown)
	reportAdded(rows, after(1), last)
	reportAdded(rep.Rows(scenario, "round_2"), after(1), after(2))
	reportAdded(rep.Rows(scenario, "round_3"), after(2), after(3))
	reportAdded(rep.Rows(scenario, "later_rounds"), after(3), last)
}

func reportAdded(rows graph.Rows, from, to coupled.Round) {
	rows.Add("added_outflows", to.Demand.Outflows-from.Demand.Outflows)
	rows.Add("added_premium_bps_sales", to.SalesBps-from.SalesBps)
	rows.Add("added_premium_bps_dealer", to.DealerBps-from.DealerBps)
	rows.Add("fund_loss", to.Demand.NAVLoss-from.Demand.NAVLoss)
	rows.Add("bank_markdown_loss", to.BankLoss.Markdown-from.BankLoss.Markdown)
	rows.Add("bank_second_round_loss", to.BankLoss.SecondRound-from.BankLoss.SecondRound)
}
