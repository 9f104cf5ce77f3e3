package audit

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/words"
)

// WriteText prints the explanation for a person.
func (x *Explanation) WriteText(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	record := x.Record
	fmt.Fprintf(w, "Run\t%s, for market day %s, as of %s\n",
		record.Run.ID, record.Run.Day, record.Run.AsOf.UTC().Format(time.RFC3339Nano))
	fmt.Fprintf(w, "Model version\t%s, catalogue %s\n", record.Model, record.Catalogue)
	if !x.SameRules {
		fmt.Fprintln(w, "\tThis explanation uses another model version or catalogue, "+
			"so its figures may differ from the stored ones.")
	}
	overrides := "the defaults"
	if len(x.Overrides) > len("{}") {
		overrides += " with " + string(x.Overrides)
	}
	fmt.Fprintf(w, "Calibration\t%s: %s\n", x.Calibration, overrides)
	for _, topic := range events.InputTopics() {
		fmt.Fprintf(w, "Offsets in %s\t%v\n", topic, record.Offsets[topic])
	}
	fmt.Fprintf(w, "Stages computed\t%s\nStages reused\t%s\n", listOrNone(x.Computed), listOrNone(x.Reused))

	if x.Before == "" {
		fmt.Fprintln(w, "\nResults (there is no earlier run to compare with)")
	} else {
		fmt.Fprintf(w, "\nResults, and what moved them since %s\n", x.Before)
	}
	fmt.Fprintln(w, "figure\tvalue\twas\tprovenance\trow\tcauses")
	for _, move := range x.Moves {
		var causes []string
		for _, cause := range move.Causes {
			causes = append(causes, cause.Text)
		}
		was := "-"
		if move.Was != nil {
			was = words.Value(move.Key, *move.Was)
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\n", words.Figure(move.Key), move.Text, was,
			move.Provenance, move.Path(), strings.Join(causes, "; "))
	}

	fmt.Fprintln(w, "\nInputs\ninput\tperiod\tknown at\tvalue\tprovenance\tthe run before saw")
	for _, input := range x.Inputs {
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\n", input.Name, input.Period, input.KnownAt.Format(time.RFC3339),
			optional(input.Value), input.Provenance, earlier(input.Was))
	}
	if len(x.Statuses) > 0 {
		fmt.Fprintln(w, "\nStatuses")
	}
	for _, status := range x.Statuses {
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", status.Model, status.Entity, status.Code, status.Message)
	}
	return w.Flush()
}

func listOrNone(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, ", ")
}

func optional(value *float64) string {
	if value == nil {
		return "-"
	}
	return fmt.Sprintf("%.5g", *value)
}

func earlier(was *state.Input) string {
	if was == nil {
		return ""
	}
	return fmt.Sprintf("%s for %s", optional(was.Value), was.Period)
}
