package holdings

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/table"
)

// Limits on a filing, far above real ones. table.MaxXMLBytes bounds its size.
const (
	maxDepth     = 32
	maxPositions = 500_000
	// maxRepeats bounds the share classes and the currencies.
	maxRepeats = 10_000
)

// IsFiling reports whether XML text is a Form N-PORT filing, alone or in the SEC's wrapper.
func IsFiling(text string) bool {
	start := text[:min(len(text), 64<<10)]
	return strings.Contains(start, "edgarSubmission") &&
		(strings.Contains(start, "edgar/nport") || strings.Contains(start, "NPORT-"))
}

// submission holds the items of the form that are read. The comments give their numbers.
type submission struct {
	Type    string `xml:"headerData>submissionType"`
	General struct {
		Registrant string `xml:"regName"`
		CIK        string `xml:"regCik"`
		Series     string `xml:"seriesName"`
		SeriesID   string `xml:"seriesId"`
		AsOf       day    `xml:"repPdDate"`     // A.3.b
		Final      string `xml:"isFinalFiling"` // A.4
	} `xml:"formData>genInfo"`
	Fund      fundInfo       `xml:"formData>fundInfo"`
	Positions []filedHolding `xml:"formData>invstOrSecs>invstOrSec"` // Part C
	Signed    day            `xml:"formData>signature>dateSigned"`
}

type fundInfo struct {
	NetAssets  number `xml:"netAssets"`        // B.1.c
	Cash       number `xml:"cshNotRptdInCorD"` // B.2.f
	Currencies []struct {
		DV01 byMaturity `xml:"intrstRtRiskdv01"` // B.3.a
	} `xml:"curMetrics>curMetric"`
	InvestmentGrade byMaturity `xml:"creditSprdRiskInvstGrade"` // B.3.c
	HighYield       byMaturity `xml:"creditSprdRiskNonInvstGrade"`
	Classes         []struct {
		First  number `xml:"rtn1,attr"`
		Second number `xml:"rtn2,attr"`
		Third  number `xml:"rtn3,attr"`
	} `xml:"returnInfo>monthlyTotReturns>monthlyTotReturn"` // B.5.a
	FirstFlow  flow `xml:"mon1Flow"` // B.6
	SecondFlow flow `xml:"mon2Flow"`
	ThirdFlow  flow `xml:"mon3Flow"`
}

// byMaturity is the dollars that a basis point is worth at each maturity.
type byMaturity struct {
	Months3 number `xml:"period3Mon,attr"`
	Years1  number `xml:"period1Yr,attr"`
	Years5  number `xml:"period5Yr,attr"`
	Years10 number `xml:"period10Yr,attr"`
	Years30 number `xml:"period30Yr,attr"`
}

type flow struct {
	Sales       number `xml:"sales,attr"`
	Redemptions number `xml:"redemption,attr"`
}

type filedHolding struct {
	Title    string `xml:"title"`
	Balance  number `xml:"balance"`
	Units    string `xml:"units"`
	Currency string `xml:"curCd"`
	Value    number `xml:"valUSD"`
	Payoff   string `xml:"payoffProfile"`
	Asset    string `xml:"assetCat"`
	Issuer   string `xml:"issuerCat"`
	Debt     *struct {
		Maturity day    `xml:"maturityDt"`
		Kind     string `xml:"couponKind"`
		Coupon   number `xml:"annualizedRt"`
		Default  string `xml:"isDefault"`
	} `xml:"debtSec"`
}

// number is a figure that a filing may give as N/A.
type number struct {
	value float64
	given bool
}

func notApplicable(text string) bool { return text == "" || strings.EqualFold(text, "N/A") }

func (n *number) UnmarshalText(raw []byte) error {
	text := strings.TrimSpace(string(raw))
	if notApplicable(text) {
		return nil
	}
	const largest = 1e18
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(value) < largest) {
		return fmt.Errorf("%.40q is not a number", text)
	}
	*n = number{value, true}
	return nil
}

// day is zero where a filing gives no date.
type day struct{ events.Date }

func (d *day) UnmarshalText(raw []byte) error {
	text := strings.TrimSpace(string(raw))
	if notApplicable(text) {
		return nil
	}
	at, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return fmt.Errorf("%.40q is not a date such as 2023-03-31", text)
	}
	d.Date = events.DateOf(at)
	return nil
}

// guardedTokens passes on a document's tokens until it goes past a limit. encoding/xml never
// opens an outside entity; a document that declares any entity is refused all the same.
type guardedTokens struct {
	*xml.Decoder
	depth, positions, repeats int
}

func (g *guardedTokens) Token() (xml.Token, error) {
	token, err := g.Decoder.Token()
	switch t := token.(type) {
	case xml.Directive:
		return nil, errors.New("a filing has no DOCTYPE or entities; download it again from EDGAR")
	case xml.EndElement:
		g.depth--
	case xml.StartElement:
		g.depth++
		switch t.Name.Local {
		case "invstOrSec":
			g.positions++
		case "curMetric", "monthlyTotReturn":
			g.repeats++
		}
	}
	switch {
	case g.depth > maxDepth:
		return nil, fmt.Errorf("the XML is %w of %d elements deep", table.ErrLimit, maxDepth)
	case g.positions > maxPositions:
		return nil, fmt.Errorf("the filing is %w of %d positions", table.ErrLimit, maxPositions)
	case g.repeats > maxRepeats:
		return nil, fmt.Errorf("the filing is %w of %d classes and currencies", table.ErrLimit, maxRepeats)
	}
	return token, err
}

// filedLine matches the line of the SEC's wrapper that dates a submission.
var filedLine = regexp.MustCompile(`FILED AS OF DATE:\s*(\d{8})`)

// decodeSubmission also returns the day of filing, which only the SEC's wrapper gives.
func decodeSubmission(text string) (s submission, filed events.Date, err error) {
	skipped := 0
	if wrapper, document, ok := strings.Cut(text, "<XML>"); ok && !strings.Contains(wrapper, "<edgarSubmission") {
		if match := filedLine.FindStringSubmatch(wrapper); match != nil {
			date, _ := table.ParseDate(match[1], true)
			filed = date.Day
		}
		text, skipped = document, strings.Count(wrapper, "\n")
	}
	tokens := &guardedTokens{Decoder: xml.NewDecoder(strings.NewReader(text))}
	// The text is UTF-8 already, whatever it declares.
	tokens.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	err = xml.NewTokenDecoder(tokens).Decode(&s)
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		err = fmt.Errorf("the XML is damaged or cut short: %s", syntax.Msg)
	}
	if err != nil {
		line, _ := tokens.InputPos()
		return s, filed, fmt.Errorf("line %d: %w", skipped+line, err)
	}
	return s, filed, nil
}
