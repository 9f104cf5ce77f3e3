package books

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/bundled"
)

// always dates a replay's undated books: the day after the first illustrative ones, so that they replace them.
const always events.Date = 1

func endOfBusiness(day events.Date) time.Time {
	return events.PublishedAt(schemas.Series{Frequency: schemas.Daily}, day)
}

// editions splits a table by as_of, oldest first. Each part is a whole book.
func editions[T any](entries []entry[T]) [][]*entry[T] {
	byDate := map[events.Date][]*entry[T]{}
	for i := range entries {
		byDate[entries[i].asOf] = append(byDate[entries[i].asOf], &entries[i])
	}
	var parts [][]*entry[T]
	for _, date := range slices.Sorted(maps.Keys(byDate)) {
		parts = append(parts, byDate[date])
	}
	return parts
}

// file dates one edition and turns it into events, unless some table has a problem.
func file[T any](r *Reader, edition []*entry[T], encode encoder[T]) []events.Event {
	filed := state.Filed{Period: edition[0].asOf}
	for _, e := range edition {
		if e.knownAt.After(filed.KnownAt) {
			filed.KnownAt = e.knownAt
		}
		if !e.knownAt.IsZero() && events.DateOf(e.knownAt) < e.asOf {
			r.refuse(&e.origin, knownAtColumn, "is before as_of")
		}
	}
	if len(r.problems) > 0 {
		return nil
	}
	all, err := encode(r.complete(filed), values(edition))
	for _, e := range all {
		if room := events.MaxEventBytes - 1024; len(e.Data) > room {
			err = fmt.Errorf("the book comes to %d MiB and the limit is %d MiB; use a weighted sample",
				len(e.Data)>>20, events.MaxEventBytes>>20)
		}
	}
	if err != nil {
		r.fail(fmt.Errorf("%s: %w", edition[0].sheet, err))
	}
	return all
}

// complete fills in the dates that a book does not give.
func (r *Reader) complete(filed state.Filed) state.Filed {
	switch {
	case !filed.KnownAt.IsZero():
	case r.Live:
		filed.KnownAt = r.Now
	case filed.Period == 0:
		filed.KnownAt = always.Time()
	default:
		filed.KnownAt = endOfBusiness(filed.Period)
	}
	if filed.KnownAt.After(r.Now) {
		filed.KnownAt = r.Now
	}
	if filed.Period == 0 {
		filed.Period = events.DateOf(filed.KnownAt)
	}
	return filed
}

// encoder turns a dated book into its events.
type encoder[T any] func(state.Filed, []T) ([]events.Event, error)

func single[T any](encode func(state.Filed, []T) (events.Event, error)) encoder[T] {
	return func(filed state.Filed, values []T) ([]events.Event, error) {
		e, err := encode(filed, values)
		return []events.Event{e}, err
	}
}

// report gives each of an entry's own checks the column that it is about.
func (r *Reader) report(at *origin, problems book.Problems) {
	for _, p := range problems {
		column := columnOf(p)
		if columns := columnsOf[column]; columns != nil {
			if slices.ContainsFunc(columns, func(c string) bool { return slices.Contains(at.refused, c) }) {
				continue
			}
			column = columns[0] + " to " + columns[len(columns)-1]
		}
		r.refuse(at, column, p.Reason)
	}
}

// index returns an edition's entries by id, and refuses ids that repeat or are reserved.
func index[T any](r *Reader, edition []*entry[T], id func(T) string) map[string]*entry[T] {
	byID := make(map[string]*entry[T], len(edition))
	for _, e := range edition {
		switch first := byID[id(e.value)]; {
		case id(e.value) == events.System:
			r.refuse(&e.origin, "id", "system is reserved for totals")
		case first != nil:
			r.refuse(&e.origin, "id", fmt.Sprintf("%q is also in %s, row %d", id(e.value), first.sheet, first.line))
		default:
			byID[id(e.value)] = e
		}
	}
	return byID
}

func (r *Reader) fundEvents() (all []events.Event) {
	for _, edition := range editions(r.funds) {
		index(r, edition, func(f fund) string { return f.ID })
		for _, e := range edition {
			r.report(&e.origin, e.value.Check())
			r.doubtRow(&e.origin, e.value.Doubts())
		}
		if len(r.problems) == 0 {
			r.doubtTable(edition[0].sheet, book.FundBookDoubts(values(edition)))
		}
		all = append(all, file(r, edition, state.Filed.Funds)...)
	}
	return all
}

func (r *Reader) householdEvents() (all []events.Event) {
	for _, edition := range editions(r.households) {
		if first, last := edition[0].sheet, edition[len(edition)-1].sheet; first != last {
			r.fail(fmt.Errorf("%s and %s are each a whole population; keep one", first, last))
		}
		for _, e := range edition {
			r.report(&e.origin, e.value.Check())
		}
		if !anyRefused(edition) {
			r.doubtTable(edition[0].sheet, book.PopulationOf(values(edition)).Doubts())
		}
		all = append(all, file(r, edition, single(state.Filed.Households))...)
	}
	return all
}

// labelIllustrative keeps the label on whatever was left as the template had it.
func (r *Reader) labelIllustrative(all []events.Event) error {
	if !slices.ContainsFunc(all, func(e events.Event) bool { return len(e.Data) > 0 }) {
		return nil
	}
	illustrative, err := bundled.Books()
	invented := map[string]bool{}
	for _, e := range illustrative {
		invented[fingerprint(e.Data)] = e.Type != events.Roster
	}
	unchanged := 0
	for i := range all {
		if len(all[i].Data) > 0 && invented[fingerprint(all[i].Data)] {
			all[i].Provenance = events.Illustrative
			unchanged++
		}
	}
	if unchanged > 0 {
		r.notef("%d entries are as the template had them, so results that rest on them stay labelled illustrative",
			unchanged)
	}
	return err
}

var decimalNumber = regexp.MustCompile(`\d+\.\d+(e-?\d+)?`)

// fingerprint ignores the last digits of numbers, which spreadsheets drop.
func fingerprint(data []byte) string {
	return events.Hash(decimalNumber.ReplaceAllFunc(data, func(number []byte) []byte {
		value, _ := strconv.ParseFloat(string(number), 64)
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 7, 64), 64)
		return strconv.AppendFloat(nil, rounded, 'f', -1, 64)
	}))
}
