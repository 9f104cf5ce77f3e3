package e2e

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"testing"
	"text/tabwriter"
	"time"
)

// figure is one line of the table that `task bench` prints.
type figure struct{ work, measured, target, verdict string }

// scorecard collects figures. A miss is reported and fails nothing: it may be the machine's.
type scorecard struct{ figures []figure }

func (s *scorecard) check(work, target string, met bool, format string, args ...any) {
	verdict := "MISSED"
	if met {
		verdict = "met"
	}
	s.figures = append(s.figures, figure{work, fmt.Sprintf(format, args...), target, verdict})
}

// note adds a figure that has no target.
func (s *scorecard) note(work, format string, args ...any) {
	s.figures = append(s.figures, figure{work: work, measured: fmt.Sprintf(format, args...)})
}

func (s *scorecard) print() {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "\nOn %d cores\tMeasured\tTarget\t\n", runtime.GOMAXPROCS(0))
	for _, f := range s.figures {
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", f.work, f.measured, f.target, f.verdict)
	}
	fmt.Fprintln(w)
	_ = w.Flush() // there is nowhere else to report to
}

type measurement struct {
	name    string
	measure func(*testing.B, *scorecard)
}

func measureAll(b *testing.B, all []measurement) {
	card := new(scorecard)
	for _, m := range all {
		b.Run(m.name, func(b *testing.B) {
			b.Cleanup(func() {
				if b.Skipped() || b.Failed() {
					card.note(m.name, "not measured in full; the reason is above")
				}
			})
			m.measure(b, card)
		})
	}
	card.print()
}

// BenchmarkTargets measures the speed and memory targets of docs/performance.md. Run it with -benchtime 1x.
func BenchmarkTargets(b *testing.B) {
	measureAll(b, []measurement{
		{"numpy", againstNumPy}, {"incremental", incrementalWork}, {"cores", twoCores}, {"scale", tenTimesTheInput},
		{"day", oneDay}, {"whatif", whatIf}, {"panels", slowestPanel},
		{"intake", intakeRate}, {"latency", tickLatency}, {"memory", liveMemory},
		{"growth", tickGrowth}, {"rebuild", tickRebuild}, {"age", tickAge},
		{"replay", replay2008}, {"released", againstTheRelease}, {"workers", twoWorkers},
		{"banks", everyUSBank}, {"replay-banks", replayUSBanks}, {"tests", readmeTests},
	})
}

// BenchmarkLargeFiles is apart because it takes over 4 GB.
func BenchmarkLargeFiles(b *testing.B) { measureAll(b, []measurement{{"rows", manyRows}}) }

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1e3 }

// percentile sorts samples in place.
func percentile(samples []time.Duration, p int) float64 {
	slices.Sort(samples)
	return milliseconds(samples[(len(samples)*p+99)/100-1])
}
