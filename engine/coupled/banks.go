package coupled

// Banks is the banking system in a scenario, before any markdown.
type Banks struct {
	// Capital is today's CET1, and ScenarioLoss what the scenario takes from it.
	Capital, ScenarioLoss float64
	// Respond returns the further mean loss from a fall in the price of corporate bonds. It may be costly.
	Respond func(markdown float64) (BankLoss, error)
}

// BankLoss is capital lost to a markdown.
type BankLoss struct {
	// Markdown is the loss on the bonds, less any dividends that it cuts.
	Markdown float64
	// SecondRound is the rise in losses to fire sales, funding and contagion.
	SecondRound float64
}

// Total returns the loss through both channels.
func (l BankLoss) Total() float64 { return l.Markdown + l.SecondRound }

// bankCurve spares a run of the bank model in every round: close to the last
// markdown measured, the loss is taken to be in proportion.
type bankCurve struct {
	respond   func(markdown float64) (BankLoss, error)
	remeasure float64

	measuredAt     float64
	measured, last BankLoss
}

// at returns the loss for a markdown no smaller than the last one.
func (c *bankCurve) at(markdown float64) (BankLoss, error) {
	if markdown == 0 {
		return BankLoss{}, nil
	}
	if markdown > c.measuredAt*(1+c.remeasure) {
		loss, err := c.respond(markdown)
		if err != nil {
			return BankLoss{}, err
		}
		c.measuredAt, c.measured = markdown, loss
	}
	// Selling in whole lots can make a draw's loss dip; a lower price never gives capital back.
	scale := markdown / c.measuredAt
	if loss := (BankLoss{scale * c.measured.Markdown, scale * c.measured.SecondRound}); loss.Total() > c.last.Total() {
		c.last = loss
	}
	return c.last, nil
}
