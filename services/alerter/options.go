package alerter

import (
	"errors"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/services/alerter/notify"
	"github.com/riskmon/riskmon/services/alerter/rules"
)

const minutesPerWeek = 7 * 24 * 60

// Options is the config's alerts section.
type Options struct {
	// Rules adds to the default rules, and changes or disables them by name.
	Rules     []rules.Rule      `json:"rules"`
	Receivers []notify.Receiver `json:"receivers"`
	// FreshMinutes is the age up to which a live run may page. Older runs change state in silence.
	FreshMinutes int `json:"fresh_minutes"`
}

// DefaultOptions returns the default rules and no receiver.
func DefaultOptions() Options { return Options{FreshMinutes: 15} }

// Validate names the first setting that is wrong.
func (o Options) Validate() error {
	if o.FreshMinutes < 1 || o.FreshMinutes > minutesPerWeek {
		return fmt.Errorf("fresh_minutes must be from 1 to %d", minutesPerWeek)
	}
	inForce, err := rules.WithDefaults(o.Rules)
	if err == nil {
		_, err = rules.NewMachine(inForce, nil)
	}
	if err != nil {
		return fmt.Errorf("rules: %w", err)
	}
	for i := range o.Receivers {
		if err := o.checkReceiver(i, inForce); err != nil {
			return fmt.Errorf("receivers[%d]: %w", i, err)
		}
	}
	return nil
}

func (o Options) checkReceiver(i int, inForce []rules.Rule) error {
	receiver := &o.Receivers[i]
	if slices.ContainsFunc(o.Receivers[:i], func(other notify.Receiver) bool { return other.Name == receiver.Name }) {
		return errors.New("an earlier receiver has the same name")
	}
	for _, name := range receiver.Rules {
		if !slices.ContainsFunc(inForce, func(rule rules.Rule) bool { return rule.Name == name }) {
			return fmt.Errorf("rules: %.80q is not a rule in force", name)
		}
	}
	return receiver.Validate()
}
