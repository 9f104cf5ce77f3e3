package mfraf

// Channel is one way in which the CET1 ratio changes.
type Channel int

// The channels. Those from FireSale on are the second rounds.
const (
	// Earlier is the change in capital between today and the start of the two periods.
	Earlier Channel = iota
	// Income is before credit losses and tax.
	Income
	Credit
	Tax
	Dividends
	Market
	// RiskWeights is the change in the ratio's denominator.
	RiskWeights
	// FireSale is the loss from sales forced by the leverage limit.
	FireSale
	// FundingCost is the price of maturing debt above the reference rate.
	FundingCost
	// Liquidation is a bank's loss when it sells assets in a freeze or a run.
	Liquidation
	// Contagion is the markdown of a bank's securities when frozen banks sell theirs.
	Contagion
	// Interbank is the loss on claims on failed banks.
	Interbank

	channels
)

func (c Channel) String() string {
	return [channels]string{
		"earlier", "income", "credit", "tax", "dividends", "market", "rwa",
		"fire_sale", "funding_cost", "liquidation", "contagion", "interbank",
	}[c]
}

// Waterfall holds a signed amount for each Channel; losses are negative.
type Waterfall [channels]float64

func (w *Waterfall) secondRound() float64 {
	return w[FireSale] + w[FundingCost] + w[Liquidation] + w[Contagion] + w[Interbank]
}

// Distribution summarises a CET1 ratio over the draws.
type Distribution struct {
	Mean, P01, P05, P50, P95 float64
}

// Summary is the outcome for one bank or for the system, whose ratio is total CET1 over total risk-weighted assets.
type Summary struct {
	// ID is empty for the system.
	ID string
	// Start is today's CET1 ratio. FirstRound and Final are the ratio at the horizon, without and with the second rounds.
	Start             float64
	FirstRound, Final Distribution
	// Low is the lowest mean ratio at any quarter's end, from the moment after the market shock on,
	// second rounds included. LowMonth says when it falls.
	Low      float64
	LowMonth int
	// Waterfall leads from Start to Final.Mean.
	Waterfall Waterfall
	// StartCapital is today's CET1 and Capital its mean at the horizon, in money.
	StartCapital, Capital float64
	// SecondRoundLoss is the mean loss in the second rounds, in money.
	SecondRoundLoss float64
	// TotalLoss adds the mean credit and market losses to it, before income and tax.
	TotalLoss float64
	// LiquidityLoss is the mean loss to funding cost, liquidation and contagion as a share
	// of today's risk-weighted assets (the paper's Figure 16). FireSaleShare is the part of it due to sales (Figure 18).
	LiquidityLoss, FireSaleShare float64
	// FreezeProbability is the share of draws in which the bank, or for the system any bank, cannot roll over its debt.
	FreezeProbability float64
	// DefaultProbability is the same for ending under the default threshold.
	DefaultProbability float64
}

// SamplingError is the standard error of the system's ratios that comes from the number of draws.
type SamplingError struct {
	Low, LowP05, FinalMean, FinalP05 float64
}

// Result is the outcome of one run.
type Result struct {
	System Summary
	// Banks is in the order of the book.
	Banks []Summary
	// MeanRatios is the system's mean ratio by quarter, whose lowest is System.Low.
	// Element 0 is the moment after the market shock.
	MeanRatios []float64
	// LowP05 is the 5th percentile of the system's lowest ratio in each draw.
	LowP05 float64
	Error  SamplingError
	// FrozenBanks is the mean number of banks that cannot roll over their debt (the paper's Figure 17).
	FrozenBanks float64
	// FireSaleProbability is the share of draws in which some bank breaches its leverage limit.
	FireSaleProbability float64
	// BanksInBreach is the mean number of banks that selling cannot bring back within their limits.
	BanksInBreach float64
	// EasedLimits counts the banks that start under or near the leverage limit, and were given the least buffer instead.
	EasedLimits int
	// FromMonth and ToMonth bound the two periods, in months from today.
	FromMonth, ToMonth int
	// UnsettledDraws counts the draws in which a solver stopped at its limit and its last iterate was used.
	UnsettledDraws int
}
