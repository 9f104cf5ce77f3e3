package backfill

import (
	"fmt"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
)

// progress is the service's note in NATS. Without it the work is done again, to the same effect.
type progress struct {
	// LastRunAt is the offset of the newest run record read, and LastLoad the newest run over loaded history.
	LastRunAt int64 `json:"last_run_at"`
	LastLoad  int64 `json:"last_load"`
	// Control is how far the control topic has been read, and Rulings counts the messages there that change
	// the past: calibrations, rosters, retractions and confirmations.
	Control []int64 `json:"control"`
	Rulings int64   `json:"rulings"`
	// RunDays are the market days that had a run, in order. They stand as they are.
	RunDays []events.Date `json:"run_days"`

	// Basis identifies what the past was computed from, and Edition counts the bases so far.
	Basis   string `json:"basis"`
	Edition int    `json:"edition"`
	// Recent is the first day of the models' stretch.
	Recent events.Date `json:"recent"`
	// Each pass has been done up to its day here.
	RecentSignal events.Date `json:"recent_signal"`
	EarlySignal  events.Date `json:"early_signal"`
	Models       events.Date `json:"models"`
}

// pass is one lane's days after *done, up to last.
type pass struct {
	lane events.Lane
	done *events.Date
	last events.Date
}

func (p *progress) saw(record *events.RunRecord) {
	p.LastRunAt = record.At
	if record.Run.CatchUp {
		p.LastLoad = record.Run.Seq
	}
	if at, found := slices.BinarySearch(p.RunDays, record.Run.Day); !found {
		p.RunDays = slices.Insert(p.RunDays, at, record.Run.Day)
	}
}

func (p *progress) hadRun(day events.Date) bool {
	_, found := slices.BinarySearch(p.RunDays, day)
	return found
}

// basisOf changes with a load of history, a book, a calibration, a retraction or a release, but not with a tick.
func (p *progress) basisOf(last *events.RunRecord, options Options) string {
	return events.Hash(fmt.Append(nil, p.LastLoad, last.Model, last.Catalogue, options.ModelDays,
		p.Rulings, last.Offsets[events.BanksTopic]))
}

func (p *progress) startOver(basis string, recent events.Date) {
	p.Basis, p.Recent = basis, recent
	p.Edition++
	p.RecentSignal, p.Models = recent-1, recent-1
	p.EarlySignal = events.NewDate(1900, time.January, 1)
}

// passes puts first what is quick and most looked at.
func (p *progress) passes(today events.Date, options Options) []pass {
	passes := []pass{
		{events.SignalLane, &p.RecentSignal, today - 1},
		{events.SignalLane, &p.EarlySignal, p.Recent - 1},
	}
	if options.ModelDays > 0 {
		passes = append(passes, pass{events.ModelsLane, &p.Models, today - 1})
	}
	return passes
}

func (p *progress) lacksDays(of pass) bool {
	for day := range backtest.Days(*of.done+1, of.last, 1) {
		if !p.hadRun(day) {
			return true
		}
	}
	return false
}

// runOn dates a day in its last minute, a millisecond later in each edition, so that the newest wins in ClickHouse.
func (p *progress) runOn(day events.Date) events.RunRef {
	early := max(time.Minute-time.Duration(p.Edition)*time.Millisecond, 0)
	return events.RunRef{
		ID: events.Live + ".past", Timeline: events.Live, AsOf: day.End().Add(-early), Day: day, Afterwards: true,
	}
}
