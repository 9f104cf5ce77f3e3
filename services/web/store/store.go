// Package store keeps in memory the newest value of each key on each day of a
// timeline, as ClickHouse's daily view does.
package store

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/riskmon/riskmon/dashboards"
	"github.com/riskmon/riskmon/events"
)

// cell is one value in 16 bytes: twenty years of a thousand keys take about 90 MB.
type cell struct {
	value float64
	day   events.Date
	// stamp is the run's Seq above the provenance. A timeline's AsOf never falls as Seq rises.
	stamp uint32
}

const provenanceBits = 2

// column is one key's cells, oldest day first.
type column []cell

func (c column) search(day events.Date) (at int, found bool) {
	if n := len(c); n == 0 || c[n-1].day < day {
		return n, false
	}
	return slices.BinarySearchFunc(c, day, func(x cell, day events.Date) int { return cmp.Compare(x.day, day) })
}

// Run is the last run of one lane on one day.
type Run struct {
	Ref      events.RunRef
	Statuses []events.Status
}

// Store is safe for concurrent use, and its zero value is empty.
// Results and alerts may arrive in any order and more than once.
type Store struct {
	mu       sync.RWMutex
	contents Contents
}

// Contents is what a Store holds. It is a dashboards.Source.
type Contents struct {
	// Revision changes whenever the contents do.
	Revision uint64

	// hasPast is set once a result has come that was computed afterwards. Only those have a Seq of zero.
	hasPast bool
	names   map[string]string
	columns map[events.Key]*column
	keys    map[string][]events.Key
	// laneColumns holds each lane's columns, with the Revision at which each was last written.
	laneColumns map[events.Lane]map[*column]uint64
	// newest is the run with the highest Seq. A retraction can take its day back before those of others.
	newest events.RunRef
	// signal and models are in order of day.
	signal, models []Run
	// alerts is in order of run, rule and entity.
	alerts []events.Alert
}

// Read calls read, which must not keep the contents, while nothing is added.
func (s *Store) Read(read func(*Contents)) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	read(&s.contents)
}

// AddResult stores a result's rows, health rows and statuses in place of its day's earlier ones in its lane,
// unless a later run of the day has come already.
func (s *Store) AddResult(result *events.Result) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, ref := &s.contents, result.Run
	runs := c.lane(result.Lane)
	at, found := searchRuns(*runs, ref.Day)
	if !found {
		*runs = slices.Insert(*runs, at, Run{})
	}
	earlier := (*runs)[at].Ref
	if ref.Seq < earlier.Seq {
		return
	}
	run := Run{ref, result.Statuses}
	// Most days repeat the statuses of the day before.
	if at > 0 && slices.Equal((*runs)[at-1].Statuses, run.Statuses) {
		run.Statuses = (*runs)[at-1].Statuses
	}
	(*runs)[at] = run
	c.Revision++
	if ref.Seq > c.newest.Seq {
		c.newest = ref
	}
	c.hasPast = c.hasPast || ref.Afterwards
	c.putRows(result, found && (ref.Seq > earlier.Seq || ref.Afterwards))
	for _, named := range result.Names {
		if c.names == nil {
			c.names = make(map[string]string)
		}
		c.names[named.Entity] = named.Name
	}
}

// putRows writes a result's cells. If it replaces another, those that it lacks go: a bank that has left the book,
// or an index that has no value any more, must not stay on the day's page.
func (c *Contents) putRows(result *events.Result, replaces bool) {
	day, stamp := result.Run.Day, uint32(result.Run.Seq)<<provenanceBits
	if c.laneColumns == nil {
		c.laneColumns = make(map[events.Lane]map[*column]uint64)
	}
	if c.laneColumns[result.Lane] == nil {
		c.laneColumns[result.Lane] = make(map[*column]uint64)
	}
	written := c.laneColumns[result.Lane]
	for _, rows := range [][]events.Row{result.Rows, result.HealthRows()} {
		for _, row := range rows {
			cells := c.column(row.Key)
			cells.put(cell{row.Value, day, stamp | uint32(row.Provenance)})
			written[cells] = c.Revision
		}
	}
	if !replaces {
		return
	}
	for cells, revision := range written {
		if revision != c.Revision {
			cells.remove(day)
		}
	}
}

func (c *column) put(value cell) {
	at, found := c.search(value.day)
	if !found {
		*c = slices.Insert(*c, at, value)
		return
	}
	(*c)[at] = value
}

func (c *column) remove(day events.Date) {
	if at, found := c.search(day); found {
		*c = slices.Delete(*c, at, at+1)
	}
}

func (c *Contents) column(key events.Key) *column {
	if found, ok := c.columns[key]; ok {
		return found
	}
	if c.columns == nil {
		c.columns, c.keys = make(map[events.Key]*column), make(map[string][]events.Key)
	}
	c.columns[key], c.keys[key.Model] = new(column), append(c.keys[key.Model], key)
	return c.columns[key]
}

func (c *Contents) lane(lane events.Lane) *[]Run {
	if lane == events.SignalLane {
		return &c.signal
	}
	return &c.models
}

func searchRuns(runs []Run, day events.Date) (at int, found bool) {
	return slices.BinarySearchFunc(runs, day, func(r Run, day events.Date) int { return cmp.Compare(r.Ref.Day, day) })
}

// AddAlert stores an alert once.
func (s *Store) AddAlert(alert *events.Alert) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c := &s.contents
	at, found := slices.BinarySearchFunc(c.alerts, alert, func(a events.Alert, b *events.Alert) int {
		return cmp.Or(cmp.Compare(a.Run.Seq, b.Run.Seq), a.Run.AsOf.Compare(b.Run.AsOf),
			strings.Compare(a.Rule, b.Rule), strings.Compare(a.Entity, b.Entity), strings.Compare(a.Key, b.Key))
	})
	if !found {
		c.alerts = slices.Insert(c.alerts, at, *alert)
		c.Revision++
	}
}

var _ dashboards.Source = (*Contents)(nil)
