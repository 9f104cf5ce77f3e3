package usbanks

import (
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/depositrun"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

// replaceBankBook gives the rest of the chain the US banks in place of the illustrative ones.
// A bank book of the user's own stays.
func replaceBankBook(s *graph.Source) {
	own := books.Banks.Of(s.Run)
	if own.OK() && own.Provenance == events.Observed || !Book.Of(s.Run).OK() {
		return
	}
	in := bankBookInput{
		Book.Of(s.Run), Equations.Of(s.Run),
		graph.ParamsPart[panel.Params](s.Run), graph.ParamsPart[depositrun.Params](s.Run),
	}
	books.Banks.Set(s, graph.Stage(s.Run, "panel/bank_book", in, makeBankBook))
}

type bankBookInput struct {
	Book      graph.Part[panel.Book]
	Equations graph.Part[panel.Model]
	Params    graph.Part[panel.Params]
	Runs      graph.Part[depositrun.Params]
}

func makeBankBook(in bankBookInput, _ *graph.Report) (books.BankBook, error) {
	banks := in.Equations.Value.BankBook(&in.Params.Value, &in.Book.Value, in.Runs.Value.MaturingDebt)
	if len(banks) == 0 {
		return books.BankBook{}, stages.Lacking("no US bank has any capital")
	}
	return books.BankBook{Banks: banks}, nil
}

// AreBankBook reports whether the run's bank book is made from FDIC filings.
// It goes by the banks themselves, which a what-if keeps when it changes their figures.
func AreBankBook(r *graph.Run) bool {
	other := func(b book.Bank) bool {
		filed := strings.HasPrefix(b.ID, fdic.IDPrefix) || b.ID == panel.OthersID
		return !filed || b.Economy != scenario.UnitedStates
	}
	banks := books.Banks.Of(r)
	return Book.Of(r).OK() && banks.OK() && !slices.ContainsFunc(banks.Value.Banks, other)
}

// Projections returns TDSA's statements for the bank book, on the panel's losses and income.
func Projections(r *graph.Run, s stages.Scenario) graph.Part[[]tdsa.Projection] {
	in := projectionsInput{books.Banks.Of(r), Book.Of(r), Test(r, s.Name, s.Path), graph.ParamsPart[tdsa.Params](r)}
	return graph.Stage(r, "panel/statements/"+s.Name, in, settle)
}

type projectionsInput struct {
	Banks    graph.Part[books.BankBook]
	Book     graph.Part[panel.Book]
	Outcomes graph.Part[Outcomes]
	Params   graph.Part[tdsa.Params]
}

func settle(in projectionsInput, rep *graph.Report) ([]tdsa.Projection, error) {
	entries := in.Banks.Value.Banks
	place := func(id string) int {
		return slices.IndexFunc(entries, func(entry book.Bank) bool { return entry.ID == id })
	}
	others, sums := place(panel.OthersID), make([]panel.Outcome, len(entries))
	for i := range in.Book.Value.Banks {
		at := place(in.Book.Value.Banks[i].ID)
		if at < 0 {
			at = others
		}
		if at >= 0 {
			sums[at].Add(&in.Outcomes.Value.Banks[i])
		}
	}
	projections := make([]tdsa.Projection, len(entries))
	for i, entry := range entries {
		rep.Name(entry.ID, entry.Name)
		projections[i] = tdsa.Settle(in.Params.Value, entry, sums[i].Given())
	}
	return projections, nil
}

// Unless returns the model with its stages replaced by one status, which gives the reason,
// whenever the bank book is made from FDIC filings.
func Unless(model graph.Model, reason string) graph.Model {
	gather, compute := model.Gather, model.Compute
	if gather != nil {
		model.Gather = func(s *graph.Source) {
			before := *s.Run
			gather(s)
			// The inputs stay set, and what was said in reading them is forgotten.
			if AreBankBook(s.Run) {
				*s.Run = before
			}
		}
	}
	model.Compute = func(r *graph.Run) {
		if !AreBankBook(r) {
			compute(r)
			return
		}
		rep := graph.NewReport(model.Name)
		rep.Status("", events.MissingInput, "not run on US banks' filings: "+reason)
		r.Include(rep)
	}
	return model
}
