package systemic

import (
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/internal/stages/firms"
)

func metrics() []metric.Metric {
	money := firms.Money
	return []metric.Metric{
		metric.New("srisk", "Capital shortfall in a crisis (SRISK)", money,
			"What a firm would lack of its required capital if the market crashed; a surplus is negative. "+
				"The system's sums the shortfalls."),
		metric.New("srisk_share", "Share of SRISK", metric.Percent, "A firm's part of the system's shortfall."),
		metric.New("srisk_to_capital", "SRISK over required capital", metric.Percent,
			"The system's shortfall over the most it could be, which is the capital ratio times the firms' debt."),
		metric.New("lrmes", "Loss in a crisis (LRMES)", metric.Percent,
			"The share of its market value that a firm is expected to lose if the market crashes."),
		metric.New("mes", "Marginal expected shortfall (MES)", metric.Percent,
			"A firm's mean daily loss on the market's worst days of the last year."),
		metric.New("delta_covar", "ΔCoVaR", metric.Percent,
			"How much the market's one-day value at risk grows when the firm has a bad day in place of a usual one."),
		metric.New("beta", "Beta", metric.Number, "The firm's expected move with the market's on the next day."),
		metric.New("volatility", "Volatility", metric.Percent, "Of the next day's return, at a yearly rate."),
		metric.New("leverage", "Market leverage", metric.Number, "Debt plus market value, over market value."),
		metric.New("market_value", "Market value", money, "The value of a firm's shares."),
		metric.New("absorption_ratio", "Absorption ratio", metric.Percent,
			"The share of the firms' variance that the top fifth of principal components explains."),
		metric.New("connectedness", "Total connectedness", metric.Percent,
			"The mean share of a firm's forecast-error variance that comes from shocks to other firms."),
		metric.New("connectedness_to", "Connectedness to others", metric.Percent,
			"The sum of the shares of other firms' variance that come from this one. It can pass 100%."),
		metric.New("connectedness_from", "Connectedness from others", metric.Percent,
			"The share of this firm's variance that comes from others."),
		metric.New("link_"+metric.Any, "Link "+metric.Any, metric.Percent,
			"For link_a>b, the share of b's variance that comes from a. Only each firm's strongest sources have rows."),
	}
}
