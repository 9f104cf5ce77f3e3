package network

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/network"
	"github.com/riskmon/riskmon/engine/solve"
	"github.com/riskmon/riskmon/events"
)

type debtRankInput struct{ Banks graph.Part[books.BankBook] }

// reportDebtRank ranks the book as filed, on Tier 1 capital. Without exposures there is nothing to rank.
func reportDebtRank(in debtRankInput, rep *graph.Report) (graph.None, error) {
	request := network.DebtRankRequest{Exposures: in.Banks.Value.Exposures}
	if len(request.Exposures) == 0 || len(in.Banks.Value.Banks) < 2 {
		return graph.None{}, nil
	}
	for _, bank := range in.Banks.Value.Banks {
		request.Banks = append(request.Banks, network.Capital{ID: bank.ID, Capital: bank.Tier1})
	}
	ranks, err := network.RankByDebt(request)
	if err != nil {
		rep.Statusf("", events.InvalidInput, "there is no DebtRank: %v", err)
		return graph.None{}, nil
	}
	if ranks.Status != solve.Converged {
		rep.Status("", events.NotConverged, "DebtRank stopped at its iteration limit; the ranks are lower bounds")
	}
	rep.Rows(stages.Observed, events.System).Add("debt_rank_amplification", ranks.Amplification)
	for _, bank := range ranks.Banks {
		rows := rep.Rows(stages.Observed, bank.ID)
		rows.Add("debt_rank", bank.Rank)
		rows.Add("debt_rank_single_pass", bank.SinglePass)
		rows.Add("debt_rank_vulnerability", bank.Vulnerability)
	}
	return graph.None{}, nil
}
