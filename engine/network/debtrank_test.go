package network

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/book"
)

func lends(lender, borrower string, amount float64) book.Exposure {
	return book.Exposure{Lender: lender, Borrower: borrower, Kind: book.Lending, Amount: amount}
}

// When a fails, b loses 5/10 of its capital, c then 8/20 of that, and b 2/10 of that again.
// Passed on once: c = 0.2 and b = 0.5 + 0.04. Passed on for ever, b = 0.5/(1 - 0.08) and c = 0.4·b.
// When b fails c loses 0.4, and when c fails b loses 0.2. All capital is 40.
func TestDebtRankOnACaseWorkedByHand(t *testing.T) {
	got, err := RankByDebt(DebtRankRequest{
		Banks:     []Capital{{"a", 10}, {"b", 10}, {"c", 20}},
		Exposures: []book.Exposure{lends("b", "a", 5), lends("c", "b", 8), lends("b", "c", 2)},
	})
	if err != nil {
		t.Fatal(err)
	}
	const b = 0.5 / 0.92
	for i, want := range []DebtRank{
		{"a", (10*b + 20*0.4*b) / 40, (10*0.54 + 20*0.2) / 40, 0},
		{"b", 0.2, 0.2, (b + 0.2) / 2},
		{"c", 0.05, 0.05, (0.4*b + 0.4) / 2},
	} {
		g := got.Banks[i]
		off := math.Abs(g.Rank-want.Rank) + math.Abs(g.SinglePass-want.SinglePass) +
			math.Abs(g.Vulnerability-want.Vulnerability)
		if g.ID != want.ID || off > 1e-10 {
			t.Errorf("got %+v, want %+v", g, want)
		}
	}
	// In units of the common shock, a = 1, b = 1 + 0.5·a + 0.2·c and c = 1 + 0.4·b.
	const commonB = 1.7 / 0.92
	if want := (10 + 10*commonB + 20*(1+0.4*commonB)) / 40; math.Abs(got.Amplification-want) > 1e-8 {
		t.Errorf("the amplification is %g, want %g", got.Amplification, want)
	}
}

func TestALargerClaimNeverLowersADebtRank(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		request := DebtRankRequest{Banks: []Capital{{"a", 4}, {"b", 7}, {"c", 11}, {"d", 2}}}
		for _, lender := range request.Banks {
			for _, borrower := range request.Banks {
				if lender != borrower {
					amount := float64(rapid.IntRange(0, 9).Draw(t, "amount")) / 1.7
					request.Exposures = append(request.Exposures, lends(lender.ID, borrower.ID, amount))
				}
			}
		}
		before, _ := RankByDebt(request)
		request.Exposures[rapid.IntRange(0, 11).Draw(t, "claim")].Amount++
		after, err := RankByDebt(request)
		if err != nil {
			t.Fatal(err)
		}
		for i, b := range after.Banks {
			if b.Rank < before.Banks[i].Rank-1e-9 || b.Rank < b.SinglePass-1e-9 || b.Rank >= 1 {
				t.Errorf("%+v became %+v", before.Banks[i], b)
			}
		}
	})
}

func TestDebtRankNamesABankWithoutCapital(t *testing.T) {
	_, err := RankByDebt(DebtRankRequest{Banks: []Capital{{"a", 1}, {"b", 0}}})
	if err == nil || !strings.Contains(err.Error(), "capital of b is 0") {
		t.Errorf("got %v", err)
	}
}
