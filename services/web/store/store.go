// Package store keeps in memory the newest value of each key on each day of a timeline, as ClickHouse's daily view does.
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

// AddResult stores a result's rows, health rows and statuses, unless a later run of its day has replaced them.
func (s *Store) AddResult(result *events.Result) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c := &s.contents
	c.Revision++
	c.hasPast = c.hasPast || result.Run.Afterwards
	for _, rows := range [][]events.Row{result.Rows, result.HealthRows()} {
		for _, row := range rows {
			c.column(row.Key).put(cell{row.Value, result.Run.Day, uint32(result.Run.Seq)<<provenanceBits | uint32(row.Provenance)})
		}
	}
	for _, named := range result.Names {
		if c.names == nil {
			c.names = make(map[string]string)
		}
		c.names[named.Entity] = named.Name
	}
	runs := c.lane(result.Lane)
	at, found := searchRuns(*runs, result.Run.Day)
	if !found {
		*runs = slices.Insert(*runs, at, Run{})
	}
	if result.Run.Seq >= (*runs)[at].Ref.Seq {
		run := Run{result.Run, result.Statuses}
		// Most days repeat the statuses of the day before.
		if at > 0 && slices.Equal((*runs)[at-1].Statuses, run.Statuses) {
			run.Statuses = (*runs)[at-1].Statuses
		}
		(*runs)[at] = run
	}
}

func (c *column) put(value cell) {
	if at, found := c.search(value.day); !found {
		*c = slices.Insert(*c, at, value)
	} else if value.stamp>>provenanceBits >= (*c)[at].stamp>>provenanceBits {
		(*c)[at] = value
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
