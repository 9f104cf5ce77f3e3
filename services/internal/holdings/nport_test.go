package holdings

import (
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/testenv"
)

// sample is an invented filing: a fund of 1,000 million that holds 1,250.
func sample(tb testing.TB) string {
	tb.Helper()
	content, err := os.ReadFile("testdata/nport.xml")
	testenv.OK(tb, err)
	return string(content)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func read(t *testing.T, text string) Report {
	t.Helper()
	r, err := ReadFiling(text)
	testenv.OK(t, err)
	testenv.OK(t, r.Fund.Check().Err())
	return r
}

// loss returns the share of its value that Ceto has a fund lose.
func loss(f book.Fund, shock scenario.Shock) float64 {
	p := ceto.NewPortfolio(f)
	return -p.Under(&shock).Return
}

func TestCetoFindsTheRiskThatWasFiled(t *testing.T) {
	text := sample(t)
	negated := regexp.MustCompile(`(period\w+)="(\d)`).ReplaceAllString(text, `$1="-$2`)
	for _, text := range []string{text, negated} {
		r := read(t, text)
		f := r.Fund
		want := book.Allocation{Cash: 0.08, Equity: 0.04, Government: 0.4, Corporate: 0.4, Other: 0.08}
		if f.ID != "S000000001" || f.Name != "Example & Co Bond Fund" || f.Assets != 1 || f.Allocation != want {
			t.Errorf("got %+v", f)
		}
		// A basis point is worth 500,000 dollars, 250,000 of them at ten years, and 40,000 in high yield.
		near(t, "the loss on 100 bp", loss(f, scenario.Shock{Rates: scenario.Parallel(0.01)}), 0.05, 1e-8)
		near(t, "at ten years", loss(f, scenario.Shock{Rates: scenario.ByKeyRate{2: 0.01}}), 0.025, 1e-8)
		highYield := scenario.ByRating{4: 0.01, 5: 0.01, 6: 0.01}
		near(t, "on high yield", loss(f, scenario.Shock{Spreads: highYield}), 0.004, 1e-8)
		if len(r.Notes)+len(r.Doubts) > 0 {
			t.Errorf("notes %q, doubts %q", r.Notes, r.Doubts)
		}
	}
}

func TestMonthsRebuildTheFundsAssets(t *testing.T) {
	r := read(t, sample(t))
	returns, inflows := []float64{0.01, -0.02, 0.005}, []float64{20e6, -50e6, 5e6}
	assets := inflows[0] / r.Months[0].Flow
	for i, m := range r.Months {
		near(t, "the return", m.Return, returns[i], 1e-12)
		near(t, "the inflow", m.Flow*assets, inflows[i], 10)
		assets *= 1 + m.Return + m.Flow
	}
	near(t, "the closing assets", assets, 1e9, 100)
	if last := r.Months[2].Index; last != r.AsOf.Month() {
		t.Errorf("the last month is %d", last)
	}
}

func TestPositionsStandInForMissingOrMisfiledRisk(t *testing.T) {
	metrics := regexp.MustCompile(`(?s)<curMetrics>.*</curMetrics>`)
	for note, text := range map[string]string{
		"files no rate risk": metrics.ReplaceAllString(sample(t), ""),
		"cannot be right":    strings.Replace(sample(t), `period10Yr="200000"`, `period10Yr="200000000"`, 1),
	} {
		r := read(t, text)
		// A bond at par has a modified duration of (1 - (1 + y/2)^(-2T)) / y.
		atPar := func(y, years float64) float64 { return (1 - math.Pow(1+y/2, -2*years)) / y }
		want := 0.3*atPar(0.04, 10) + 0.2*atPar(0.03, poolLife) + 0.5*atPar(0.05, 5) + 0.1*floatingDuration
		near(t, "the duration", 100*loss(r.Fund, scenario.Shock{Rates: scenario.Parallel(0.01)}), want, 0.01)
		if len(r.Notes) != 1 || !strings.Contains(r.Notes[0], note) {
			t.Errorf("notes %q, want %q", r.Notes, note)
		}
	}
	// A ten-year zero at 60 yields 5.17%.
	near(t, "a zero's duration", bondDuration(0, 10, 0.6), 10*math.Pow(0.6, 1.0/20), 1e-6)
}

func TestWhenAFilingIsPublic(t *testing.T) {
	text := sample(t)
	wrapped := "<SEC-DOCUMENT>\nFILED AS OF DATE:\t\t20240215\n<TEXT>\n<XML>\n" + text + "</XML>\n</TEXT>"
	for want, text := range map[string]string{
		"2024-02-29": text,
		"2024-06-03": strings.Replace(text, "2024-01-25", "2024-06-03", 1),
		"2024-02-15": wrapped,
	} {
		if got := read(t, text).Public.Format("2006-01-02"); got != want || !IsFiling(text) {
			t.Errorf("public on %s, want %s", got, want)
		}
	}
}

func TestBadFilings(t *testing.T) {
	text := sample(t)
	entity := `<!DOCTYPE e [<!ENTITY x SYSTEM "testdata/nport.xml">]><edgarSubmission`
	for want, text := range map[string]string{
		"no DOCTYPE":               strings.Replace(text, "<edgarSubmission", entity, 1),
		"invalid character entity": strings.Replace(text, "&amp;", "&x;", 1),
		"cut short":                text[:len(text)/2],
		`line 13: "1,000"`:         strings.Replace(text, ">1000000000<", ">1,000<", 1),
		`"NaN" is not a number`:    strings.Replace(text, ">1000000000<", ">NaN<", 1),
		"no netAssets":             strings.Replace(text, ">1000000000<", ">N/A<", 1),
		"is not a date":            strings.Replace(text, "2023-12-31", "31/12/2023", 1),
	} {
		if _, err := ReadFiling(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, filler := range []string{strings.Repeat("<a>", maxDepth), strings.Repeat("<curMetric/>", maxRepeats)} {
		if _, err := ReadFiling(strings.Replace(text, "<genInfo>", filler+"<genInfo>", 1)); !errors.Is(err,
			table.ErrLimit) {
			t.Errorf("%.20s: got %v", filler, err)
		}
	}
	partial := regexp.MustCompile(`(?s)<invstOrSecs>.*</invstOrSecs>`).ReplaceAllString(text, "")
	if r := read(t, partial); len(r.Doubts) != 1 {
		t.Errorf("a filing without its positions: doubts %q", r.Doubts)
	}
}

func TestRealFilings(t *testing.T) {
	open := func(name string) string {
		content, err := os.ReadFile(testenv.Shared(t, "data/funds/"+name))
		testenv.OK(t, err)
		return string(content)
	}
	text := open("nport-bond-fund.xml")
	parallel := scenario.Shock{Rates: scenario.Parallel(0.01)}
	filed := read(t, text)
	// Summed with Python's ElementTree.
	near(t, "net assets", filed.Fund.Assets, 0.361898456, 1e-9)
	near(t, "the filed duration", 100*loss(filed.Fund, parallel), 5.87901, 1e-4)
	// The positions leave out its futures and swaps.
	own := read(t, regexp.MustCompile(`(?s)<curMetrics>.*</curMetrics>`).ReplaceAllString(text, ""))
	near(t, "the positions' duration", 100*loss(own.Fund, parallel), 5.88, 1.2)
	t.Logf("%+v\nfrom positions: %.2f years", filed.Fund, 100*loss(own.Fund, parallel))

	closing := read(t, open("nport-no-positions.xml"))
	if got := fmt.Sprintf("%v %v %.2f", closing.Final, closing.Fund.Allocation.Cash,
		closing.Months[2].Flow); got != "true 1 -0.91" {
		t.Errorf("a fund that is winding up: %s", got)
	}
}

func FuzzFiling(f *testing.F) {
	f.Add(sample(f))
	f.Fuzz(func(t *testing.T, text string) {
		r, _ := ReadFiling(text)
		for _, m := range r.Months {
			if math.IsNaN(m.Flow+m.Return) || m.Return <= -1 {
				t.Errorf("%+v", m)
			}
		}
	})
}
