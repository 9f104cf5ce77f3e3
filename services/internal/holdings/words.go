package holdings

import (
	"regexp"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

// classWords tell a class from folded text. The first that matches decides.
var classWords = []struct {
	pattern *regexp.Regexp
	class   class
}{
	{words(`cash|money market|repo|repurchase|commercial paper|deposits?|t bills?|treasury bills?|` +
		`short term (investments?|notes?)|encaisse|tresorerie|liquidites?`), cash},
	{words(`non agency|asset backed|abs|clo|cdo|loans?|derivatives?|futures?|forwards?|swaps?|options?|fx|` +
		`funds?|etfs?|commodit(y|ies)|others?|autres?`), other},
	{words(`equity|equities|stocks?|shares?|preferred|actions?`), equity},
	{words(`corporates?|corp|credit|high yield|investment grade|convertibles?|societes?`), corporate},
	{words(`treasury|treasuries|governments?|govt|gov|sovereigns?|federal|provincials?|provinces?|municipals?|` +
		`munis?|agency|agencies|supranationals?|local authorit(y|ies)|mbs|mortgage backed|pass through|tips|` +
		`gouvernements?`), government},
	{words(`cmbs|rmbs|cmo|securiti[sz]ed`), other},
}

var (
	// anyBond matches a class that leaves the issuer open.
	anyBond = words(`fixed income|bonds?|debt|notes?|debentures?|obligations?|revenu fixe`)
	// cashName matches cash in a table that lists only bonds besides.
	cashName = words(`cash|money market|liquidity|dollars?|net other assets`)
	// publicName matches a public issuer in a bond's name.
	publicName = words(`treasury|government|govt|gouvernement|province|republic|kingdom|city of|state of|` +
		`canada housing|fannie mae|freddie mac|ginnie mae|fnma|fhlmc|gnma|umbs`)
)

func words(alternatives string) *regexp.Regexp {
	return regexp.MustCompile(`\b(` + alternatives + `)\b`)
}

func classOfWords(text string) (class, bool) {
	for _, w := range classWords {
		if w.pattern.MatchString(text) {
			return w.class, true
		}
	}
	return other, false
}

// basis is what a position's class was told from.
type basis int

const (
	byLabel basis = iota
	byName
	unknownLabel
)

// classify tells a position's class from its asset class, and a bond's issuer from its sector or name.
// A table without asset classes is one of bonds.
func classify(assetClass, sector, name string) (class, basis) {
	assetClass, sector = table.Fold(assetClass), table.Fold(sector)
	if c, ok := classOfWords(assetClass); ok {
		return c, byLabel
	}
	if assetClass == "" && cashName.MatchString(table.Fold(name)) {
		return cash, byName
	}
	if assetClass != "" && !anyBond.MatchString(assetClass) {
		return other, unknownLabel
	}
	if sector == "" {
		if publicName.MatchString(table.Fold(name)) {
			return government, byName
		}
		return corporate, byName
	}
	// A sector that is no kind of issuer is an industry, as are "Other Industrial" and "Financial Other".
	c, ok := classOfWords(sector)
	if !ok || c == equity || strings.Contains(sector, "other") && c == other {
		return corporate, byLabel
	}
	return c, byLabel
}

// gradeOf returns the grade that a label such as "High yield bond" gives.
func gradeOf(label string) int {
	switch {
	case highYieldName.MatchString(label), strings.Contains(table.Fold(label), "non investment grade"):
		return highYield
	case strings.Contains(table.Fold(label), "investment grade"):
		return investmentGrade
	}
	return unrated
}

var ratingLetters = regexp.MustCompile(`^([a-d]+)[1-3]?( ?(high|low|h|l|mid|sf|u))?$`)

// ratingOf returns the place in scenario.ByRating of a long-term rating of S&P, Fitch, Moody's or DBRS.
func ratingOf(cell string) int {
	first, _, _ := strings.Cut(cell, "/")
	match := ratingLetters.FindStringSubmatch(table.Fold(first))
	if match == nil {
		return unrated
	}
	switch match[1] {
	case "aaa":
		return 0
	case "aa":
		return 1
	case "a":
		return 2
	case "bbb", "baa":
		return 3
	case "bb", "ba":
		return 4
	case "b":
		return 5
	case "ccc", "caa", "cc", "ca", "c", "d":
		return 6
	}
	return unrated
}
