package holdings

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

// Table is a table of holdings whose header has been found.
type Table struct {
	sheet *table.Sheet
	// above holds the rows before the header.
	above  []table.Row
	header table.Row
	// Each column is -1 if the table lacks it.
	name, class, sector, value, weight, duration, rating int
	maturity, coupon, currency, fund, asOf               int
}

// headingUnit matches what a heading may say of its unit.
var headingUnit = words(`in|of|en|base|years?|yrs|cad|usd|eur|gbp|chf|jpy|aud|us|ca?|` +
	`000s?|thousands?|millions?|billions?|milliers|mm?|mn|bn|k`)

// FindTable looks among a sheet's first rows for the header of a table of holdings.
func FindTable(sheet *table.Sheet, head []table.Row) (*Table, bool) {
	for i, row := range head {
		if row.Width() < 3 {
			continue
		}
		names := make([]string, len(row.Cells))
		for j, cell := range row.Cells {
			names[j] = strings.Join(strings.Fields(headingUnit.ReplaceAllString(table.Fold(cell), "")), " ")
		}
		find := func(headings ...string) int {
			for _, heading := range headings {
				if j := slices.Index(names, heading); j >= 0 {
					return j
				}
			}
			return -1
		}
		t := &Table{
			sheet: sheet, above: head[:i], header: row,
			name: find("name", "security name", "holding name", "holding", "holdings", "security",
				"security description", "description", "issuer", "issuer name", "nom", "titre"),
			class: find("asset class", "class", "asset type", "security type", "asset category", "type",
				"categorie d actif", "categorie"),
			sector:   find("sector", "secteur"),
			value:    find("market value", "marketvalue", "mkt value", "mv", "fair value", "valeur marchande", "value"),
			weight:   find("weight %", "weight", "% net assets", "% fund", "% funds"),
			duration: find("effective duration", "duration", "modified duration", "mod duration", "duree"),
			rating: find("rating", "credit rating", "credit quality", "s p rating", "s p", "moody s rating",
				"moody s", "dbrs", "cote"),
			maturity: find("maturity", "maturity date", "echeance"),
			coupon:   find("coupon %", "coupon", "coupon rate"),
			currency: find("currency", "ccy", "devise", "market currency", "local currency"),
			fund:     find("fund", "fund id", "fund name", "portfolio", "fonds"),
			asOf:     find("as", "as date", "holdings date", "date"),
		}
		if t.class < 0 {
			t.class, t.sector = t.sector, -1
		}
		// Many tables have a name, a type and a value, the banks' securities among them.
		isPortfolio := t.duration >= 0 || t.maturity >= 0 || find("asset class", "asset type", "security type") >= 0
		listsBonds := t.duration >= 0 || t.coupon >= 0 && t.maturity >= 0
		if t.name >= 0 && t.value >= 0 && (t.class >= 0 && isPortfolio || listsBonds) && find("bank") < 0 {
			return t, true
		}
	}
	return nil, false
}

var (
	currencyCode = regexp.MustCompile(`(?i)\b(CAD|USD|EUR|GBP|CHF|JPY|AUD)\b`)
	dollarSign   = regexp.MustCompile(`(?i)\b(US|CA?) ?\$|\$ ?(US|CA?)\b`)
)

// currencyIn returns the currency that a heading or cell names, if any.
func currencyIn(text string) string {
	text = strings.ReplaceAll(text, "_", " ")
	sign := strings.ToUpper(dollarSign.FindString(text))
	switch {
	case strings.Contains(sign, "US"):
		return "USD"
	case sign != "":
		return "CAD"
	case strings.Contains(text, "€"):
		return "EUR"
	case strings.Contains(text, "£"):
		return "GBP"
	}
	return strings.ToUpper(currencyCode.FindString(text))
}

var (
	inThousands = words(`000s?|thousands?|milliers|k`)
	inMillions  = words(`millions?|mm?|mn`)
	inBillions  = words(`billions?|bn`)
	// unitLine matches a line above the header that gives the unit or the currency of the values.
	unitLine = regexp.MustCompile(`^((base|fund) )?(currency|devise|units?)\b|^(all )?(values|amounts|figures) in|^in `)
)

// statedUnit returns the currency, if any, and the multiple that the heading of the values gives,
// or else a line above the header.
func (t *Table) statedUnit() (currency string, multiple float64) {
	texts := []string{t.header.Cell(t.value)}
	for _, row := range t.above {
		line := strings.Join(row.Cells, " ")
		if unitLine.MatchString(table.Fold(line)) && !slices.ContainsFunc(row.Cells, table.IsNumber) {
			texts = append(texts, line)
		}
	}
	for _, text := range texts {
		currency = cmp.Or(currency, currencyIn(text))
		switch folded := table.Fold(text); {
		case inThousands.MatchString(folded):
			multiple = cmp.Or(multiple, 1e3)
		case inMillions.MatchString(folded):
			multiple = cmp.Or(multiple, 1e6)
		case inBillions.MatchString(folded):
			multiple = cmp.Or(multiple, billion)
		}
	}
	return currency, cmp.Or(multiple, 1)
}

var (
	asOfLine = regexp.MustCompile(`(?i)(?:\bas[ _](?:of|at)(?: date)?|^date|\ben date du)\b[:\s]*(.+)`)
	// nameDate matches a date in a file's name, and nameNoise what else is no part of the fund's id.
	nameDate  = regexp.MustCompile(`(19|20)\d\d-?[01]\d-?[0-3]\d`)
	nameNoise = words(`holdings?|positions|portfolio|daily|us en|copy( of)?|\d+`)
)

// statedDate returns the text of the date that a line above the header, or the file's name, gives.
func (t *Table) statedDate() string {
	for _, row := range t.above {
		if match := asOfLine.FindStringSubmatch(strings.TrimSpace(strings.Join(row.Cells, " "))); match != nil {
			return match[1]
		}
	}
	return nameDate.FindString(filepath.Base(t.sheet.File) + " " + t.sheet.Name)
}

// title returns the fund's name as the lines above the header give it.
func (t *Table) title() string {
	for _, row := range t.above {
		if table.Fold(row.Cell(0)) == "fund name" {
			return row.Cell(1)
		}
	}
	if len(t.above) > 0 && t.above[0].Width() == 1 && !asOfLine.MatchString(t.above[0].Cell(0)) {
		return t.above[0].Cell(0)
	}
	return ""
}

var anySheet = regexp.MustCompile(`^(sheet|feuil(le)?|data) ?\d*$`)

// fundID names the fund of a table that has no column for it: XBB_holdings_2024-06-28.csv is xbb.
func (t *Table) fundID() string {
	names := []string{t.sheet.File, t.title()}
	if len(t.sheet.Siblings()) > 1 && !anySheet.MatchString(table.Fold(t.sheet.Name)) {
		names = slices.Insert(names, 0, t.sheet.Name)
	}
	for _, name := range names {
		name = filepath.Base(name)
		for table.HasDataExtension(name) {
			name = strings.TrimSuffix(name, filepath.Ext(name))
		}
		if id := strings.Fields(nameNoise.ReplaceAllString(table.Fold(name), "")); len(id) > 0 {
			return strings.Join(id, "-")
		}
	}
	return "holdings"
}
