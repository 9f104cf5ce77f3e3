package books

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"

	"github.com/riskmon/riskmon/services/feed/sfs"
	"github.com/riskmon/riskmon/services/feed/table"
)

// readSurvey reads the Survey of Financial Security, whose header has the given number of rows above it.
func (r *Reader) readSurvey(sheet *table.Sheet, above int) {
	var plain bytes.Buffer
	out := csv.NewWriter(&plain)
	seen, width := 0, 0
	err := sheet.Each(func(row table.Row) bool {
		if seen++; seen == above+1 {
			width = row.Width()
		}
		// A workbook leaves off the empty cells at the end of a row.
		for sheet.Separator == 0 && len(row.Cells) < width {
			row.Cells = append(row.Cells, "")
		}
		return seen <= above || out.Write(row.Cells) == nil
	})
	out.Flush()
	households, readErr := sfs.Read(&plain)
	if err := cmp.Or(err, readErr); err != nil {
		r.fail(fmt.Errorf("%s: %w", sheet, err))
		return
	}
	for _, h := range households {
		r.households = append(r.households, entry[household]{value: h, origin: origin{sheet: sheet}})
	}
}
