package brief

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // The container has no zone files.

	"github.com/riskmon/riskmon/services/alerter/notify"
)

const clockLayout = "15:04"

// Schedule is the config's brief section. Without receivers nothing is sent.
type Schedule struct {
	// Receivers are names from the alerts section.
	Receivers []string `json:"receivers"`
	// At is the time of day, as 07:30, in the IANA time zone Zone.
	At   string `json:"at"`
	Zone string `json:"zone"`
	// Days are from mon to sun.
	Days []string `json:"days"`
}

// DefaultSchedule is weekday mornings in Toronto and New York, with no receiver.
func DefaultSchedule() Schedule {
	return Schedule{At: "07:30", Zone: "America/Toronto", Days: []string{"mon", "tue", "wed", "thu", "fri"}}
}

// dayNames follows time.Weekday.
var dayNames = []string{"sun", "mon", "tue", "wed", "thu", "fri", "sat"}

// Validate names the first setting that is wrong. receivers are those of the alerts section.
func (s Schedule) Validate(receivers []notify.Receiver) error {
	if _, err := time.Parse(clockLayout, s.At); err != nil {
		return fmt.Errorf(`at is %.40q; write a time of day such as "07:30"`, s.At)
	}
	if _, err := time.LoadLocation(s.Zone); err != nil {
		return fmt.Errorf("zone is %.60q; write one such as UTC or America/Toronto", s.Zone)
	}
	if len(s.Days) == 0 {
		return errors.New("days is empty; to send no brief, list no receivers")
	}
	for _, day := range s.Days {
		if !slices.Contains(dayNames, day) {
			return fmt.Errorf("days has %.40q; use %s", day, strings.Join(dayNames, ", "))
		}
	}
	for _, name := range s.Receivers {
		switch at := slices.IndexFunc(receivers, func(r notify.Receiver) bool { return r.Name == name }); {
		case at < 0:
			return fmt.Errorf("receivers has %.60q, which is not under alerts.receivers", name)
		case receivers[at].Kind == notify.Alertmanager:
			return fmt.Errorf("receivers has %s, but Alertmanager takes only alerts; name a webhook or Slack", name)
		}
	}
	return nil
}

// lastDue returns the latest time, up to now, at which a valid schedule asks for a brief.
func (s Schedule) lastDue(now time.Time) time.Time {
	zone, _ := time.LoadLocation(s.Zone)
	clock, _ := time.Parse(clockLayout, s.At)
	year, month, day := now.In(zone).Date()
	for ; ; day-- {
		due := time.Date(year, month, day, clock.Hour(), clock.Minute(), 0, 0, zone)
		if !due.After(now) && slices.Contains(s.Days, dayNames[due.Weekday()]) {
			return due
		}
	}
}
