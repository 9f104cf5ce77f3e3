package mfraf

import (
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/services/testenv"
)

// europeanBanks takes capital, assets, loans and bonds from the EBA's 2016 stress
// test. The file has no risk weights, funding or income, so those are invented.
func europeanBanks(t *testing.T) []book.Bank {
	file, err := os.Open(testenv.Shared(t, "data/books/eba-2016-exposures.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var banks []book.Bank
	for _, record := range slices.DeleteFunc(records, func(r []string) bool { return r[4] != "Total" }) {
		i := slices.IndexFunc(banks, func(b book.Bank) bool { return b.ID == record[0] })
		if i < 0 {
			i, banks = len(banks), append(banks, book.Bank{ID: record[0]})
		}
		billions := func(column int) float64 {
			millions, _ := strconv.ParseFloat(record[column], 64) // a blank is zero
			return millions / 1000
		}
		switch b := &banks[i]; record[5] {
		case "Common tier1 equity capital":
			b.CET1, b.Tier1 = billions(8), billions(8)
		case "Total assets":
			b.LeverageExposure = billions(8)
		default:
			b.Loans = append(b.Loans, book.Loan{Sector: record[5], Drawn: max(0, billions(6)), PD: 0.01, LGD: 0.3})
			b.Securities = append(b.Securities, book.Security{Class: book.GovernmentBonds, Value: billions(7), Duration: 4})
		}
	}
	for i := range banks {
		b := &banks[i]
		b.OtherAssets = max(0, b.LeverageExposure-b.Assets())
		b.RWA, b.MaturingDebt, b.Income.NetInterest = b.CET1/0.13, 0.1*b.Assets(), 0.006*b.Assets()
	}
	return banks
}

func TestFiftyOneEuropeanBanks(t *testing.T) {
	banks := europeanBanks(t)
	outlook := newSystem(t, defaults(t), banks).Hybrid()
	quiet, severe := run(t, outlook, Input{Market: calm()}), run(t, outlook, Input{Market: crisis(), ExtraLoss: 0.07})
	if len(banks) != 51 || quiet.FrozenBanks > 0.1 || severe.FrozenBanks < 1 ||
		severe.System.SecondRoundLoss < 10*quiet.System.SecondRoundLoss {
		t.Errorf("%d banks; %v frozen when calm and %v under stress", len(banks), quiet.FrozenBanks, severe.FrozenBanks)
	}
	for _, bank := range severe.Banks {
		wantNear(t, "the end of the waterfall of "+bank.ID,
			bank.Start+floats.Sum(bank.Waterfall[:]), bank.Final.Mean, 1e-12)
	}
}
