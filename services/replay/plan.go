package replay

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/fold"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/retry"
)

// Plan is all that a replay will publish.
type Plan struct {
	Episode Episode
	// events is ordered by the time each became known.
	events []events.Event
	inputs string
}

// NewPlan returns the replay of a feed, with the illustrative books and the config's calibration.
func NewPlan(episode Episode, feed []events.Event, c config.Config) (*Plan, error) {
	if !slices.ContainsFunc(feed, func(e events.Event) bool {
		isMarket := e.Type == events.Observation || e.Type == events.FirmPrice
		return isMarket && e.Period >= episode.First.AddBusinessDays(-5) && e.Period <= episode.Last
	}) {
		return nil, fmt.Errorf("the data has no observation from %s to %s; "+
			"give --data that covers those dates, or --simulated", episode.First, episode.Last)
	}
	all, err := bundled.Beside(feed, c.Calibration)
	if err != nil {
		return nil, err
	}
	p := &Plan{Episode: episode, events: all[:knownBy(all, episode.Last.End())]}
	rules, err := json.Marshal(c.Alerts.Rules, json.Deterministic(true))
	p.inputs = hashInputs(p.events, fmt.Sprint(episode, chain.Version, fold.CatalogueHash(c.Catalogue), string(rules)))
	return p, err
}

func knownBy(all []events.Event, t time.Time) int {
	return sort.Search(len(all), func(i int) bool { return all[i].KnownAt.After(t) })
}

func hashInputs(all []events.Event, settings string) string {
	hash := sha256.New()
	line := []byte(settings)
	for i := range all {
		e := &all[i]
		line = append(append(append(append(line, e.Type...), e.Key()...), e.Source...), e.Data...)
		numbers := [...]uint64{
			uint64(e.Period), uint64(e.KnownAt.UnixMicro()),
			math.Float64bits(e.Value), math.Float64bits(e.TotalReturn), uint64(e.Provenance),
		}
		for _, number := range numbers {
			line = binary.LittleEndian.AppendUint64(line, number)
		}
		hash.Write(line)
		line = line[:0]
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

// Timeline names the replay after its episode and inputs: the same replay resumes, and another starts afresh.
func (p *Plan) Timeline() string { return p.Episode.Name + "-" + p.inputs[:6] }

// Publish sends each day's events and then its end-of-day mark, from the day after the last run on.
// speed is business days a second; zero is as fast as Kafka takes them.
func (p *Plan) Publish(ctx context.Context, log *kafkalog.Log, speed float64) error {
	if err := p.checkTimeline(ctx, log); err != nil {
		return err
	}
	last, _, err := log.LastRun(ctx)
	if err != nil {
		return err
	}
	w, sent := log.NewWriter(), 0
	var due time.Time
	days := p.Episode.Days()
	for i, day := range days {
		known := knownBy(p.events, day.End())
		if last != nil && day <= last.Run.Day {
			sent = known
			continue
		}
		data := events.Mark{Last: i == len(days)-1, Inputs: p.inputs}
		mark, err := events.WithData(events.EndOfDay, "", day, day.End(), data)
		if err != nil {
			return err
		}
		for ; sent < known; sent++ {
			if err := w.Write(ctx, &p.events[sent]); err != nil {
				return err
			}
		}
		if err := w.Write(ctx, &mark); err != nil {
			return err
		}
		if speed > 0 {
			if err := w.Flush(ctx); err != nil {
				return err
			}
			retry.Sleep(ctx, time.Until(due))
			due = time.Now().Add(time.Duration(float64(time.Second) / speed))
		}
	}
	if err := w.Flush(ctx); err != nil {
		return err
	}
	// Everything is in Kafka now, and the rest of the replay can use the memory.
	p.events = nil
	return nil
}

// checkTimeline refuses a timeline whose first mark is another replay's.
func (p *Plan) checkTimeline(ctx context.Context, log *kafkalog.Log) error {
	ends, err := log.Ends(ctx, events.ControlTopic)
	if err != nil {
		return err
	}
	for m, err := range log.Scan(ctx, events.ControlTopic, 0, 0, ends.At(events.ControlTopic, 0)) {
		if err != nil {
			return err
		}
		var mark events.Mark
		e, err := events.Decode(m.Value)
		if err != nil || e.Type != events.EndOfDay || events.DecodeStrict(e.Data, &mark) != nil {
			continue
		}
		if mark.Inputs != p.inputs {
			return retry.Permanent(fmt.Errorf("timeline %[1]s holds a replay of other data or settings; "+
				"choose another --timeline, or run `riskmon drop %[1]s`", log.Timeline()))
		}
		break
	}
	return nil
}
