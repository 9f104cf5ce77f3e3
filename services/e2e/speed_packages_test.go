package e2e

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/services/testenv"
)

// readings holds what `go test -bench` printed: for each benchmark and unit, a value for each run.
type readings struct {
	b      *testing.B
	values map[[2]string][]float64
}

// benchmark runs a package's own benchmarks. Their names come without the core count.
func benchmark(b *testing.B, pkg, pattern string, flags ...string) readings {
	cmd := exec.Command("go", append([]string{
		"test",
		"./" + pkg,
		"-v",
		"-run",
		"^$",
		"-bench",
		"^Benchmark" + pattern,
	}, flags...)...)
	cmd.Dir = testenv.Root(b)
	printed, err := cmd.CombinedOutput()
	if err != nil {
		b.Fatalf("%s: %v\n%s", cmd, err, printed)
	}
	r := readings{b, make(map[[2]string][]float64)}
	for line := range strings.Lines(string(printed)) {
		if _, what, skipped := strings.Cut(line, ": needs "); skipped {
			testenv.Missing(b, strings.TrimSpace(what))
		}
		cells := strings.Fields(line)
		for i := 2; i+1 < len(cells) && strings.HasPrefix(line, "Benchmark"); i += 2 {
			name := strings.TrimPrefix(cells[0], "Benchmark")
			if dash := strings.LastIndexByte(name, '-'); dash >= 0 {
				name = name[:dash]
			}
			if value, err := strconv.ParseFloat(cells[i], 64); err == nil {
				key := [2]string{name, cells[i+1]}
				r.values[key] = append(r.values[key], value)
			}
		}
	}
	return r
}

// best returns the least of a benchmark's runs.
func (r readings) best(name, unit string) float64 {
	runs := r.values[[2]string{name, unit}]
	if len(runs) == 0 {
		r.b.Fatalf("Benchmark%s reported no %s", name, unit)
	}
	return slices.Min(runs)
}

func (r readings) ms(name string) float64 { return r.best(name, "ns/op") / 1e6 }

// numPy returns the milliseconds of each job of a baseline, each the best of three.
func numPy(b *testing.B, script string) map[string]float64 {
	pythons := []string{"/usr/bin/python3", "python3"}
	i := slices.IndexFunc(pythons, func(python string) bool {
		return exec.Command(python, "-c", "import numpy, pandas").Run() == nil
	})
	if i < 0 {
		testenv.Missing(b, "python3 with NumPy and pandas")
	}
	cmd := exec.Command(pythons[i], script)
	// These two can pin OpenBLAS to a slower kernel, which would flatter the ratio.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "OPENBLAS_CORETYPE=") || strings.HasPrefix(v, "OPENBLAS_L2_SIZE=")
	})
	printed, err := cmd.Output()
	testenv.OK(b, err)
	jobs := make(map[string]float64)
	for job := range slices.Chunk(strings.Fields(string(printed)), 2) {
		seconds, err := strconv.ParseFloat(job[1], 64)
		testenv.OK(b, err)
		jobs[job[0]] = seconds * 1e3
	}
	return jobs
}

// againstNumPy compares with the bundled baseline, and with the shared one if that is there.
func againstNumPy(b *testing.B, card *scorecard) {
	baselines := map[string]map[string]float64{"bundled": numPy(b, testenv.Bundled(b, "baseline.py"))}
	if script, found := testenv.FindShared(b, "reference/baseline.py"); found {
		baselines["shared"] = numPy(b, script)
	}
	for _, job := range []struct {
		name, pkg, benchmark string
		target               float64
	}{
		{"index", "engine/fsi", "BaselineIndex", 10},
		{"tvar", "engine/ramm", "BaselineTVAR", 5},
		{"clearing", "engine/clearing", "BaselineClearing", 10},
	} {
		ours := benchmark(b, job.pkg, job.benchmark, "-benchtime", "1x", "-count", "3").ms(job.benchmark)
		for _, baseline := range slices.Sorted(maps.Keys(baselines)) {
			theirs := baselines[baseline][job.name]
			card.check(fmt.Sprintf("NumPy, %s baseline, %s", baseline, job.name), fmt.Sprint(job.target, "x"),
				theirs/ours >= job.target, "%.1fx (%.1f against %.1f ms)", theirs/ours, ours, theirs)
		}
	}
}

func incrementalWork(b *testing.B, card *scorecard) {
	r := benchmark(b, "engine/chain", "(Tick|CetoNAV)$", "-benchtime", "300ms")
	maps.Copy(r.values, benchmark(b, "engine/ceto", "NAV$", "-benchtime", "300ms").values)
	for _, c := range [][2]string{
		{"One tick against from scratch", "Tick"}, {"One NAV against from scratch, Ceto alone", "NAV"},
		{"  through the chain, 10 funds with NAVs", "CetoNAV/ten_with_navs"}, {
			"  through the chain, 300 funds with NAVs",
			"CetoNAV/300_with_navs_and_flows",
		},
	} {
		step, scratch := r.ms(c[1]+"/incremental"), r.ms(c[1]+"/scratch")
		card.check(c[0], "100x", scratch >= 100*step, "%.0fx (%.2g against %.3g ms)", scratch/step, step, scratch)
	}
}

func twoCores(b *testing.B, card *scorecard) {
	// The -cpu flag would not do: a b.Loop benchmark's first run comes before the flag is applied.
	on := func(cores string) readings {
		b.Setenv("GOMAXPROCS", cores)
		return benchmark(b, "engine/mfraf", "Run$/crisis", "-benchtime", "300ms", "-count", "3")
	}
	single, double := on("1"), on("2")
	for _, draws := range []string{"2000", "20000"} {
		one, two := single.ms("Run/crisis/draws="+draws), double.ms("Run/crisis/draws="+draws)
		card.check("MFRAF on two cores against one, "+draws+" draws", "1.8x", one >= 1.8*two,
			"%.2fx (%.2f against %.2f ms)", one/two, two, one)
	}
}

func tenTimesTheInput(b *testing.B, card *scorecard) {
	r := benchmark(b, "engine/chain", "Scale$", "-benchmem", "-benchtime", "200ms", "-count", "3")
	for _, input := range []string{"funds", "draws", "households", "history"} {
		growth := func(unit string) float64 {
			return r.best("Scale/"+input+"/10", unit) / r.best("Scale/"+input+"/1", unit)
		}
		time, memory := growth("ns/op"), growth("B/op")
		measured := fmt.Sprintf("%.1fx the time, %.1fx allocated", time, memory)
		if input == "history" {
			// Series grow by appending, so most of what is allocated is freed on the way.
			memory = growth("held-B")
			measured += fmt.Sprintf(", %.1fx held", memory)
		}
		card.check("Ten times the "+input, "12x", max(time, memory) <= 12, "%s", measured)
	}
}

func oneDay(b *testing.B, card *scorecard) {
	r := benchmark(b, "engine/chain", "Day$", "-benchtime", "66x")
	mean, slowest := r.ms("Day"), r.best("Day", "slowest-ms")
	card.check("One day's whole chain", "150 ms", mean < 150, "%.0f ms on average, %.0f ms at most", mean, slowest)
}

func whatIf(b *testing.B, card *scorecard) {
	r, slowest := benchmark(b, "services/whatif", "Compare$", "-benchtime", "3x"), 0.0
	for key := range r.values {
		slowest = max(slowest, r.ms(key[0]))
	}
	card.check("What-if, the slowest of six changes", "1 s", slowest > 0 && slowest < 1000, "%.0f ms", slowest)
}

func slowestPanel(b *testing.B, card *scorecard) {
	r := benchmark(b, "services/web", "PanelPage$", "-benchtime", "3x")
	card.note("Slowest panel over twenty years, on the page", "%.0f ms, from a store of %.0f MiB",
		r.best("PanelPage", "slowest-panel-ms"), r.best("PanelPage", "heap-MiB"))
	sql := benchmark(b, "services/web", "PanelSQL$/wall", "-benchtime", "3x").best("PanelSQL/wall", "slowest-panel-ms")
	card.check("Slowest panel over twenty years, in ClickHouse", "200 ms", sql < 200, "%.0f ms", sql)
}

func manyRows(b *testing.B, card *scorecard) {
	r := benchmark(b, "services/feed/history", "Rows$", "-benchtime", "1x")
	const small, large = "Rows/1000000", "Rows/10000000"
	time, memory := r.ms(large)/r.ms(small), 10*r.best(large, "peak-B/row")/r.best(small, "peak-B/row")
	card.note("Reading 1 million rows", "%.1f s, %.2f GB", r.ms(small)/1e3, r.best(small, "peak-B/row")/1e3)
	card.check("Reading 10 million rows", "12x", max(time, memory) <= 12, "%.1f s (%.1fx), %.2f GB (%.1fx)",
		r.ms(large)/1e3, time, r.best(large, "peak-B/row")/1e2, memory)
}
