package chain

import (
	"errors"
	"fmt"

	"github.com/riskmon/riskmon/engine/depositrun"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	"github.com/riskmon/riskmon/engine/internal/stages/usbanks"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// USBank is one bank, or the whole system, as filed, under a scenario and in a deposit run.
type USBank struct {
	panel.Bank
	Outcome   panel.Outcome
	Run       depositrun.Result
	Fragility float64
}

// USBanks is the test of every US bank on one day. A run stores the rows of only some of them.
type USBanks struct {
	System USBank
	// Banks is in order of fragility, the most fragile first.
	Banks []USBank
	// Minimum is the capital ratio that fragility is measured from.
	Minimum    float64
	Equations  panel.Model
	Statuses   []events.Status
	Provenance events.Provenance
}

// ErrNoUSBanks is the error for a run that knows no FDIC filing.
var ErrNoUSBanks = errors.New("no FDIC filing is known")

// GatherUSBanks returns only the inputs of Back.USBanks, for a market day. It spares the time
// that Signal takes to estimate RAMM.
func (f *Front) GatherUSBanks(day events.Date) Inputs {
	f.signal(day, nil)
	return f.gather([]graph.Model{books.Model, usbanks.Model, standing.Model, usbanks.RunModel})
}

// USBanks tests every bank along a path, such as one from PathOf, or under Severe if that is nil.
func (b *Back) USBanks(in Inputs, path scenario.Path) (*USBanks, error) {
	if !in.Calibration.OK() {
		return nil, fmt.Errorf("the run's calibration cannot be used: %s", in.Calibration.Missing)
	}
	r := b.run(in)
	if !usbanks.Fed(r) {
		return nil, ErrNoUSBanks
	}
	var outcomes Part[usbanks.Outcomes]
	if path == nil {
		outcomes = usbanks.Severe(r)
	} else {
		outcomes = usbanks.Test(r, "path", NewPart(path, events.Observed))
	}
	ranking := usbanks.Rank(r, outcomes)
	all := &USBanks{Minimum: in.Calibration.Value.Panel.Minimum, Provenance: ranking.Provenance}
	book, runs := usbanks.Book.Of(r).Value, usbanks.Runs(r).Value
	all.Statuses = outputOf(r, in.Statuses...).Statuses
	if !ranking.OK() {
		return all, fmt.Errorf("the banks cannot be tested: %s", ranking.Missing)
	}
	all.Equations = usbanks.Equations.Of(r).Value
	all.System = USBank{book.Total(), outcomes.Value.System, runs.System, ranking.Value.System}
	all.System.ID = events.System
	for _, i := range ranking.Value.Order {
		bank := USBank{book.Banks[i], outcomes.Value.Banks[i], runs.Banks[i], ranking.Value.Fragility[i]}
		all.Banks = append(all.Banks, bank)
	}
	return all, nil
}
