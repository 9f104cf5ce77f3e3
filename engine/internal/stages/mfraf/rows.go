package mfraf

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/mfraf"
	"github.com/riskmon/riskmon/events"
)

func reportBank(rep *graph.Report, scenario string, bank *mfraf.Summary) {
	if bank.ID == events.System {
		rep.Status("", events.InvalidInput,
			`a bank has the id "system", which names the totals; it counts in them but has no rows of its own`)
		return
	}
	addCapitalRows(rep.Rows(scenario, bank.ID), bank)
}

func addCapitalRows(rows graph.Rows, s *mfraf.Summary) {
	rows.Add("cet1_start", s.Start)
	rows.Add("cet1_low", s.Low)
	rows.Add("cet1_depletion", s.Start-s.Low)
	rows.Add("cet1_mean", s.Final.Mean)
	rows.Add("cet1_p05", s.Final.P05)
	rows.Add("cet1_mean_first_round", s.FirstRound.Mean)
	rows.Add("cet1_p05_first_round", s.FirstRound.P05)
	rows.Add("second_round_loss", s.SecondRoundLoss)
	rows.Add("freeze_probability", s.FreezeProbability)
	rows.Add("default_probability", s.DefaultProbability)
}

func reportBankSystem(rows graph.Rows, result *mfraf.Result) {
	system := &result.System
	addCapitalRows(rows, system)
	rows.Add("cet1_low_p05", result.LowP05)
	rows.Add("cet1_low_month", float64(system.LowMonth))
	for quarter, ratio := range result.MeanRatios {
		rows.At("cet1_path", 3*quarter, ratio)
	}
	rows.Add("cet1_p01", system.Final.P01)
	rows.Add("cet1_p50", system.Final.P50)
	rows.Add("cet1_p95", system.Final.P95)
	rows.Add("cet1_p01_first_round", system.FirstRound.P01)
	rows.Add("cet1_p50_first_round", system.FirstRound.P50)
	rows.Add("cet1_p95_first_round", system.FirstRound.P95)
	for channel, change := range system.Waterfall {
		rows.Add("waterfall_"+mfraf.Channel(channel).String(), change)
	}
	rows.Add("total_loss", system.TotalLoss)
	rows.Add("liquidity_loss", system.LiquidityLoss)
	rows.Add("fire_sale_share", system.FireSaleShare)
	rows.Add("frozen_banks", result.FrozenBanks)
	rows.Add("fire_sale_probability", result.FireSaleProbability)
	rows.Add("banks_in_breach", result.BanksInBreach)
	rows.Add("eased_leverage_limits", float64(result.EasedLimits))
	rows.Add("from_month", float64(result.FromMonth))
	rows.Add("to_month", float64(result.ToMonth))
}
