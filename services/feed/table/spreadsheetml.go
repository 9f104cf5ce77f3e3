package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// isSpreadsheetML tells Excel 2003's XML workbook, which some fund houses serve under the name xls.
func isSpreadsheetML(text string) bool {
	start := text[:min(len(text), 4*sniffBytes)]
	return strings.Contains(start, "Workbook") &&
		strings.Contains(start, "urn:schemas-microsoft-com:office:spreadsheet")
}

// xmlWorkbook gathers the sheets of such a workbook from its tokens.
type xmlWorkbook struct {
	sheets []*Sheet
	// styles holds how each style shows a number, and style is the one being declared or in force.
	styles map[string]display
	style  string

	name  string
	rows  []Row
	row   Row
	cells int
	// column counts from 1, and merged is how many further columns the cell covers.
	column, merged int
	// dataType is set inside a cell's data, whose text may come in several runs.
	dataType string
	text     strings.Builder
}

func parseSpreadsheetML(text string) ([]*Sheet, error) {
	const deepest = 32
	decoder := xml.NewDecoder(strings.NewReader(text))
	// Publishers leave ampersands bare. The text is UTF-8 already, whatever it declares.
	decoder.Strict = false
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	w := xmlWorkbook{styles: map[string]display{}}
	for depth := 0; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		switch t := token.(type) {
		case xml.StartElement:
			depth++
			err = w.start(t, decoder)
			if t.Name.Local == "Comment" {
				depth--
			}
		case xml.CharData:
			if w.dataType != "" {
				w.text.Write(t)
			}
		case xml.EndElement:
			depth--
			err = w.end(t.Name.Local)
		}
		if depth > deepest {
			err = fmt.Errorf("the XML is %w of %d elements deep", ErrLimit, deepest)
		}
		if err != nil {
			return nil, fmt.Errorf("the XML workbook cannot be read: %w", err)
		}
	}
	if len(w.sheets) == 0 {
		return nil, errors.New("the workbook has no worksheet")
	}
	return w.sheets, nil
}

func (w *xmlWorkbook) start(element xml.StartElement, decoder *xml.Decoder) error {
	attribute := func(name string) string {
		for _, a := range element.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
		return ""
	}
	switch element.Name.Local {
	case "Style":
		w.style = attribute("ID")
	case "NumberFormat":
		if format := attribute("Format"); format == "Percent" || strings.Contains(format, "%") {
			w.styles[w.style] = asPercent
		}
	case "Worksheet":
		w.name, w.rows, w.row = attribute("Name"), nil, Row{}
	case "Row":
		w.row = Row{Line: max(w.row.Line+1, atoi(attribute("Index")))}
		w.column, w.merged = 0, 0
	case "Cell":
		w.column = max(w.column+w.merged+1, atoi(attribute("Index")))
		w.merged, w.style = max(atoi(attribute("MergeAcross")), 0), attribute("StyleID")
	case "Data":
		w.dataType = attribute("Type")
		w.text.Reset()
	case "Comment":
		return decoder.Skip()
	}
	return nil
}

func (w *xmlWorkbook) end(element string) error {
	switch element {
	case "Data":
		text := w.cellText()
		w.dataType = ""
		gap := w.column - 1 - len(w.row.Cells)
		if text == "" || gap < 0 {
			return nil
		}
		w.cells += gap + 1
		if w.cells > MaxWorkbookCells {
			return errManyCells
		}
		w.row.Cells = append(append(w.row.Cells, make([]string, gap)...), text)
	case "Row":
		if len(w.row.Cells) > 0 {
			w.rows = append(w.rows, w.row)
		}
	case "Worksheet":
		sheet := FromRows(w.rows)
		sheet.Name = w.name
		w.sheets = append(w.sheets, sheet)
	}
	return nil
}

func (w *xmlWorkbook) cellText() string {
	text := trim(w.text.String())
	if w.dataType == "DateTime" {
		return strings.TrimSuffix(strings.TrimSuffix(text, ".000"), "T00:00:00")
	}
	value, err := strconv.ParseFloat(text, 64)
	if err == nil && w.dataType == "Number" && w.styles[w.style] == asPercent {
		return percentText(value)
	}
	return text
}
