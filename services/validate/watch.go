package validate

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
)

const stressRule = "fsi_high"

// watch runs the stress rule for one country twice: on the index, and on VIX in the index's place.
type watch struct {
	country   string
	minMonths int
	model     alarm
	rival     alarm
	// scale is valid for the month scaleOf.
	scale   vixScale
	scaleOf int
}

// alarm is one rule's history.
type alarm struct {
	machine *rules.Machine
	// days are those on which the rule could judge, and firing says whether it stood at their close.
	days   []events.Date
	firing []bool
}

func newWatches(changes []rules.Rule, minMonths int) ([]*watch, error) {
	list, err := rules.WithDefaults(changes)
	if err != nil {
		return nil, err
	}
	list = slices.DeleteFunc(list, func(rule rules.Rule) bool { return rule.Name != stressRule || rule.Disabled })
	if len(list) == 0 {
		return nil, nil
	}
	var watches []*watch
	for _, country := range countries {
		w := &watch{country: country, minMonths: minMonths}
		for _, side := range []*alarm{&w.model, &w.rival} {
			if side.machine, err = rules.NewMachine(list, nil); err != nil {
				return nil, err
			}
		}
		watches = append(watches, w)
	}
	return watches, nil
}

// step takes a day's signal. vix is empty when it is stale.
func (w *watch) step(signal *events.Result, vix state.Series, index chain.MonthlyStress) {
	own := events.Result{Run: signal.Run, Lane: signal.Lane}
	for _, row := range signal.Rows {
		if row.Entity == w.country {
			own.Rows = append(own.Rows, row)
		}
	}
	at := slices.IndexFunc(own.Rows, func(row events.Row) bool { return row.Key == indexKey(w.country) })
	if _, ok := own.Value(events.Key{Model: "ramm", Scenario: chain.Observed,
		Entity: w.country, Metric: "threshold"}); !ok || at < 0 {
		return
	}
	w.model.step(&own)
	if vix.Len() == 0 {
		return
	}
	if month := signal.Run.Day.Month(); month != w.scaleOf {
		w.scale, w.scaleOf = newVIXScale(vix, index), month
	}
	if len(w.scale.vix) >= w.minMonths {
		own.Rows[at].Value = w.scale.asIndex(vix.Last())
		w.rival.step(&own)
	}
}

func (a *alarm) step(result *events.Result) {
	a.machine.Step(result)
	a.days, a.firing = append(a.days, result.Run.Day), append(a.firing, len(a.machine.Firing()) > 0)
}

// vixScale holds the sorted means of VIX and of an index over the past months that both cover.
type vixScale struct{ vix, index []float64 }

func newVIXScale(vix state.Series, index chain.MonthlyStress) (s vixScale) {
	before := func(month int) int { return vix.IndexAt(events.MonthStart(month)-1) + 1 }
	for i, mean := range index.Means {
		if days := vix.Values[before(index.FirstMonth+i):before(index.FirstMonth+i+1)]; len(days) > 0 {
			s.vix, s.index = append(s.vix, stat.Mean(days, nil)), append(s.index, mean)
		}
	}
	slices.Sort(s.vix)
	slices.Sort(s.index)
	return s
}

// asIndex returns the index level of the same rank, so that a rule fires and resolves
// at the same percentiles of either. Beyond the past's range it is proportional.
func (s vixScale) asIndex(vix float64) float64 {
	i := sort.SearchFloat64s(s.vix, vix)
	if i == 0 || i == len(s.vix) {
		end := min(i, len(s.vix)-1)
		return s.index[end] * vix / s.vix[end]
	}
	part := (vix - s.vix[i-1]) / (s.vix[i] - s.vix[i-1])
	return s.index[i-1] + part*(s.index[i]-s.index[i-1])
}
