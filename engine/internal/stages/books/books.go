// Package books reads the funds, banks and households that several models share.
package books

import (
	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
)

// The books, each missing when it has no entry.
var (
	Funds      = graph.NewInput[[]book.Fund]("Funds")
	Banks      = graph.NewInput[BankBook]("Banks")
	Households = graph.NewInput[[]book.Household]("Households")
)

// Model comes before every model that asks for Home.
var Model = graph.Model{
	Name:    "books",
	Title:   "The books",
	Metrics: metrics,
	Inputs:  []graph.Port{Funds, Banks, Households},
	Gather: func(s *graph.Source) {
		// A missing book is reported under the model that is built on it.
		Funds.Read(s, "ceto/book", readFunds)
		Banks.Read(s, "mfraf/book", readBanks)
		Households.Read(s, "hram/book", readHouseholds)
	},
	Compute: func(r *graph.Run) {
		graph.Stage(r, "books/currency", currencyInput{graph.Maybe(Banks.Of(r))}, reportCurrency)
	},
}

// CountKey is the metric whose entity names the bank book's currency.
const CountKey = "banks"

var metrics = []metric.Metric{
	metric.New(CountKey, "Banks in the book", metric.Count, "The row's entity is the currency of all the banks' money."),
}

type currencyInput struct{ Banks graph.Optional[BankBook] }

func reportCurrency(in currencyInput, rep *graph.Report) (graph.None, error) {
	if banks := in.Banks.Value; in.Banks.OK() {
		rep.Rows(stages.Observed, banks.Home().Currency).Add(CountKey, float64(len(banks.Banks)))
	}
	return graph.None{}, nil
}

// BankBook is the banks, ordered by id, and their claims on one another.
type BankBook struct {
	Banks     []book.Bank     `json:"banks"`
	Exposures []book.Exposure `json:"exposures"`
}

// Home returns the economy in which the banks lend, and their currency.
func (b BankBook) Home() book.Home {
	home, _ := book.HomeOf(b.Banks[:min(1, len(b.Banks))])
	return home
}

// Home returns the economy of the run's bank book, which its households share.
func Home(r *graph.Run) scenario.Country { return Banks.Of(r).Value.Home().Economy }

// ReadAtHome is graph.Read for a reader whose series depend on Home.
func ReadAtHome[T any](
	s *graph.Source, name string, reader func(*state.View, *graph.Report, scenario.Country) (T, error),
) graph.Part[T] {
	home := Home(s.Run)
	for _, other := range []scenario.Country{scenario.Canada, scenario.UnitedStates} {
		if other != home {
			s.Forget(name + "/" + other.String())
		}
	}
	return graph.Read(s, name+"/"+home.String(), graph.With(home, reader))
}

func readFunds(v *state.View, rep *graph.Report) ([]book.Fund, error) {
	funds := inCanadianDollars(v, rep, v.Funds())
	return funds, needEntries(len(funds), "funds")
}

func readBanks(v *state.View, _ *graph.Report) (BankBook, error) {
	banks := BankBook{v.Banks(), v.Exposures()}
	if _, err := book.HomeOf(banks.Banks); err != nil {
		return banks, err
	}
	return banks, needEntries(len(banks.Banks), "banks")
}

func readHouseholds(v *state.View, _ *graph.Report) ([]book.Household, error) {
	households := v.Households()
	return households, needEntries(len(households), "households")
}

func needEntries(count int, what string) error {
	if count == 0 {
		return stages.Lacking("no %s have been fed", what)
	}
	return nil
}
