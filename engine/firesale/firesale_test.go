package firesale_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/riskmon/riskmon/engine/firesale"
)

func wantNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	if math.Abs(got-want) > 1e-9 {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// Two banks hold 100 each of a bond whose price falls 0.01% for each unit sold.
func twoHolders(maxFall float64) *firesale.Market {
	curves := [firesale.Classes]firesale.Curve{{Impact: 0.02, MaxFall: maxFall}}
	return firesale.NewMarket(curves, []firesale.Holdings{{100}, {100}}, 0.1)
}

func TestOneLotMarksDownEveryHolder(t *testing.T) {
	market := twoHolders(0.5)
	inBreach := market.Delever([]firesale.Position{
		{Capital: 9.5, Assets: 100, Limit: 0.1},
		{Capital: 20, Assets: 100, Limit: 0.1},
	}, 1)
	wantNear(t, "banks in breach", float64(inBreach), 0)
	wantNear(t, "the seller's proceeds", market.Raised(0), 10*0.999)
	wantNear(t, "the seller's loss", market.Loss(0), 0.1)
	wantNear(t, "the other bank's proceeds", market.Raised(1), 0)
	wantNear(t, "the other bank's loss", market.Loss(1), 0.1)
}

func TestMarkdownsForceOthersToSell(t *testing.T) {
	market := twoHolders(0.5)
	market.Delever([]firesale.Position{
		{Capital: 9.5, Assets: 100, Limit: 0.1},
		{Capital: 10.05, Assets: 100, Limit: 0.1},
	}, 0)
	if market.Raised(1) == 0 {
		t.Error("the second bank complied at first, but the first one's sale should have put it in breach")
	}
}

func TestNoSaleThatWorsensTheRatio(t *testing.T) {
	market := twoHolders(0.5)
	// A lot of 10 relieves 0.05 of capital and costs 0.1.
	if inBreach := market.Delever([]firesale.Position{{Capital: 0.4, Assets: 100, Limit: 0.005}, {}},
		0); inBreach != 1 || market.Traded() {
		t.Errorf("%d in breach, traded %v", inBreach, market.Traded())
	}
}

func TestTheMarketShutsAtItsFloor(t *testing.T) {
	market, needs := twoHolders(0.0005), []float64{50, 0}
	market.Raise(needs)
	wantNear(t, "the unmet need", needs[0], 50-5*0.9995)
	wantNear(t, "the other bank's loss", market.Loss(1), 0.05)
}

func TestTheCheapestClassGoesFirst(t *testing.T) {
	curves := [firesale.Classes]firesale.Curve{{Impact: 0.2, MaxFall: 0.5}, {Impact: 0.01, MaxFall: 0.5}}
	market := firesale.NewMarket(curves, []firesale.Holdings{{100, 100}, {50, 0}}, 0.05)
	market.Raise([]float64{90, 0})
	wantNear(t, "proceeds", market.Raised(0), 90)
	wantNear(t, "the loss of a bank that holds only the dear class", market.Loss(1), 0)
}

func TestRaisingCash(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var curves [firesale.Classes]firesale.Curve
		holdings := make([]firesale.Holdings, 3)
		for class := range curves {
			curves[class] = firesale.Curve{
				Impact:  float64(random.IntN(3)) * random.Float64(),
				MaxFall: 0.9 * random.Float64(),
			}
			for i := range holdings {
				holdings[i][class] = float64(random.IntN(2)) * 100 * random.Float64()
			}
		}
		market, need := firesale.NewMarket(curves, holdings, 0.01+random.Float64()/2), 200*random.Float64()
		quoted, unmet := market.Quote(0, need)
		needs := []float64{need, 0, 0}
		market.Raise(needs)
		if math.Abs(market.Raised(0)+needs[0]-need) > 1e-6 || math.Abs(needs[0]-unmet) > 1e-9 {
			t.Fatalf("raised %v of %v, with %v unmet; quoted %v unmet", market.Raised(0), need, needs[0], unmet)
		}
		if quoted < 0 || quoted > market.Loss(0)+1e-9 || market.Loss(0) > floats.Sum(holdings[0][:]) {
			t.Fatalf("quoted a loss of %v on the lots sold, and lost %v in all", quoted, market.Loss(0))
		}
		market.Reset()
		if again, _ := market.Quote(0, need); again != quoted || market.Loss(1) != 0 {
			t.Fatal("Reset left a trace")
		}
	})
}
