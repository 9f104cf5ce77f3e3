package whatif

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/internal/fedfile"
)

// FedPath is a scenario in the layout of the Federal Reserve's domestic stress test files.
type FedPath struct {
	file  string
	table scenario.Table
}

// ReadFedPath reads the content of a scenario file. file names it in messages.
func ReadFedPath(file string, content []byte, format table.Format) (*FedPath, error) {
	read, err := fedfile.Read(file, content, format)
	if err != nil {
		return nil, err
	}
	return &FedPath{file, *read}, nil
}

// Table returns the file's quarters, as a named scenario of the calibration takes them.
func (p *FedPath) Table() *scenario.Table { return &p.table }

func (out *changed) follow(p *FedPath, back *chain.Back) error {
	path, err := back.PathOf(out.inputs, &p.table)
	if err != nil {
		return fmt.Errorf("%s: %w", p.file, err)
	}
	out.inputs.AdversePath = path
	out.Changes = append(out.Changes, "the adverse scenario follows "+p.file)
	out.Notes = append(out.Notes, p.notes()...)
	return nil
}

func (p *FedPath) notes() []string {
	notes := []string{"The path is American. Canada takes the same changes: in points for unemployment, " +
		"rates and spreads, and in per cent for output, prices, property and shares."}
	if p.table.Actual == nil {
		notes = append(notes, "The file has no row named Actual to start from, so its first quarter is "+
			"estimated: US rates and unemployment go from the run's levels to the file's, property prices "+
			"move as in the second quarter, and shares fall with VIX. Add that row for the exact changes.")
	}
	if given := len(p.table.Quarters); given < scenario.Quarters {
		notes = append(notes, fmt.Sprintf(
			"The file has %d of the %d quarters needed; its last levels hold from then on.", given, scenario.Quarters))
	}
	return notes
}
