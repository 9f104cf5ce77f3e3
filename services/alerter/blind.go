package alerter

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/retry"
)

// WatchdogLane is the lane of a Watchdog's results. They are evaluated, and never published.
const WatchdogLane events.Lane = "watchdog"

// Watchdog reports on the live monitor by the clock, since a monitor that has stalled gives no result to evaluate.
type Watchdog interface {
	// Every is how often Result is called.
	Every() time.Duration
	Result(context.Context) (*events.Result, error)
}

// followWatchdog evaluates the watchdog's results until ctx ends.
func (e *evaluator) followWatchdog(ctx context.Context) error {
	for retry.Sleep(ctx, e.env.Watchdog.Every()) {
		result, err := e.env.Watchdog.Result(ctx)
		if err != nil {
			// Nothing can be published either, and the lease will say so if it lasts.
			continue
		}
		if err := e.evaluateWatchdog(ctx, result); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (e *evaluator) evaluateWatchdog(ctx context.Context, result *events.Result) error {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if err := e.evaluate(ctx, result); err != nil || !e.mustSave {
		return err
	}
	return e.save(ctx)
}

const indexMissing = "index_missing"

var countries = []string{"ca", "us"}

func hasIndex(signal *events.Result, country string) bool {
	_, found := signal.Value(events.Key{Model: "fsi", Scenario: "observed", Entity: country, Metric: "value"})
	return found
}

// withPipelineRows returns the result as the rules see it.
func (m *memory) withPipelineRows(result *events.Result, live bool) *events.Result {
	var added []events.Row
	if result.Lane == events.SignalLane {
		added = m.indexRows(result)
	}
	// Health rows differ between executions, so a replay's alerts must not rest on them.
	if live && result.Lane != WatchdogLane {
		added = append(added, result.HealthRows()...)
	}
	if len(added) == 0 {
		return result
	}
	extended := *result
	extended.Rows = slices.Concat(result.Rows, added)
	return &extended
}

// indexRows says of each country whether its index is missing. A desk that feeds one country does not miss
// the other's, so that is when the country has had an index, or when no country has yet had one.
func (m *memory) indexRows(signal *events.Result) (rows []events.Row) {
	for _, country := range countries {
		if hasIndex(signal, country) && !slices.Contains(m.Indexed, country) {
			m.Indexed = append(m.Indexed, country)
		}
	}
	for _, country := range countries {
		row := events.Row{Key: events.Key{
			Model: events.PipelineModel, Scenario: string(events.SignalLane), Entity: country, Metric: indexMissing,
		}}
		wanted := len(m.Indexed) == 0 || slices.Contains(m.Indexed, country)
		if wanted && !hasIndex(signal, country) {
			row.Value = 1
		}
		rows = append(rows, row)
	}
	return rows
}

// Lookout is a copy of the live alerter's rules and memory that publishes nothing. The tracker shows it every
// tick, and records a run when it sees a change; the alert itself comes from the alerter, out of that run.
type Lookout struct {
	memory  memory
	machine *rules.Machine
}

// NewLookout starts from what the alerter has saved.
func NewLookout(ctx context.Context, timeline *bus.Timeline, options Options) (*Lookout, error) {
	inForce, err := rules.WithDefaults(options.Rules)
	if err != nil {
		return nil, err
	}
	l := new(Lookout)
	l.memory, _, err = load[memory](ctx, timeline, role)
	if err != nil {
		return nil, err
	}
	l.machine, err = rules.NewMachine(inForce, l.memory.Rules)
	return l, err
}

// Changes takes the next signal result, and reports whether an alert fires or resolves on it.
func (l *Lookout) Changes(signal *events.Result) bool {
	return len(l.machine.Step(l.memory.withPipelineRows(signal, true))) > 0
}

// MissingIndices lists the countries for which the rule index_missing fires on a signal result.
func MissingIndices(
	ctx context.Context, timeline *bus.Timeline, options Options, signal *events.Result,
) (missing []string, err error) {
	if !slices.ContainsFunc(countries, func(country string) bool { return !hasIndex(signal, country) }) {
		return nil, nil
	}
	l, err := NewLookout(ctx, timeline, options)
	if err != nil {
		return nil, err
	}
	l.Changes(signal)
	for _, id := range l.machine.Firing() {
		if country, ok := strings.CutPrefix(string(id), indexMissing+"/"); ok {
			missing = append(missing, country)
		}
	}
	return missing, nil
}
