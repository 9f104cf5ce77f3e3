package validate

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/backtest"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// The index falls through 2012. Firms are nearly pure bets on it, with betas that rise as their
// sizes fall. The last one fails, and the first one's prices stop.
func TestMESRanksFirmsWhoseLossesFollowTheirBetas(t *testing.T) {
	first, crash := events.NewDate(2010, time.January, 4), events.NewDate(2012, time.January, 2)
	roster := book.FirmRoster{Index: "index", Currency: "USD", Firms: []string{"a", "b", "c", "d", "e", "f"}}
	listed, err := events.WithData(events.FirmRoster, "", first, first.Time(), roster)
	if err != nil {
		t.Fatal(err)
	}
	feed, random, level := []events.Event{listed}, rng.New(1, "test").Draw(0), 0.0
	for day := range backtest.Days(first, crash+364, 1) {
		add := func(kind events.Type, id string, value float64) {
			feed = append(feed, events.Event{Type: kind, Entity: id, Period: day, KnownAt: day.End(), Value: value})
		}
		level += 0.005 * random.NormFloat64()
		if day >= crash {
			level -= 0.003
		}
		add(events.FirmPrice, "index", math.Exp(level))
		for i, id := range roster.Firms {
			price := math.Exp(float64(1+i)*level/3 + 1e-4*random.NormFloat64())
			if day >= crash && id == "a" {
				continue
			} else if day >= crash && id == "f" {
				price = 0
			}
			add(events.FirmPrice, id, price)
			add(events.FirmMarketValue, id, price*math.Pow10(-i))
		}
		for _, id := range roster.Firms {
			add(events.FirmAssets, id, 11)
			add(events.FirmEquity, id, 1)
		}
	}
	card, err := Run(t.Context(), Input{Catalogue: realdata.Catalogue(t), Feed: feed})
	if err != nil || len(card.Sections) != 1 {
		t.Fatal(card, err)
	}
	contests := card.Sections[0].Contests
	i := slices.IndexFunc(contests, func(c Contest) bool {
		return c.Subject == "MES of June 2011 and the share lost" && c.Rival == "size"
	})
	if i < 0 || contests[i].Cases != 5 || contests[i].ModelScore < 0.999 || contests[i].RivalScore > -0.999 {
		t.Errorf("got %+v", card.Sections[0])
	}
}
