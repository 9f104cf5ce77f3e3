package web

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/web/store"
)

const (
	watchListPath = "/boards/" + dashboards.USBanksBoard
	// byName is the sort key of the first column. The others go by their metric; a leading minus reverses any.
	byName = "name"
)

// boardsOf returns the boards in the order of their tabs, with that of US banks beside the banks' own.
func boardsOf(withUSBanks bool) (all []*dashboards.Board) {
	for i := range dashboards.Boards() {
		board := &dashboards.Boards()[i]
		all = append(all, board)
		if withUSBanks && board.ID == "banks" {
			all = append(all, dashboards.USBanks())
		}
	}
	return all
}

// watchList is the table of US banks, sorted and searched as the reader asked.
type watchList struct {
	// Path is empty in the report, which has no form and no links. Kept is the form's other fields.
	Path, Find string
	Kept       []choice
	Columns    []sortColumn
	Banks      []watchedBank
	// Watched counts the banks before the search.
	Watched int
}

type sortColumn struct {
	Label, Link string
	// Order is the value of aria-sort; empty unless the list is sorted by this column.
	Order string
}

type watchedBank struct {
	ID, Name, Link string
	Breach         bool
	Cells          []string
}

func newWatchList(c *store.Contents, v View, p *dashboards.Panel) *watchList {
	rows := p.Rows(p.Evaluate(c, v.Selection))
	list := &watchList{Find: v.asked.Get("find"), Watched: len(rows)}
	nameOf := func(row dashboards.TableRow) string { return cmp.Or(c.NameOf(row.Name), row.Name) }
	rows = slices.DeleteFunc(rows, func(row dashboards.TableRow) bool {
		return !table.HasWords(nameOf(row)+" "+row.Name, list.Find)
	})
	keys, labels := []string{byName}, []string{"Bank"}
	for _, column := range p.Columns() {
		keys = append(keys, column.Key.Metric)
		labels = append(labels, column.Label)
	}
	key, falling := strings.CutPrefix(v.asked.Get("sort"), "-")
	sorted := slices.Index(keys, key)
	if sorted < 0 {
		sorted, falling = 1, true
	}
	slices.SortStableFunc(rows, func(a, b dashboards.TableRow) int {
		if falling {
			a, b = b, a
		}
		if sorted == 0 {
			return strings.Compare(table.Fold(nameOf(a)), table.Fold(nameOf(b)))
		}
		return cmp.Compare(valueOf(a.Cells[sorted-1]), valueOf(b.Cells[sorted-1]))
	})
	for i, label := range labels {
		list.Columns = append(list.Columns, newSortColumn(v, label, keys[i], i == sorted, falling))
	}
	for _, row := range rows {
		list.Banks = append(list.Banks, newWatchedBank(v, p, row, nameOf(row)))
	}
	if v.served() {
		list.Path = watchListPath
		for _, name := range []string{"timeline", "from", "to", "sort"} {
			if value := v.asked.Get(name); value != "" {
				list.Kept = append(list.Kept, choice{Title: name, Link: value})
			}
		}
	}
	return list
}

func valueOf(point *dashboards.Point) float64 {
	if point == nil {
		return 0
	}
	return point.Value
}

// newSortColumn links to the rising order, or to the falling one if the list already rises by it.
func newSortColumn(v View, label, key string, sorted, falling bool) sortColumn {
	column := sortColumn{Label: label}
	switch {
	case sorted && falling:
		column.Order = "descending"
	case sorted:
		column.Order, key = "ascending", "-"+key
	}
	if v.served() {
		column.Link = v.link(watchListPath, "sort", key)
	}
	return column
}

func newWatchedBank(v View, p *dashboards.Panel, row dashboards.TableRow, name string) watchedBank {
	// The first column is fragility.
	bank := watchedBank{ID: row.Name, Name: name, Breach: valueOf(row.Cells[0]) > 0}
	if v.served() {
		bank.Link = v.link("/banks/"+row.Name, "sort", "", "find", "")
	}
	for i, column := range p.Columns() {
		text := "–"
		if point := row.Cells[i]; point != nil {
			text = p.UnitOf(column).Format(point.Value)
		}
		bank.Cells = append(bank.Cells, text)
	}
	return bank
}

// serveBank shows why one US bank stands where it does.
func (s *Service) serveBank(w http.ResponseWriter, r *http.Request) error {
	id := r.PathValue("id")
	cert, isBank := strings.CutPrefix(id, fdic.IDPrefix)
	if _, err := strconv.ParseUint(cert, 10, 31); !isBank || err != nil {
		return notFound("%.40q is not a bank's id, such as fdic_628", id)
	}
	board := dashboards.USBank(id)
	v, err := s.view(r, &board)
	if err != nil {
		return err
	}
	p := s.frame(r, v, id, "/banks/"+id)
	p.Tabs = s.tabLinks(v, watchListPath)
	v.store.Read(func(c *store.Contents) {
		last, watched := c.LastDay(events.Key{Model: "panel", Scenario: "observed", Entity: id, Metric: "rank"}, v.last)
		if !watched {
			return
		}
		p.Title = cmp.Or(c.NameOf(id), id)
		board.Title = p.Title + " (" + id + ")"
		p.Notices = notices(c, v, events.DateOf(s.now()))
		// A bank that has left the list is shown up to its last day there, beside the system of that day.
		if last >= v.From {
			v.To = min(v.To, last)
		}
		p.Board = viewBoard(c, v, &board)
		for _, panel := range p.Board.Panels {
			panel.Download = ""
		}
	})
	if p.Board == nil {
		return notFound("%s has never been on this timeline's watch list; "+
			"`riskmon banks last --find %[1]s` tests any bank", id)
	}
	return writePage(w, http.StatusOK, p)
}
