package history

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/testenv"
)

// statedIn lists the splits and distributions that a file gives, as in "14 split 2".
func statedIn(t *testing.T, name, text string) (string, error) {
	catalogue, err := schemas.NewCatalogue()
	testenv.OK(t, err)
	all, _, err := Parse(name, []byte(text), catalogue, Options{})
	var stated []string
	for _, e := range all {
		if e.Split != 0 {
			stated = append(stated, fmt.Sprintf("%d split %.3g", e.Period.Time().Day(), e.Split))
		}
		if e.Distribution != 0 {
			stated = append(stated, fmt.Sprintf("%d pays %.2f", e.Period.Time().Day(), e.Distribution))
		}
	}
	return strings.Join(stated, "; "), err
}

func TestStatedSplitsAndDistributions(t *testing.T) {
	const share, fund = "TD.TO.csv", "XSB.TO.csv"
	days := func(header string, rows ...string) string {
		for i, row := range rows {
			header += fmt.Sprintf("\n2016-03-%d,%s", 14+i, row)
		}
		return header
	}
	const yahoo = "Date,Close,Adj Close,Dividends,Capital Gains"
	for name, c := range map[string]struct{ file, text, want string }{
		"a split": {share, days("Date,Close,Stock Splits", "80,0.0", "40.1,2.0", "40,0.0"), "15 split 2"},
		"as a ratio": {
			share,
			days("Date,Close,Split", "80,", "53,3-for-2", "424,1:8"),
			"15 split 1.5; 16 split 0.125",
		},
		"one for none":        {share, days("timestamp,close,split_coefficient", "80,1.0", "40,2.0"), "15 split 2"},
		"beside a ticker":     {"x.csv", days("Date,TD.TO,Stock Splits", "80,0", "40,2"), "15 split 2"},
		"on a row of its own": {share, days("Date,Close,Split", "80,", ",2", "40,"), "16 split 2"},
		"in a long table": {
			"x.csv",
			days("date,ticker,close,split", "TD.TO,80,", "RY.TO,70,", "TD.TO,40,2"),
			"16 split 2",
		},
		"of one of two": {"x.csv", days("Price,Close,Close,Stock Splits,Stock Splits\nTicker,TD.TO,RY.TO,TD.TO,RY.TO",
			"80,70,0,0", "80.1,35,0,2"), "15 split 2"},
		"a share's dividend": {share, days("Date,Close,Dividends", "80,0", "79.4,0.6"), ""},
		"a special dividend": {share, days("Date,Close,Dividends", "80,0", "60.2,20", "60,0"), "15 pays 20.00"},
		"a gain left out":    {fund, days(yahoo, "28,20,0,0", "26,18.5714,0,2", "26.01,18.58,0,0"), "15 pays 2.00"},
		"a gain held":        {fund, days(yahoo, "28,20,0,0", "26,20,0,2", "26.01,20.01,0,0"), ""},
		"only the dividend held": {
			fund,
			days(yahoo, "28,20,0,0", "25.9,18.5714,0.1,2", "25.9,18.5714,0,0"),
			"15 pays 2.00",
		},
		"a gain stated twice": {fund, days(yahoo, "28,20,0,0", "26,20,2,2", "26.01,20.01,0,0"), ""},
		"a close adjusted":    {fund, days("Date,Close,Capital Gains", "26,0", "26.01,2", "26,0"), ""},
	} {
		if got, err := statedIn(t, c.file, c.text); err != nil || got != c.want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c.want)
		}
	}
	for cell, want := range map[string]string{
		"two,0": `"two" is not a split`,
		"1:0,0": "not a split",
		"0,-1":  "no payout",
	} {
		_, err := statedIn(t, share, days("Date,Close,Split,Dividends", "80,0,0", "40,"+cell))
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "row 3") {
			t.Errorf("%s: got %v", cell, err)
		}
	}
}

// A monthly payout is the size of a day's noise, so only all of them together tell whether the close holds them.
func TestSmallPayoutsAreAddedBackOnlyToAnUnadjustedClose(t *testing.T) {
	for _, adjusted := range []bool{false, true} {
		random, price := rand.New(rand.NewPCG(1, 1)), 30.0
		text := "Date,Close,Dividends,Stock Splits"
		for n, day := 1, events.NewDate(2012, 1, 2); n <= 1000; n, day = n+1, day.AddBusinessDays(1) {
			price *= math.Exp(0.003 * random.NormFloat64())
			paid := 0.0
			if n%20 == 0 {
				paid = 0.09
			}
			if !adjusted {
				price -= paid
			}
			text += fmt.Sprintf("\n%s,%.2f,%g,0", day, price, paid)
		}
		got, err := statedIn(t, "XBB.TO.csv", text)
		testenv.OK(t, err)
		if n := strings.Count(got, "pays"); adjusted && n != 0 || !adjusted && n != 50 {
			t.Errorf("adjusted %t: %d payouts are added back", adjusted, n)
		}
	}
}
