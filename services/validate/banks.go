package validate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
)

// Aim is a figure beside the range that it should lie in, and beside a rival's.
type Aim struct {
	Subject string  `json:"subject"`
	Lowest  float64 `json:"lowest"`
	Highest float64 `json:"highest"`
	Model   float64 `json:"model"`
	// Rival is empty if there is none.
	Rival      string  `json:"rival,omitzero"`
	RivalScore float64 `json:"rival_score"`
}

// Met reports whether the model's figure lies in the range.
func (a Aim) Met() bool { return a.Model >= a.Lowest && a.Model <= a.Highest }

func aimTable(aims []Aim) table {
	t := table{Header: []string{"Subject", "Aim", "Model", "Outcome", "Rival", "Rival's"}}
	for _, a := range aims {
		outcome, rivalScore := "missed", ""
		if a.Met() {
			outcome = "met"
		}
		if a.Rival != "" {
			rivalScore = fmt.Sprintf("%.2f", a.RivalScore)
		}
		t.add(a.Subject, fmt.Sprintf("%.2f to %.2f", a.Lowest, a.Highest), fmt.Sprintf("%.2f", a.Model),
			outcome, a.Rival, rivalScore)
	}
	return t
}

func isFDIC(e events.Event) bool { return e.Type == events.FDICFilings }

// bankScorer steps through the days on which filings became public.
type bankScorer struct {
	keys *BankKeys
	// outcomes knows the economy, and editions the filings, to the end of the data.
	outcomes *state.View
	editions map[fdic.Quarter]fdic.Edition

	day    events.Date
	inputs chain.Inputs
	back   chain.Back

	supervisory, actual, failures Section
	// others pools the years that are not scored one by one.
	others [len(flowFields)]sample
}

// scoreBanks returns the sections on US banks; none if the feed has no filings.
func scoreBanks(ctx context.Context, in Input, outcomes *state.View) ([]Section, error) {
	filings := slices.DeleteFunc(slices.Clone(in.Feed), func(e events.Event) bool { return !isFDIC(e) })
	if len(filings) == 0 && in.OnlyBanks {
		return nil, errors.New("the data hold no FDIC filings")
	}
	if len(filings) == 0 {
		return nil, nil
	}
	past, err := backtest.New(in.Catalogue, in.Feed, in.Calibration)
	if err != nil {
		return nil, err
	}
	s := newBankScorer(in, outcomes, filings)
	scored := map[fdic.Quarter]bool{}
	for _, e := range filings {
		quarter := state.FDICQuarter(e.Period)
		wanted := quarter.OfYear() == 4 || s.keys.paths[quarter] != nil
		if scored[quarter] || !wanted || e.Period < in.From || e.Period > in.To+weekend {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		scored[quarter] = true
		s.day = events.DateOf(e.KnownAt)
		past.Advance(s.day)
		s.inputs = past.Front.GatherUSBanks(s.day)
		s.scoreSupervisory(quarter)
		if quarter.OfYear() == 4 {
			s.scoreActualPath(quarter)
			s.scoreFailures(quarter)
		}
	}
	return s.finish(), nil
}

// weekend is how far a year's last day may lie beyond its last business day.
const weekend = 3

func newBankScorer(in Input, outcomes *state.View, filings []events.Event) *bankScorer {
	s := &bankScorer{keys: in.BankKeys, outcomes: outcomes, editions: map[fdic.Quarter]fdic.Edition{}}
	if s.keys == nil {
		s.keys = new(BankKeys)
	}
	fold := state.New(in.Catalogue)
	for i := range filings {
		fold.Advance(filings[i].KnownAt)
		fold.Add(&filings[i])
	}
	for _, edition := range fold.View(events.DateOf(fold.AsOf())).Editions() {
		s.editions[edition.Quarter] = edition
	}
	s.supervisory = Section{
		Name: "us_banks_supervisory", Title: "US banks against the Federal Reserve's test",
		Method: "Each firm's lead bank is taken through the severely adverse scenario, on the day that its " +
			"filing became public. The system is those banks added up. Figures are in per cent, or points.",
	}
	s.actual = Section{
		Name: "us_banks_actual", Title: "US banks along the path that the economy took",
		Method: "From each year-end's filings, and given the economy's actual path, each bank's provisions and " +
			"net income over the next two years, in per cent of its assets. Banks that stopped filing, " +
			"or grew by over half, are left out.",
	}
	s.failures = Section{
		Name: "us_banks_failures", Title: "US banks' fragility against their failures",
		Method: "Fragility from each year-end's filings, on the day that they became public, against " +
			"failure within three years of that year-end. Years with under five failures are left out.",
	}
	return s
}

func (s *bankScorer) finish() []Section {
	for i, flow := range flowFields {
		s.actual.contest("Other years: "+flow.name, lastYear, absoluteError, &s.others[i])
	}
	if len(s.supervisory.Aims) == 0 {
		s.supervisory.lack("no test has its results, its scenario, its lead banks and their filings all here")
	} else {
		s.supervisory.Notes = append(s.supervisory.Notes, "The Federal Reserve tests whole groups, with a "+
			"shock to their trading books and counterparties, growth in risk-weighted assets, and losses "+
			"booked at default. The filings show none of these, and the model is not adjusted for them.")
	}
	if len(s.actual.Contests) == 0 {
		s.actual.lack("no year-end has two more years of filings and of the economy after it")
	}
	if len(s.failures.Contests) == 0 {
		s.failures.lack("there is no list of failed banks, or no year-end with five failures after it")
	}
	return []Section{s.supervisory, s.actual, s.failures}
}

// crossSection is one case for each bank.
func crossSection() sample { return sample{span: 1} }

// The aims for a supervisory test: how near in points, and the least correlation.
const nearFall, nearLosses, leastCorrelation = 1, 0.75, 0.75

func (s *bankScorer) scoreSupervisory(quarter fdic.Quarter) {
	results, scenario := s.keys.results[quarter], s.keys.paths[quarter]
	whole, hasWhole := findResult(results, "")
	if scenario == nil || !hasWhole {
		return
	}
	section, test := &s.supervisory, fmt.Sprint((quarter + 2).Year())
	path, err := s.back.PathOf(s.inputs, scenario)
	var tested *chain.USBanks
	if err == nil {
		tested, err = s.back.USBanks(s.inputs, path.Value)
	}
	if err != nil {
		section.lack("%s: %v", test, err)
		return
	}
	earlier := s.keys.results[quarter-4]
	before, hasBefore := findResult(earlier, "")
	var leads chain.USBank
	oneRate, ownLosses, ownFall := crossSection(), crossSection(), crossSection()
	for _, result := range results {
		i := slices.IndexFunc(tested.Banks, func(b chain.USBank) bool { return b.ID == s.keys.leadBanks[result.firm] })
		if i < 0 {
			continue
		}
		o := &tested.Banks[i].Outcome
		leads.Outcome.Add(o)
		losses, fall := 100*o.LoanLossRate(), 100*(o.Ratio(0)-o.CapitalLow())
		oneRate.add(s.day, losses, whole.loanLosses, result.loanLosses)
		if own, found := findResult(earlier, result.firm); found {
			ownLosses.add(s.day, losses, own.loanLosses, result.loanLosses)
			ownFall.add(s.day, fall, own.fall, result.fall)
		}
	}
	if len(oneRate.days) == 0 {
		return
	}
	const previous = "the previous year's result"
	system, rival := &leads.Outcome, ""
	if hasBefore {
		rival = previous
	}
	section.Aims = append(section.Aims,
		Aim{test + ": the system's fall in capital", whole.fall - nearFall, whole.fall + nearFall,
			100 * (system.Ratio(0) - system.CapitalLow()), rival, before.fall},
		Aim{test + ": the system's loan losses", whole.loanLosses - nearLosses, whole.loanLosses + nearLosses,
			100 * system.LoanLossRate(), rival, before.loanLosses})
	if r, _ := pearson(oneRate.model, oneRate.outcomes); !math.IsNaN(r) {
		section.Aims = append(section.Aims,
			Aim{test + ": correlation of loan losses by firm", leastCorrelation, 1, r, "one rate for all", 0})
	}
	section.contest(test+": loan losses by firm", "one rate for all", absoluteError, &oneRate)
	section.contest(test+": loan losses by firm", previous, absoluteError, &ownLosses)
	section.contest(test+": loan losses by firm", previous, correlation, &ownLosses)
	section.contest(test+": fall in capital by firm", previous, absoluteError, &ownFall)
	section.contest(test+": fall in capital by firm", previous, correlation, &ownFall)
}

func findResult(results []supervisoryResult, firm string) (supervisoryResult, bool) {
	i := slices.IndexFunc(results, func(r supervisoryResult) bool { return r.firm == firm })
	if i < 0 {
		return supervisoryResult{}, false
	}
	return results[i], true
}
