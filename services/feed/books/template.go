package books

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/services/feed/table"
)

// templateHouseholds matches the bundled population, so that an unchanged template is recognised as illustrative.
const templateHouseholds = 10_000

// Kinds lists the books that have a template.
func Kinds() []string { return []string{"funds", "banks", "interbank", "households"} }

// WriteTemplates writes the tables of the given kinds of book, or of all, filled with the illustrative books for
// a year. out is a workbook if it ends in .xlsx, and otherwise a folder of CSV files. It overwrites nothing.
func WriteTemplates(out string, kinds []string, year int) (written []string, err error) {
	if len(kinds) == 0 {
		kinds = Kinds()
	}
	var grids []table.Grid
	for i, kind := range kinds {
		more, err := template(kind, year)
		if err != nil {
			return nil, err
		}
		if slices.Index(kinds, kind) == i {
			grids = append(grids, more...)
		}
	}
	if strings.EqualFold(filepath.Ext(out), ".xlsx") {
		if err := create(out, func(w io.Writer) error { return table.WriteWorkbook(w, grids) }); err != nil {
			return nil, err
		}
		return []string{out}, nil
	}
	for _, grid := range grids {
		path := filepath.Join(out, grid.Name+".csv")
		if err := create(path, func(w io.Writer) error { return table.WriteCSV(w, grid) }); err != nil {
			return written, err
		}
		written = append(written, path)
	}
	return written, nil
}

func create(path string, write func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists; move it, or give another --out", path)
	}
	if err != nil {
		return err
	}
	return errors.Join(write(f), f.Close())
}

func template(kind string, year int) ([]table.Grid, error) {
	switch kind {
	case "funds":
		return []table.Grid{fundForm.grid(slices.Concat(illustrative.Funds(year), illustrative.ListedFunds()))}, nil
	case "banks":
		return bankGrids(illustrative.Banks(year)), nil
	case "interbank":
		return []table.Grid{exposureForm.grid(illustrative.Exposures(year))}, nil
	case "households":
		return []table.Grid{householdForm.grid(illustrative.Households(templateHouseholds))}, nil
	}
	return nil, fmt.Errorf("there is no template for %q; use one of %v", kind, Kinds())
}

func bankGrids(banks []bank) []table.Grid {
	var securities []security
	var loans []loan
	for _, b := range banks {
		for _, s := range b.Securities {
			securities = append(securities, security{b.ID, s})
		}
		for _, l := range b.Loans {
			loans = append(loans, loan{b.ID, l})
		}
	}
	return []table.Grid{bankForm.grid(banks), securityForm.grid(securities), loanForm.grid(loans)}
}
