// Package validate scores the models on history, each beside a naive rival.
//
// A walk steps through the feed as a replay does and records what the models and their rivals
// said on each date. Only then are the outcomes and the published references opened to score them.
package validate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/alerter/rules"
)

const vixSeries = "us.vix"

// Input is what a scorecard is made from.
type Input struct {
	Catalogue *schemas.Catalogue
	Feed      []events.Event
	// Calibration is the JSON of the parameters that differ from the defaults, or nil.
	Calibration []byte
	// Rules changes the default alert rules.
	Rules     []rules.Rule
	Published Published
	// BankKeys may be nil. OnlyBanks leaves out every section but those on US banks.
	BankKeys  *BankKeys
	OnlyBanks bool
	// From and To bound the dates on which the models speak; outcomes may lie later.
	// Zero means the start of VIX, and the end of the daily series.
	From, To events.Date
	// Progress, if set, is called after each day of the walk.
	Progress func(day events.Date, share float64)
}

// Scorecard is every comparison that the data allow.
type Scorecard struct {
	From events.Date `json:"from"`
	To   events.Date `json:"to"`
	// Models is the version of the chain.
	Models string `json:"models"`
	// Provenance is the weakest among the series fed.
	Provenance events.Provenance `json:"provenance"`
	Sections   []Section         `json:"sections"`
}

// Section is the scores of one model.
type Section struct {
	Name   string `json:"name"`
	Title  string `json:"title"`
	Method string `json:"method"`

	Aims     []Aim         `json:"aims,omitempty"`
	Contests []Contest     `json:"contests,omitempty"`
	Bands    []Band        `json:"bands,omitempty"`
	Alarms   []AlarmRecord `json:"alarms,omitempty"`
	Quarters []FlowQuarter `json:"worst_quarters,omitempty"`
	// Notes are cautions about the scores, and Lacks says what could not be scored and why.
	Notes []string `json:"notes,omitempty"`
	Lacks []string `json:"lacks,omitempty"`
}

// Run walks the history and scores it. Missing data is no error: the sections say what they lack.
func Run(ctx context.Context, in Input) (*Scorecard, error) {
	calibration, err := chain.NewCalibration(in.Calibration)
	if err != nil {
		return nil, err
	}
	firms := firmsCard(in, calibration)
	in.From, in.To, err = in.period(calibration.FSI.StartYear)
	if errors.Is(err, errNoDailySeries) && len(firms.Sections) > 0 {
		return firms, nil
	}
	if err != nil {
		return nil, err
	}
	outcomes := hindsight(in)
	banks, err := scoreBanks(ctx, in, outcomes)
	if err != nil {
		return nil, err
	}
	if in.OnlyBanks {
		return in.scorecard(banks), nil
	}
	// The other models are scored on the default books, whether or not there are filings.
	in.Feed = slices.DeleteFunc(slices.Clone(in.Feed), isFDIC)
	log, err := walk(ctx, in, calibration, outcomes)
	if err != nil {
		return nil, err
	}
	sections := []Section{
		scoreIndex(log, in.Published),
		scoreAlarms(log, in.Published),
		scoreSeverity(log, in.Published),
		scoreGrowth(log, outcomes),
		scoreFlows(log, outcomes, calibration.Run.ShockDays),
		scoreLoans(log, outcomes, calibration.CDM.Sectors),
		scoreHouseholds(log, outcomes),
	}
	card := in.scorecard(slices.Concat(sections, banks, firms.Sections))
	card.Provenance = max(card.Provenance, firms.Provenance)
	return card, nil
}

func (in Input) scorecard(sections []Section) *Scorecard {
	card := &Scorecard{From: in.From, To: in.To, Models: chain.Version, Sections: sections}
	for i := range in.Feed {
		if in.Feed[i].Type == events.Observation {
			card.Provenance = max(card.Provenance, in.Feed[i].Provenance)
		}
	}
	return card
}

var errNoDailySeries = errors.New("the data hold no daily market series, so no model can run; check --data")

// period cuts the dates asked for to those that the daily series cover.
func (in Input) period(startYear int) (from, to events.Date, err error) {
	const never = events.Date(math.MaxInt32)
	first, firstVIX, last := never, never, -never
	for i := range in.Feed {
		e := &in.Feed[i]
		if series, _ := in.Catalogue.Lookup(e.Series); series.Frequency == schemas.Daily {
			first, last = min(first, e.Period), max(last, e.Period)
		}
		if e.Series == vixSeries {
			firstVIX = min(firstVIX, e.Period)
		}
	}
	if first == never {
		return 0, 0, errNoDailySeries
	}
	to = last
	if in.To != 0 {
		to = min(to, in.To)
	}
	to = (to + 1).AddBusinessDays(-1)
	from = in.From
	if from == 0 && firstVIX <= to {
		from = firstVIX
	}
	from = max(from, first, events.NewDate(startYear, time.January, 1))
	from = (from - 1).AddBusinessDays(1)
	if from > to {
		return 0, 0, fmt.Errorf("there is no business day to score: the daily series run from %s to %s and the "+
			"index starts in %d; check --from and --to",
			first, last, startYear)
	}
	return from, to, nil
}

// hindsight returns a view of the last vintage of every series.
func hindsight(in Input) *state.View {
	fold := state.New(in.Catalogue)
	for i := range in.Feed {
		if e := &in.Feed[i]; e.Type == events.Observation {
			fold.Advance(e.KnownAt)
			fold.Add(e)
		}
	}
	return fold.View(events.DateOf(fold.AsOf()))
}

// valueIn returns a series' value for the period that ends with or holds the given month.
func valueIn(v *state.View, id string, month int) (float64, bool) {
	entry, _ := v.Catalogue().Lookup(id)
	series := v.Series(id)
	i := series.IndexAt(events.MonthStart(month+1) - 1)
	if i < 0 || series.Periods[i] < events.PeriodStart(entry.Frequency, events.MonthStart(month)) {
		return 0, false
	}
	return series.Values[i], true
}
