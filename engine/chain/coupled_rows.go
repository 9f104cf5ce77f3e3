package chain

import (
	"github.com/riskmon/riskmon/engine/coupled"
	"github.com/riskmon/riskmon/engine/solve"
	"github.com/riskmon/riskmon/events"
)

// reportSeparate writes the rows that stand even when the loop has no answer.
func reportSeparate(rows rowWriter, result coupled.Result, cet1 float64) {
	first := result.Rounds[0]
	rows.add("premium_bps_one_round", first.PremiumBps)
	rows.add("outflows_one_round", first.Demand.Outflows)
	rows.add("cet1_mean_one_round", cet1)
	rows.add("rounds", float64(len(result.Rounds)))
	rows.flag("spiral", result.Status == solve.Diverged)
}

// reportFixedPoint writes the answer, and what the loop added to it in all and by round.
func reportFixedPoint(rep *report, scenario string, rounds []coupled.Round) {
	after := func(round int) coupled.Round { return rounds[min(round, len(rounds))-1] }
	last, rows := after(len(rounds)), rep.rows(scenario, events.System)
	rows.add("premium_bps", last.PremiumBps)
	rows.add("outflows", last.Demand.Outflows)
	rows.add("corporate_sales", last.Demand.Sales.Corporate)
	rows.add("markdown", last.Markdown)
	reportAdded(rows, after(1), last)
	reportAdded(rep.rows(scenario, "round_2"), after(1), after(2))
	reportAdded(rep.rows(scenario, "round_3"), after(2), after(3))
	reportAdded(rep.rows(scenario, "later_rounds"), after(3), last)
}

func reportAdded(rows rowWriter, from, to coupled.Round) {
	rows.add("added_outflows", to.Demand.Outflows-from.Demand.Outflows)
	rows.add("added_premium_bps_sales", to.SalesBps-from.SalesBps)
	rows.add("added_premium_bps_dealer", to.DealerBps-from.DealerBps)
	rows.add("fund_loss", to.Demand.NAVLoss-from.Demand.NAVLoss)
	rows.add("bank_markdown_loss", to.BankLoss.Markdown-from.BankLoss.Markdown)
	rows.add("bank_second_round_loss", to.BankLoss.SecondRound-from.BankLoss.SecondRound)
}
