package situation

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/internal/words"
	"github.com/riskmon/riskmon/services/web/store"
)

// Rank orders the levels from Unknown, 0, to Severe.
func (l Level) Rank() int { return slices.Index([]Level{Unknown, Normal, Elevated, High, Severe}, l) }

func (l Level) word() string {
	if l == Unknown {
		return "not known"
	}
	return string(l)
}

// Verdict is one sentence, without its full stop, on Canada and the United States in that order.
func Verdict(both []Country) string {
	ca, us := both[0].Level, both[1].Level
	switch {
	case us.Rank() > ca.Rank():
		return fmt.Sprintf("Financial stress is %s in the United States and %s in Canada", us.word(), ca.word())
	case ca != us:
		return fmt.Sprintf("Financial stress is %s in Canada and %s in the United States", ca.word(), us.word())
	case ca == Unknown:
		return "The stress regime is not known"
	case ca.Rank() >= High.Rank():
		return fmt.Sprintf("Canada and the United States are in %s financial stress", ca)
	default:
		return fmt.Sprintf("Financial stress is %s in Canada and the United States", ca)
	}
}

// Firing returns the alerts that stand at the end of a day, the most urgent first and then the newest.
func Firing(c *store.Contents, day events.Date) []events.Alert {
	firing := c.Firing(day)
	slices.SortStableFunc(firing, func(a, b events.Alert) int {
		return rules.Severity(b.Severity).Rank() - rules.Severity(a.Severity).Rank()
	})
	return firing
}

// Label names the country's level, as a heading would.
func (country Country) Label() string {
	if country.Level.Rank() >= High.Rank() {
		return words.Readable(string(country.Level)) + " stress"
	}
	return words.Readable(country.Level.word())
}

// Lasting says since when the regime has lasted, in words that follow the Label. It may be empty.
func (country Country) Lasting() string {
	since := "since " + words.Date(country.Since)
	if country.SinceStart {
		since = "since at least " + words.Date(country.Since)
	}
	switch {
	case country.Since != 0 && country.Level == country.Regime:
		return since
	case country.Since != 0 && country.Regime == High:
		return "high regime " + since
	case country.Severity != nil && country.Severity.Jumped != 0:
		return "after a jump on " + words.Date(country.Severity.Jumped)
	case country.Regime == Normal && country.Level != Normal:
		return "though not in the high regime"
	}
	return ""
}
