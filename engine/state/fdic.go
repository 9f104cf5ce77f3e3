package state

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/events"
)

// FDICQuarter returns the quarter that holds a day.
func FDICQuarter(day events.Date) fdic.Quarter { return fdic.Quarter(day.Month() / 3) }

// QuarterEnd returns a quarter's last day, which is the date of its filings.
func QuarterEnd(quarter fdic.Quarter) events.Date {
	return events.MonthStart(3*int(quarter)+3) - 1
}

func admitFDIC(e *events.Event) error {
	if end := QuarterEnd(FDICQuarter(e.Period)); e.Period != end {
		return fmt.Errorf("period is %s; filings are dated by their quarter's last day, %s", e.Period, end)
	}
	table, err := decodeData[fdic.Table](e)
	if err != nil {
		return err
	}
	if err := table.Check(); err != nil {
		return fmt.Errorf("data.%w", err)
	}
	return nil
}

// filingSubject says what a filing replaces. A table of US banks replaces only the table
// of its own quarter that has its label, so that the fold keeps every quarter.
func filingSubject(e *events.Event) subject {
	if e.Type == events.FDICFilings {
		return subject{e.Type, e.Period.String() + " " + e.Entity}
	}
	return subject{e.Type, e.Entity}
}

// Editions returns every known quarter of US banks' filings, oldest first. Where tables
// overlap, each field of a bank takes the value that became known last.
func (v *View) Editions() []fdic.Edition {
	v.types = append(v.types, events.FDICFilings)
	var tables []*filing
	for about, f := range v.state.filings {
		if about.Type == events.FDICFilings {
			tables = append(tables, f)
		}
	}
	if len(tables) == 0 {
		return nil
	}
	slices.SortFunc(tables, func(a, b *filing) int {
		x, y := &a.event, &b.event
		order := cmp.Or(cmp.Compare(x.Period, y.Period), x.StatedAt().Compare(y.StatedAt()))
		return cmp.Or(order, cmp.Compare(x.Entity, y.Entity), bytes.Compare(x.Data, y.Data))
	})
	var editions []fdic.Edition
	var filings []*fdic.Filing
	newest := tables[len(tables)-1].event
	for i, table := range tables {
		newest.Provenance = max(newest.Provenance, table.event.Provenance)
		filings = append(filings, table.usBanks...)
		if i+1 == len(tables) || tables[i+1].event.Period != table.event.Period {
			editions = append(editions, fdic.NewEdition(FDICQuarter(table.event.Period), filings))
			filings = filings[:0]
		}
	}
	v.noteFiling(string(events.FDICFilings), &newest)
	return editions
}
