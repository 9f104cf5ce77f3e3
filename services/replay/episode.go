// Package replay sends a stretch of history through the services, one run for each business day.
package replay

import (
	"errors"
	"fmt"
	"time"

	"github.com/riskmon/riskmon/events"
)

// Episode is the days for which runs are cut. Earlier data only warms the state up.
type Episode struct {
	Name        string
	First, Last events.Date
}

// Demo is the episode of the simulated crisis.
func Demo() Episode {
	return Episode{"demo", events.NewDate(2024, time.January, 1), events.NewDate(2024, time.December, 31)}
}

// NewEpisode returns a named episode, or with an empty name the one between two ISO dates.
// Either date may also narrow a named episode.
func NewEpisode(name, from, to string) (e Episode, err error) {
	switch name {
	case "2008":
		e = Episode{name, events.NewDate(2007, time.January, 1), events.NewDate(2009, time.December, 31)}
	case "2013":
		e = Episode{name, events.NewDate(2013, time.January, 1), events.NewDate(2013, time.December, 31)}
	case "2020":
		e = Episode{name, events.NewDate(2019, time.July, 1), events.NewDate(2020, time.December, 31)}
	case "":
		if from == "" || to == "" {
			return e, errors.New("name an episode (2008, 2013 or 2020), or give both --from and --to")
		}
	default:
		return e, fmt.Errorf("there is no episode %q; use 2008, 2013 or 2020, or --from and --to", name)
	}
	if from != "" {
		e.First, err = events.ParseDate(from)
		if err != nil {
			return e, fmt.Errorf("--from: %w", err)
		}
	}
	if to != "" {
		e.Last, err = events.ParseDate(to)
		if err != nil {
			return e, fmt.Errorf("--to: %w", err)
		}
	}
	if from != "" || to != "" {
		e.Name = e.First.Time().Format("20060102") + "-" + e.Last.Time().Format("20060102")
	}
	switch {
	case e.First < events.NewDate(1970, time.January, 1):
		return e, errors.New("a replay cannot start before 1970; give a later --from")
	case e.Last > events.DateOf(time.Now()):
		return e, fmt.Errorf("--to %s is in the future; give today or earlier", e.Last)
	case len(e.Days()) == 0:
		return e, fmt.Errorf("there is no business day from %s to %s; check --from and --to", e.First, e.Last)
	}
	return e, nil
}

// Days lists the episode's business days.
func (e Episode) Days() []events.Date {
	var days []events.Date
	for day := e.First; day <= e.Last; day++ {
		if day.IsBusinessDay() {
			days = append(days, day)
		}
	}
	return days
}
