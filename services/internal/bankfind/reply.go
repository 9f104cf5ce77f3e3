package bankfind

import (
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/services/feed/table"
)

// Page counts the filings in one reply of the service, and in all that its query matched.
type Page struct{ Rows, Total int }

// pageOf reports false for text that is not a reply of the service.
func pageOf(text []byte) (Page, bool) {
	var reply struct {
		Meta struct {
			Total *int `json:"total"`
		} `json:"meta"`
		Data []jsontext.Value `json:"data"`
	}
	if json.Unmarshal(text, &reply) != nil || reply.Meta.Total == nil {
		return Page{}, false
	}
	return Page{len(reply.Data), *reply.Meta.Total}, true
}

// ReadReply reads one page of the service's JSON. The caller asks for the rest.
func (r *Reader) ReadReply(body []byte) (Page, error) {
	page, isReply := pageOf(body)
	if !isReply {
		return page, errors.New("the reply is not BankFind's JSON")
	}
	if page.Rows == 0 {
		return page, nil
	}
	r.Format.Decimal, r.paging = table.Point, true
	sheets, err := table.Parse("the FDIC's reply", body, r.Format)
	if err != nil {
		return page, fmt.Errorf("the reply: %w", err)
	}
	if !r.Claim(sheets[0]) {
		return page, errors.New("the reply's records lack CERT, REPDTE or every other field")
	}
	return page, errors.Join(r.problems...)
}

// WriteCSV writes an edition in BankFind's layout.
func WriteCSV(w io.Writer, edition fdic.Edition) error {
	all := fdic.NewTable(edition.Filings)
	header := []table.Cell{{Text: "CERT"}, {Text: "REPDTE"}, {Text: "NAMEFULL"}}
	for _, code := range all.Fields {
		header = append(header, table.Cell{Text: code})
	}
	grid := table.Grid{Rows: [][]table.Cell{header}}
	date := table.Cell{Text: state.QuarterEnd(edition.Quarter).Time().Format("20060102")}
	for _, bank := range all.Banks {
		row := []table.Cell{{Number: float64(bank.Cert), IsNumber: true}, date, {Text: bank.Name}}
		for _, value := range bank.Values {
			var cell table.Cell
			if value != nil {
				cell = table.Cell{Number: *value, IsNumber: true}
			}
			row = append(row, cell)
		}
		grid.Rows = append(grid.Rows, row)
	}
	return table.WriteCSV(w, grid)
}
