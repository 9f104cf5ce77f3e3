package history

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

// currencySign matches C$, US$, $CA and the like. Without its sign, C$ would be Citigroup's ticker.
var currencySign = regexp.MustCompile(`\b\pL{1,3} ?\p{Sc}\B|\p{Sc} ?\pL{1,2}\b|°C\b`)

func withoutCurrency(text string) string {
	if !strings.ContainsAny(text, "$€£¥°") {
		return text
	}
	return strings.TrimSpace(currencySign.ReplaceAllString(text, ""))
}

// vendorTickers rewrite the tickers of terminals as the catalogue's sources spell them.
var vendorTickers = []struct {
	pattern *regexp.Regexp
	id      string
}{
	{regexp.MustCompile(`(?i)^(\w+) C[NT] Equity$`), "$1.TO"}, // Bloomberg
	{regexp.MustCompile(`(?i)^(\w+) U[SNPW] Equity$`), "$1"},
	{regexp.MustCompile(`(?i)^SPTSX Index$`), "^GSPTSE"},
	{regexp.MustCompile(`(?i)^(SPX|VIX) Index$`), "^$1"},
	{regexp.MustCompile(`(?i)^(USD)?CAD( BGN)? Curncy$|^CAD=$`), "USDCAD"},
	{regexp.MustCompile(`^(?:C|TSE|TSX):(\w+)(?:\(P\))?$`), "$1.TO"}, // Datastream, Google
	{regexp.MustCompile(`^(?:U|NYSE|NYSEARCA):(\w+)(?:\(P\))?$`), "$1"},
	{regexp.MustCompile(`^([A-Z]+)\.N$`), "$1"}, // Refinitiv
}

// fromVendor returns the id that a terminal's ticker stands for, and whether it is such a ticker.
func fromVendor(ticker string) (string, bool) {
	for _, vendor := range vendorTickers {
		if vendor.pattern.MatchString(ticker) {
			return vendor.pattern.ReplaceAllString(ticker, vendor.id), true
		}
	}
	return ticker, false
}

// statedID returns the id that the rows above the header give, by a label or alone in capitals.
func (s *scan) statedID() string {
	if id := s.stated("series id", "series", "ticker", "symbol", "security"); id != "" {
		return id
	}
	const shortest = 3
	for _, row := range s.preamble {
		cell := loneCell(row)
		id, _ := fromVendor(cell)
		if len(cell) >= shortest && id == strings.ToUpper(id) && s.reader.names.byID(id) != nil {
			return cell
		}
	}
	return ""
}

// fallback returns the series of a table whose header names none.
func (s *scan) fallback() *target {
	n := s.reader.names
	return cmp.Or(s.reader.chosen, n.byID(s.statedID()), n.byFileName(s.sheet.Name), n.byFileName(s.sheet.File))
}

// checkName refuses tables that say they hold other series than the one their file is named after.
func (r *reader) checkName(sheet *table.Sheet, scans []*scan) error {
	what, byName := "sheet", r.names.byFileName(sheet.Name)
	// The sheets of a workbook may well hold more than its name says.
	if byName == nil && len(sheet.Siblings()) <= 1 {
		what, byName = "file", r.names.byFileName(sheet.File)
	}
	if byName == nil || r.chosen != nil || r.names.byID(r.Column) != nil {
		return nil
	}
	id, first := byName.series.ID, scans[0]
	holdsIt := func(s *scan) bool {
		return slices.ContainsFunc(s.picks, func(p *pick) bool { return p.target.series.ID == id })
	}
	if !slices.ContainsFunc(scans, holdsIt) {
		p := first.picks[0]
		asNamed := table.SetSeries.To(id).If("the name is")
		if first.labelled {
			asNamed = asNamed.And(table.SetColumn.To(cmp.Or(p.key, p.value.title())))
		}
		return table.Needs(table.SetSeries.To(p.target.series.ID).If("the header is right"),
			"the %s is named after %s but its header says %s", what, id, p.target.series.ID).Or(asNamed)
	}
	if first.labelled || r.Column != "" {
		return nil
	}
	if other := first.strangerID(); other != "" {
		return table.Needs(table.SetSeries.To(id).If("that is the same series"),
			"the %s is named after %s but its header says %.60q", what, id, other)
	}
	return nil
}

var (
	// publisherID matches a name such as DGS30 or DGS10_PCH.
	publisherID = regexp.MustCompile(`^[A-Za-z][\w.]*[\d_][\w.]*$`)
	// listedTicker matches ^N225, ENB.TO, EURUSD=X and Bloomberg's tickers.
	listedTicker = regexp.MustCompile(`^\^[A-Z\d]+$|^[A-Z-]+\.[A-Z]{1,2}$|=X$| (Equity|Curncy|Comdty)$`)
)

// strangerID returns an id outside the catalogue that the table gives to its one series, if any.
func (s *scan) strangerID() string {
	if id := s.stated("series id"); id != "" && s.reader.names.byID(id) == nil {
		return id
	}
	value := s.picks[0].value
	if value.field == "" && len(value.titles) > 0 && publisherID.MatchString(value.titles[0]) {
		return value.titles[0]
	}
	if i := slices.IndexFunc(value.titles, listedTicker.MatchString); i >= 0 {
		return value.titles[i]
	}
	for _, row := range s.header {
		label, ticker := table.Fold(row.Cell(s.dates)), row.Cell(value.index)
		if label == "ticker" || label == "symbol" {
			return ticker
		}
	}
	return ""
}
