package e2e

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/services/testenv"
)

func replayHistory(t testing.TB, data string, args ...string) (out string) {
	out = t.TempDir()
	riskmon(t, append([]string{"replay", "--data", data, "--once", "--out", out}, args...)...).succeed()
	return out
}

func checkEveryDayIsComplete(t *testing.T, o outcome, days int) {
	for _, key := range chain.Headlines() {
		if n := len(o.series(t, strings.ReplaceAll(key.Path(), "/", ","))); n != days {
			t.Errorf("%s has %d days, want %d", key.Path(), n, days)
		}
	}
	daysOf := make(map[string]map[string]bool)
	for _, line := range o.metrics {
		cells := strings.SplitN(line, ",", 3)
		if daysOf[cells[1]] == nil {
			daysOf[cells[1]] = make(map[string]bool)
		}
		daysOf[cells[1]][cells[0]] = true
	}
	for _, model := range strings.Fields("ramm cdm hram tdsa coupled reverse network cca creditloop feed") {
		if len(daysOf[model]) != days {
			t.Errorf("%s has rows on %d days, want %d", model, len(daysOf[model]), days)
		}
	}
	if !slices.IsSorted(o.metrics) || !slices.IsSorted(o.alerts) {
		t.Error("the files are not sorted")
	}
}

func checkBetween(t *testing.T, what, day, first, last string) {
	t.Helper()
	t.Logf("%s on %s", what, day)
	if day < first || day > last {
		t.Errorf("%s on %s, want %s to %s", what, day, first, last)
	}
}

func peak(points []point) string {
	return slices.MaxFunc(points, func(a, b point) int { return cmp.Compare(a.value, b.value) }).day
}

func mean(points []point, first, last string) float64 {
	sum, n := 0.0, 0.0
	for _, p := range points {
		if p.day >= first && p.day <= last {
			sum, n = sum+p.value, n+1
		}
	}
	return sum / n
}

func TestReplay2008(t *testing.T) {
	testenv.Long(t)
	data, clickhouse := testenv.Shared(t, "data/history"), testenv.StartClickHouse(t)
	o := exported(t, replayHistory(t, data, "2008", "--clickhouse", clickhouse.Address, "--timeline", "crisis"))
	checkEveryDayIsComplete(t, o, 784)
	stored(t, openStore(t, clickhouse.Address), "daily", "crisis").mustEqual(t, "ClickHouse", o)

	for country, window := range map[string][2]string{
		"us": {"2007-07-15", "2007-12-31"},
		"ca": {"2007-08-01", "2008-09-30"},
	} {
		spells := o.spells(t, "fsi_high", country)
		if !slices.ContainsFunc(spells, func(s [2]string) bool { return s[0] <= "2008-10-01" && s[1] > "2009-03-31" }) {
			t.Fatalf("fsi_high for %s is not firing from October 2008 to March 2009: %v", country, spells)
		}
		checkBetween(t, "fsi_high first fires for "+country, spells[0][0], window[0], window[1])
	}
	checkBetween(t, "the premium peaks", peak(o.series(t, "ceto,observed,system,premium_bps")),
		"2008-09-15", "2009-01-31")
	for metric, sign := range map[string]float64{"second_round_loss": 1, "total_loss": 1, "cet1_p05": -1} {
		points := o.series(t, "mfraf,observed,system,"+metric)
		calm, winter := mean(points, "2007-01-01", "2007-06-30"), mean(points, "2008-12-01", "2009-02-28")
		if !(sign*winter > sign*calm) {
			t.Errorf("%s is %g in the first half of 2007 and %g in winter 2008-09", metric, calm, winter)
		}
	}
}

func TestReplay2013(t *testing.T) {
	testenv.Long(t)
	data := testenv.Shared(t, "data/history")
	o := exported(t, replayHistory(t, data, "2013"))
	checkEveryDayIsComplete(t, o, 261)
	if spells := slices.Concat(o.spells(t, "fsi_high", "us"), o.spells(t, "fsi_high", "ca")); len(spells) > 0 {
		t.Errorf("fsi_high fired: %v", spells)
	}
	checkBetween(t, "outflows peak", peak(o.series(t, "ceto,observed,system,outflows")), "2013-06-15", "2013-09-30")
	if !slices.ContainsFunc(o.spells(t, "fund_outflows_high", "system"),
		func(s [2]string) bool { return s[0] >= "2013-06-01" && s[0] <= "2013-08-31" }) {
		t.Errorf("no fund alert in the summer: %v", o.alerts)
	}

	t.Run("no row depends on later data, or on the day that the replay began", func(t *testing.T) {
		const first, last = "2013-05-27", "2013-06-26"
		want := slices.DeleteFunc(o.metrics, func(line string) bool {
			return line[:len(first)] < first || line[:len(last)] > last
		})
		got := exported(t, replayHistory(t, truncated(t, data, last), "--from", first, "--to", last)).metrics
		if difference := firstDifference(got, want); difference != "" {
			t.Error(difference)
		}
	})
}

var (
	datedLine   = regexp.MustCompile(`(?m)^(?:\d+,)?"?(\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4}).*\n?`)
	datedObject = regexp.MustCompile(`,\{[^{}]*"date":"(\d{4}-\d\d-\d\d)"[^{}]*\}`)
)

// truncated copies a folder of downloads without the rows dated after last.
func truncated(t *testing.T, dir, last string) string {
	copied := t.TempDir()
	files, err := os.ReadDir(dir)
	testenv.OK(t, err)
	for _, file := range files {
		text := testenv.Read(t, dir, file.Name())
		for _, pattern := range []*regexp.Regexp{datedLine, datedObject} {
			text = pattern.ReplaceAllStringFunc(text, func(row string) string {
				day := pattern.FindStringSubmatch(row[:min(len(row), 120)])[1]
				if american, err := time.Parse("1/2/2006", day); err == nil {
					day = american.Format(time.DateOnly)
				}
				if day > last {
					return ""
				}
				return row
			})
		}
		testenv.OK(t, os.WriteFile(filepath.Join(copied, file.Name()), []byte(text), 0o600))
	}
	return copied
}
