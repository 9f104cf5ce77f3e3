package firms

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

// workbook is one file on its way to events.
type workbook struct {
	file   string
	format table.Format
	now    time.Time
	sheets map[role]*table.Sheet
	// repeated is set when two sheets hold the same measure.
	repeated error

	terms
	grids  map[role]*grid
	roster book.FirmRoster
	events []events.Event
	notes  []string
}

// measure says how a sheet other than the prices becomes events.
type measure struct {
	role
	kind            events.Type
	money, accounts bool
}

var measures = []measure{
	{role: capitalizations, kind: events.FirmMarketValue, money: true},
	{role: cds, kind: events.FirmCDS},
	{role: assets, kind: events.FirmAssets, money: true, accounts: true},
	{role: equity, kind: events.FirmEquity, money: true, accounts: true},
	{role: separateAccounts, kind: events.FirmSeparateAccounts, money: true, accounts: true},
	{role: stateVariables, kind: events.StateVariable},
}

func (w *workbook) add(holds role, sheet *table.Sheet) {
	if other := w.sheets[holds]; other != nil && other.Name != sheet.Name && holds != unused {
		const reason = "%s: the sheets %s and %s both stand for %s; keep one"
		w.repeated = fmt.Errorf(reason, w.file, other.Name, sheet.Name, holds)
	}
	w.sheets[holds] = sheet
}

func (w *workbook) note(format string, args ...any) {
	w.notes = append(w.notes, w.file+": "+fmt.Sprintf(format, args...))
}

func (w *workbook) read() error {
	if err := w.readSheets(); err != nil {
		return err
	}
	if w.grids[shares] == nil {
		return fmt.Errorf("%s: a workbook of firms is read whole, and needs prices in a sheet named Shares", w.file)
	}
	if err := w.readRoster(); err != nil {
		return err
	}
	cells := 1 // the roster
	for _, g := range w.grids {
		cells += len(g.dates) * len(g.columns)
	}
	w.events = make([]events.Event, 0, cells)
	failures := []error{w.checkUnits(), w.addPrices()}
	for _, m := range measures {
		if w.grids[m.role] != nil {
			failures = append(failures, w.addMeasure(m))
		}
	}
	w.note("%d firms, with %s as their index", len(w.roster.Firms), w.grids[shares].columns[0].name)
	if w.sheets[settings] == nil && w.grids[capitalizations] != nil {
		w.note("amounts are read as %s of %s, and accounts as known after %d days; "+
			"a sheet named Settings can say otherwise", w.amounts, w.currency, w.lagDays)
	}
	return errors.Join(failures...)
}

func (w *workbook) readSheets() error {
	var err error
	w.terms, err = readTerms(w.sheets[settings])
	failures := []error{w.repeated, err}
	w.grids = map[role]*grid{}
	for _, m := range append([]measure{{role: shares}}, measures...) {
		if w.sheets[m.role] == nil {
			continue
		}
		g, err := readGrid(w.sheets[m.role], w.format, m.accounts)
		if g != nil && err == nil {
			// The layout has the risk-free rate before the spreads, and the models need none.
			if m.role == cds && len(g.columns) > 0 && g.columns[0].id == "rf" {
				g.columns = g.columns[1:]
			}
			if len(g.wordy) > 0 {
				w.note("left out of %s, as they hold no number: %.200s", g.sheet.Name, strings.Join(g.wordy, ", "))
			}
			w.grids[m.role], err = g, g.checkNames()
		}
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}

func (w *workbook) addMeasure(m measure) error {
	g := w.grids[m.role]
	periods, lag, scale := g.days(), 0, 1.0
	if m.accounts {
		periods, lag = g.periodEnds(), w.lagDays
	}
	if m.money {
		scale = inBillions[w.amounts]
	}
	var strangers []string
	for _, c := range g.columns {
		if m.role == stateVariables {
			w.roster.StateVariables = append(w.roster.StateVariables, c.id)
		} else if !slices.Contains(w.roster.Firms, c.id) {
			strangers = append(strangers, c.name)
			continue
		}
		// The layout fills with zeros what a firm lacks, but these two can truly be zero.
		_, hasAny := typical(c.values)
		keepsZeros := m.role == stateVariables || m.role == separateAccounts && hasAny
		for row, value := range c.values {
			if math.IsNaN(value) || value == 0 && !keepsZeros {
				continue
			}
			if err := w.addValue(m.kind, c.id, periods[row], lag, table.Scale(value, scale)); err != nil {
				return g.errorAt(row, c, "%w", err)
			}
		}
	}
	if len(strangers) > 0 {
		w.note("left out of %s, as they have no prices: %.200s", g.sheet.Name, strings.Join(strangers, ", "))
	}
	return nil
}

// addValue makes a value known at the close lagDays after its period, or now if that is sooner.
func (w *workbook) addValue(kind events.Type, id string, period events.Date, lagDays int, value float64) error {
	if period > events.DateOf(w.now)+1 {
		return fmt.Errorf("%s is in the future", period)
	}
	known := events.PublishedAt(schemas.Series{Frequency: schemas.Daily, LagDays: lagDays}, period)
	if known.After(w.now) {
		known = w.now
	}
	e := events.Event{V: events.Version, Type: kind, Entity: id, Period: period, KnownAt: known, Value: value}
	w.events = append(w.events, e)
	return e.Validate()
}

// join adds another workbook's firms and days. Where the two overlap they must agree.
func (w *workbook) join(other *workbook) error {
	ours, theirs := &w.roster, other.roster
	if ours.Index != theirs.Index || ours.Currency != theirs.Currency {
		return fmt.Errorf("%s has the index %s and amounts in %s, and %s has %s and %s; firms share one of each",
			w.file, ours.Index, ours.Currency, other.file, theirs.Index, theirs.Currency)
	}
	ours.Firms = union(ours.Firms, theirs.Firms)
	ours.StateVariables = union(ours.StateVariables, theirs.StateVariables)
	type cell struct {
		kind   events.Type
		id     string
		period events.Date
	}
	held := make(map[cell]float64, len(w.events))
	for _, e := range w.events {
		held[cell{e.Type, e.Entity, e.Period}] = e.Value
	}
	for _, e := range other.events {
		value, ok := held[cell{e.Type, e.Entity, e.Period}]
		if !ok {
			w.events = append(w.events, e)
		} else if math.Abs(value-e.Value) > 1e-9*math.Abs(value) {
			return fmt.Errorf("%s: the %s of %s for %s is %g, and %g in an earlier workbook; keep one",
				other.file, e.Type, e.Entity, e.Period, e.Value, value)
		}
	}
	return nil
}

func union(ids, more []string) []string {
	for _, id := range more {
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}
