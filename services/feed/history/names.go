package history

import (
	"cmp"
	"math"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/table"
)

// fileSource labels values that came under a series' own id or name, not a publisher's.
const fileSource = "file"

// target is a series as one source gives it.
type target struct {
	series schemas.Series
	source string
	// rank is the source's place in the catalogue; fileSource comes last.
	rank int
	// foreign marks a series that is not in the catalogue.
	foreign bool
}

func uncatalogued(id string) *target {
	series := schemas.Series{ID: id, Frequency: schemas.Daily, Range: [2]float64{-math.MaxFloat64, math.MaxFloat64}}
	return &target{series: series, source: fileSource, foreign: true}
}

// names finds series by the names that files give them.
type names struct {
	ids map[string]*target
	// qualified holds the sources in full, publisher and id.
	qualified map[string]*target
	// titles holds the series' descriptions, after which some sites name their downloads.
	titles map[string]*target
}

func newNames(catalogue *schemas.Catalogue) *names {
	n := &names{ids: map[string]*target{}, qualified: map[string]*target{}, titles: map[string]*target{}}
	// Later entries win, so that the user's own come before bundled ones.
	for _, series := range catalogue.All() {
		for rank, source := range slices.Backward(series.Sources) {
			t := &target{series: series, source: string(source), rank: rank}
			n.ids[foldID(source.ID())], n.qualified[foldID(string(source))] = t, t
		}
	}
	for _, series := range catalogue.All() {
		t := &target{series: series, source: fileSource, rank: len(series.Sources)}
		n.ids[foldID(series.ID)], n.titles[table.Fold(series.Name)] = t, t
	}
	delete(n.ids, "")
	delete(n.titles, "")
	return n
}

// foldID makes ^GSPC and gspc, or RY.TO and RY_TO, the same. Stooq ends US tickers in .us.
func foldID(id string) string { return strings.TrimSuffix(table.Fold(id), " us") }

func (n *names) byID(id string) *target {
	id, _ = fromVendor(id)
	id = foldID(withoutCurrency(id))
	return cmp.Or(n.ids[id], n.qualified[id])
}

// downloadNoise matches what browsers and sites add to a series' name.
var downloadNoise = regexp.MustCompile(`(?i)(\s*\(\d+\)|-\d|` +
	`[ _-]+(copy|copie|d|daily|history|historical|data|prices|(19|20)\d\d(-?\d\d-?\d\d)?))+$|` +
	`^(historicaldata|download|copy of|copie de)[ _-]`)

func (n *names) byFileName(path string) *target {
	name := filepath.Base(path)
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	for table.HasDataExtension(name) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	for _, name := range []string{name, downloadNoise.ReplaceAllString(name, "")} {
		if t := n.byID(name); t != nil {
			return t
		}
		if t := n.titles[table.Fold(name)]; t != nil {
			return t
		}
	}
	// An id among other words counts only straight after its publisher, as in "cboe-vix-2008".
	const mostWords = 32
	words := strings.Fields(table.Fold(name))
	words = words[:min(len(words), mostWords)]
	for i := range words {
		for end := len(words); end > i+1; end-- {
			if t := n.qualified[strings.Join(words[i:end], " ")]; t != nil {
				return t
			}
		}
	}
	return nil
}

// The words of headers, as table.Fold leaves them. Each list is in order of preference.
var (
	dateWords = []string{
		"date", "observation date", "period start date", "ref date", "periode de reference", "sasdate",
		"d", "datetime", "date time", "timestamp", "trade date", "trading date", "exchange date",
		"price date", "pricing date", "nav date", "valuation date", "business date", "effective date",
		"as of date", "as of", "time period", "reference period", "period", "periode", "dates", "day",
		"month", "quarter", "mois", "trimestre", "datum", "fecha", "data", "time", "year", "annee",
	}
	keyWords = []string{
		"vector", "vecteur", "series", "series id", "series key", "key", "ticker", "symbol", "id", "variable",
	}
	vintageWords = []string{"known at", "realtime start", "realtime start date", "vintage date", "vintage"}

	adjustedWords = []string{"adj close", "adjusted close", "adjclose", "adjusted", "total return"}
	valueWords    = slices.Concat([]string{
		"close", "close last", "closing price", "close price", "cloture", "zamkniecie", "schluss",
		"schlusskurs", "last", "last price", "px last", "dernier", "zuletzt", "ultimo", "laatste",
		"ostatnio", "cierre", "chiusura", "fechamento", "nav", "value", "valeur", "obs value", "price",
		"prix", "rate", "yield",
	}, adjustedWords)
	// otherWords name the columns of a price table that are not its price.
	otherWords = []string{
		"open", "high", "low", "volume", "vol", "change", "change %",
		"bid", "ask", "ouverture", "ouv", "plus haut", "plus bas", "variation %",
		"otwarcie", "najwyzszy", "najnizszy", "wolumen", "openint", "per", "realtime end",
		"realtime end date", "px bid", "px ask", "cur mkt cap",
	}
	fieldWords = slices.Concat(valueWords, otherWords, splitWords, payoutWords)
)
