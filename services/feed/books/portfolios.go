package books

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/internal/holdings"
)

// silentDays is how far a fund's last filing may lag the others' before it is taken to have closed:
// two missed quarters.
const silentDays = 200

// portfolio is a fund as a filing or a table of holdings gives it.
type portfolio struct {
	holdings.Report
	sheet *table.Sheet
	// filed dates its entry in the book.
	filed state.Filed
}

func (p *portfolio) isFiling() bool { return !p.Public.IsZero() }

func (p *portfolio) place() string { return fmt.Sprintf("%s: fund %s", p.sheet, p.Fund.ID) }

// holdingsTable waits for the exchange rates, which may come in a later file.
type holdingsTable struct {
	*holdings.Table
	sheet *table.Sheet
}

func (r *Reader) readFiling(sheet *table.Sheet) {
	report, err := holdings.ReadFiling(sheet.XML)
	// A folder of filings must not be held whole.
	sheet.XML = ""
	if err != nil {
		r.failTable(sheet, err)
		return
	}
	r.portfolios = append(r.portfolios, &portfolio{Report: report, sheet: sheet})
}

func (r *Reader) readHoldingsTables() {
	rates := func(day events.Date) (float64, bool) {
		return USDRate(r.Series, cmp.Or(day, events.DateOf(r.Now)))
	}
	for _, t := range r.holdingsTables {
		reports, err := t.Read(r.Format, rates)
		if err != nil {
			r.failTable(t.sheet, err)
		}
		for _, report := range reports {
			r.portfolios = append(r.portfolios, &portfolio{Report: report, sheet: t.sheet})
		}
	}
	r.holdingsTables = nil
}

// USDRate returns the Canadian dollars to the US dollar on a day, or up to a week before, among events.
func USDRate(all []events.Event, day events.Date) (rate float64, ok bool) {
	newest := day - 7
	for i := range all {
		if e := &all[i]; e.Series == book.USDSeries && newest <= e.Period && e.Period <= day {
			rate, newest, ok = e.Value, e.Period, true
		}
	}
	return rate, ok
}

// checkPortfolios dates and checks the portfolios, and leaves them in the order in which they became known.
func (r *Reader) checkPortfolios() {
	for _, p := range r.portfolios {
		p.filed = state.Filed{Period: p.AsOf}
		if !r.Live {
			p.filed.KnownAt = p.Public
		}
		p.filed = r.complete(p.filed)
		if p.AsOf > events.DateOf(r.Now.Add(events.MaxFuture)) {
			r.fail(fmt.Errorf("%s: %s is in the future", p.place(), p.AsOf))
		}
		if i := slices.IndexFunc(r.funds, func(e entry[fund]) bool { return e.value.ID == p.Fund.ID }); i >= 0 {
			r.fail(fmt.Errorf("%s is also in %s, row %d; keep one", p.place(), r.funds[i].sheet, r.funds[i].line))
		}
		r.checkPortfolio(p)
	}
	slices.SortStableFunc(r.portfolios, func(a, b *portfolio) int {
		return cmp.Or(a.filed.KnownAt.Compare(b.filed.KnownAt), cmp.Compare(a.filed.Period, b.filed.Period),
			cmp.Compare(a.Fund.ID, b.Fund.ID), a.Public.Compare(b.Public), compareAmended(a, b))
	})
	r.dropSuperseded()
}

func compareAmended(a, b *portfolio) int {
	switch {
	case a.Amends == b.Amends:
		return 0
	case a.Amends:
		return 1
	}
	return -1
}

func (r *Reader) checkPortfolio(p *portfolio) {
	for _, note := range p.Notes {
		r.notef("%s: %s", p.place(), note)
	}
	if p.Fund.Assets == 0 {
		return
	}
	if p.Fund.ID == events.System {
		r.fail(fmt.Errorf("%s: system is reserved for totals", p.place()))
	}
	if err := p.Fund.Check().Err(); err != nil {
		r.fail(fmt.Errorf("%s: %w", p.place(), err))
		return
	}
	for _, doubt := range p.Doubts {
		r.doubt(p.place(), doubt)
	}
	for _, doubt := range p.Fund.Doubts() {
		r.doubt(p.place()+", "+doubt.Field, doubt.Reason)
	}
}

// dropSuperseded keeps the last of the reports on one fund and day that become known together.
func (r *Reader) dropSuperseded() {
	kept := r.portfolios[:0]
	for _, p := range r.portfolios {
		n := len(kept)
		if n == 0 || kept[n-1].Fund.ID != p.Fund.ID || kept[n-1].filed != p.filed {
			kept = append(kept, p)
			continue
		}
		earlier := kept[n-1]
		if earlier.Fund != p.Fund && earlier.Public.Equal(p.Public) && earlier.Amends == p.Amends {
			r.fail(fmt.Errorf("%s: %s gives other holdings for the same day; keep one", p.place(), earlier.sheet))
		}
		kept[n-1] = p
	}
	r.portfolios = kept
}

// withPortfolios adds the portfolios to the events of the funds table, under rosters that list both.
func (r *Reader) withPortfolios(tabled []events.Event) []events.Event {
	if len(r.portfolios) == 0 {
		return tabled
	}
	r.checkPortfolios()
	if len(r.problems) > 0 {
		return nil
	}
	isRoster := func(e events.Event) bool { return e.Type == events.Roster }
	all := slices.DeleteFunc(slices.Clone(tabled), isRoster)
	for _, p := range r.portfolios {
		if p.Fund.Assets > 0 {
			all = append(all, encode(r, events.FundHoldings, p.Fund.ID, p.filed, p.Fund))
		}
	}
	r.notePortfolios()
	rosters := slices.DeleteFunc(tabled, func(e events.Event) bool { return !isRoster(e) })
	return slices.Concat(all, r.rosters(rosters), r.monthEvents())
}

func encode[T any](r *Reader, kind events.Type, entity string, filed state.Filed, data T) events.Event {
	e, err := events.WithData(kind, entity, filed.Period, filed.KnownAt, data)
	if err != nil {
		r.fail(err)
	}
	return e
}

func (r *Reader) notePortfolios() {
	if slices.ContainsFunc(r.portfolios, (*portfolio).isFiling) {
		r.notef("Form N-PORT has no ratings: each fund's spread risk gives its share of high yield," +
			" and fixed mixes stand in for the ratings within each grade")
		if r.Live {
			r.notef("returns are chained from each fund's first filing here," +
				" so send its earlier filings with each new one")
		}
	}
	r.notef("a fund read from its holdings has an assumed sensitivity until its flows give an estimate;" +
		" docs/funds.md lists what is assumed")
}

func (r *Reader) noteUSD() {
	tabled := slices.ContainsFunc(r.funds, func(e entry[fund]) bool { return e.value.Currency == book.USD })
	held := slices.ContainsFunc(r.portfolios, func(p *portfolio) bool { return p.Fund.Currency == book.USD })
	if tabled || held {
		r.notef("funds in USD are kept so, and each run converts them to CAD at its day's exchange rate (%s)",
			book.USDSeries)
	}
}

// rosters returns a roster for each moment at which a portfolio or an edition of the table becomes known.
func (r *Reader) rosters(tabled []events.Event) []events.Event {
	var moments []time.Time
	for _, e := range tabled {
		moments = append(moments, e.KnownAt)
	}
	for _, p := range r.portfolios {
		moments = append(moments, p.filed.KnownAt)
	}
	slices.SortFunc(moments, time.Time.Compare)
	var rosters []events.Event
	latest, waiting := map[string]*portfolio{}, r.portfolios
	for _, moment := range slices.CompactFunc(moments, time.Time.Equal) {
		for ; len(waiting) > 0 && !waiting[0].filed.KnownAt.After(moment); waiting = waiting[1:] {
			p := waiting[0]
			if held := latest[p.Fund.ID]; held == nil || held.filed.Period <= p.filed.Period {
				latest[p.Fund.ID] = p
			}
		}
		ids, period := openFunds(latest)
		// The editions are oldest first.
		for _, e := range slices.Backward(tabled) {
			var listed []string
			if !e.KnownAt.After(moment) && events.DecodeStrict(e.Data, &listed) == nil {
				ids, period = append(ids, listed...), max(period, e.Period)
				break
			}
		}
		if len(ids) > 0 {
			filed := state.Filed{Period: period, KnownAt: moment}
			rosters = append(rosters, encode(r, events.Roster, state.FundBook, filed, ids))
		}
	}
	return rosters
}

// openFunds returns the funds that have not closed, and the newest date of any report.
func openFunds(latest map[string]*portfolio) (ids []string, newest events.Date) {
	var newestFiling events.Date
	for _, p := range latest {
		newest = max(newest, p.filed.Period)
		if p.isFiling() {
			newestFiling = max(newestFiling, p.AsOf)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(latest)) {
		p := latest[id]
		lag := newestFiling - p.AsOf
		// A final report stands until others report a later month.
		ended := p.Final && newestFiling.Month() > p.AsOf.Month()
		if closed := p.Fund.Assets == 0 || p.isFiling() && (ended || lag > silentDays); !closed {
			ids = append(ids, id)
		}
	}
	return ids, newest
}
