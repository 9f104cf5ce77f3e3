package alerter

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
)

// stragglerWait is how long a group whose members are recovering waits for the rest of them.
const stragglerWait = time.Hour

// group is several alerts of one rule that a receiver heard of as one.
type group struct {
	// Alert is what was announced, without its drivers.
	Alert events.Alert `json:"alert"`
	Lane  events.Lane  `json:"lane"`
	// Causes are those that the announcement named. A later alert with one of them joins in silence.
	Causes []string `json:"causes,omitempty"`
}

// announceTogether notes the alerts that a grouping rule has begun to fire, and returns the notice for them, if any.
func (o *outbox) announceTogether(machine *rules.Machine, alerts []events.Alert, result *events.Result) []events.Alert {
	g := &group{Lane: result.Lane}
	var unexplained []events.Alert
	for _, alert := range alerts {
		cause := machine.Cause(&alert, result)
		if key, ok := o.groupWith(alert.Rule, cause); ok {
			o.Told[rules.IDOf(&alert)].Group = key
			continue
		}
		unexplained = append(unexplained, alert)
		if cause != "" && !slices.Contains(g.Causes, cause) {
			g.Causes = append(g.Causes, cause)
		}
	}
	if len(unexplained) == 0 || len(unexplained) == 1 && len(g.Causes) == 0 {
		return unexplained
	}
	announced := unexplained[0]
	if len(unexplained) > 1 {
		announced = machine.Merge(unexplained, result)
	}
	for _, alert := range unexplained {
		o.Told[rules.IDOf(&alert)].Group = announced.Key
	}
	g.Alert = announced
	g.Alert.Drivers = nil
	if o.Groups == nil {
		o.Groups = make(map[string]*group)
	}
	o.Groups[announced.Key] = g
	return []events.Alert{announced}
}

func (o *outbox) groupWith(rule, cause string) (key string, ok bool) {
	for _, key := range slices.Sorted(maps.Keys(o.Groups)) {
		if g := o.Groups[key]; g.Alert.Rule == rule && slices.Contains(g.Causes, cause) {
			return key, true
		}
	}
	return "", false
}

// closeGroups returns the resolution of each group whose members have all ended, or have stopped ending.
// Those that still fire are then untold, so they get a notice of their own.
func (o *outbox) closeGroups(result *events.Result) (news []events.Alert) {
	for _, key := range slices.Sorted(maps.Keys(o.Groups)) {
		g := o.Groups[key]
		members, ended, last := o.tally(key)
		if last == nil || g.Lane != result.Lane {
			continue
		}
		if ended < members && result.Run.AsOf.Sub(last.Run.AsOf) < stragglerWait {
			continue
		}
		resolution := *last
		resolution.Severity = g.Alert.Severity
		if members > 1 {
			resolution.Entity = g.Alert.Entity
			resolution.Key = events.Hash([]byte(key + "/" + last.Key))
			resolution.Summary = fmt.Sprintf("Ended for %d of %d: %s", ended, members, g.Alert.Summary)
		}
		news = append(news, resolution)
		maps.DeleteFunc(o.Told, func(_ rules.ID, t *told) bool { return t != nil && t.Group == key })
		delete(o.Groups, key)
	}
	return news
}

// tally counts a group's members and those that have ended, and returns the latest ending.
func (o *outbox) tally(key string) (members, ended int, last *events.Alert) {
	for _, id := range slices.Sorted(maps.Keys(o.Told)) {
		t := o.Told[id]
		if t == nil || t.Group != key {
			continue
		}
		members++
		if t.Ended == nil {
			continue
		}
		ended++
		if last == nil || t.Ended.Run.AsOf.After(last.Run.AsOf) {
			last = t.Ended
		}
	}
	return members, ended, last
}
