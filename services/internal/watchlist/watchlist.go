// Package watchlist lists every US bank of a run by fragility, for `riskmon banks`.
// It works on a fold of its own, and stores nothing.
package watchlist

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

// Disclaimer goes with every list.
const Disclaimer = "These are model estimates from public data, and no supervisor's assessment."

// List is the banks of one day. Money is in USD billions, and ratios are fractions.
type List struct {
	Day events.Date `json:"day"`
	// Quarter is that of the newest filings, such as 2008Q2.
	Quarter string `json:"quarter"`
	// Scenario is severe, or the name of the file whose path was followed.
	Scenario   string            `json:"scenario"`
	Currency   string            `json:"currency"`
	Minimum    float64           `json:"minimum"`
	Provenance events.Provenance `json:"provenance"`
	// Count and Breaches are of all banks, whichever are listed.
	Count    int      `json:"count"`
	Breaches int      `json:"breaches"`
	Notes    []string `json:"notes"`
	System   Bank     `json:"system"`
	// Banks is in order of fragility, the most fragile first.
	Banks []Bank `json:"banks"`

	// explained is set when the banks were picked out, so that the text says why each stands where it does.
	explained bool
}

// Question says what to list.
type Question struct {
	// Path replaces the severe scenario, unless it is nil. PathName names it.
	Path     *scenario.Table
	PathName string
	// Find keeps the banks that have one of these ids, or all the words of one in their name.
	Find []string
}

// New tests every bank that the fold knows on a day.
func New(fold *state.State, day events.Date, q Question) (*List, error) {
	in := chain.NewFront(fold).GatherUSBanks(day)
	back, name := new(chain.Back), chain.Severe
	var path chain.Part[scenario.Path]
	if len(fold.View(day).Editions()) == 0 {
		return nil, chain.ErrNoUSBanks
	}
	if q.Path != nil {
		var err error
		if path, err = back.PathOf(in, q.Path); err != nil {
			return nil, fmt.Errorf("%s: %w", q.PathName, err)
		}
		name = q.PathName
	}
	tested, err := back.USBanks(in, path.Value)
	if err != nil {
		return nil, explain(err, tested)
	}
	list := &List{
		Day: day, Quarter: tested.System.Quarter.String(), Scenario: name, Currency: "USD",
		Minimum: tested.Minimum, Provenance: max(tested.Provenance, path.Provenance),
		Count: len(tested.Banks), Notes: notes(tested, q), System: newBank(&tested.System, 0),
		explained: len(q.Find) > 0,
	}
	for i := range tested.Banks {
		bank := &tested.Banks[i]
		if bank.Fragility > 0 {
			list.Breaches++
		}
		found := func(text string) bool { return matches(&bank.Bank, text) }
		if len(q.Find) == 0 || slices.ContainsFunc(q.Find, found) {
			list.Banks = append(list.Banks, newBank(bank, i+1))
		}
	}
	if len(list.Banks) == 0 {
		return nil, fmt.Errorf("none of the %d banks of %s matches %q", list.Count, list.Quarter, q.Find)
	}
	return list, nil
}

// explain adds to an error the banks that were left out, which are its usual cause.
func explain(err error, tested *chain.USBanks) error {
	if tested == nil {
		return err
	}
	for _, status := range tested.Statuses {
		if status.Code == events.InvalidInput && strings.Contains(status.Message, "left out") {
			return errors.Join(err, errors.New(status.Message))
		}
	}
	return err
}

func matches(b *panel.Bank, text string) bool {
	return b.ID == text || b.ID == fdic.IDPrefix+text || table.HasWords(b.Name, text)
}

func notes(tested *chain.USBanks, q Question) []string {
	all := []string{Disclaimer}
	if tested.Provenance != events.Observed {
		all = append(all, fmt.Sprintf("Some inputs are %s.", tested.Provenance))
	}
	if q.Path != nil && q.Path.Actual == nil {
		all = append(all, q.PathName+" has no row named Actual to start from, so its first quarter is estimated.")
	}
	for _, status := range tested.Statuses {
		// The other statuses are about Canada's half of the path, or books that are not used here.
		if status.Model == "panel" || status.Model == "depositrun" || strings.HasPrefix(status.Entity, "us.") {
			all = append(all, status.Message)
		}
	}
	return all
}
