package chain

import (
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/events"
)

func reportBank(rep *report, scenario string, bank *mfraf.Summary) {
	if bank.ID == events.System {
		rep.status("", events.InvalidInput, `a bank has the id "system", which names the totals; it counts in them but has no rows of its own`)
		return
	}
	addCapitalRows(rep.rows(scenario, bank.ID), bank)
}

func addCapitalRows(rows rowWriter, s *mfraf.Summary) {
	rows.add("cet1_start", s.Start)
	rows.add("cet1_mean", s.Final.Mean)
	rows.add("cet1_p05", s.Final.P05)
	rows.add("cet1_mean_first_round", s.FirstRound.Mean)
	rows.add("cet1_p05_first_round", s.FirstRound.P05)
	rows.add("second_round_loss", s.SecondRoundLoss)
	rows.add("freeze_probability", s.FreezeProbability)
	rows.add("default_probability", s.DefaultProbability)
}

func reportBankSystem(rows rowWriter, result *mfraf.Result) {
	system := &result.System
	addCapitalRows(rows, system)
	rows.add("cet1_p01", system.Final.P01)
	rows.add("cet1_p50", system.Final.P50)
	rows.add("cet1_p95", system.Final.P95)
	rows.add("cet1_p01_first_round", system.FirstRound.P01)
	rows.add("cet1_p50_first_round", system.FirstRound.P50)
	rows.add("cet1_p95_first_round", system.FirstRound.P95)
	for channel, change := range system.Waterfall {
		rows.add("waterfall_"+mfraf.Channel(channel).String(), change)
	}
	rows.add("total_loss", system.TotalLoss)
	rows.add("liquidity_loss", system.LiquidityLoss)
	rows.add("fire_sale_share", system.FireSaleShare)
	rows.add("frozen_banks", result.FrozenBanks)
	rows.add("fire_sale_probability", result.FireSaleProbability)
	rows.add("banks_in_breach", result.BanksInBreach)
	rows.add("eased_leverage_limits", float64(result.EasedLimits))
	rows.add("from_month", float64(result.FromMonth))
	rows.add("to_month", float64(result.ToMonth))
}
