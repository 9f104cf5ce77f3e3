package chain

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	ccastage "github.com/riskmon/riskmon/engine/internal/stages/cca"
	cetostage "github.com/riskmon/riskmon/engine/internal/stages/ceto"
	"github.com/riskmon/riskmon/engine/internal/stages/feed"
	fsistage "github.com/riskmon/riskmon/engine/internal/stages/fsi"
	mfrafstage "github.com/riskmon/riskmon/engine/internal/stages/mfraf"
	reversestage "github.com/riskmon/riskmon/engine/internal/stages/reverse"
	"github.com/riskmon/riskmon/events"
)

// Version changes whenever the same inputs could give other results.
const Version = graph.Version

// The scenarios and countries that rows name.
const (
	Observed  = stages.Observed
	RateShock = stages.RateShock
	Baseline  = stages.Baseline
	Adverse   = stages.Adverse

	US = stages.US
	CA = stages.CA
)

type (
	// Part is an input or a stage's output: its Value, the Hash that stands for it in the
	// keys of later stages, its Provenance, and the cause if it is Missing.
	Part[T any] = graph.Part[T]
	// Optional is a Part that a stage can do without. Check OK before reading Value.
	Optional[T any] = graph.Optional[T]

	// RunParams is the parameters that the models share.
	RunParams = stages.RunParams
	// BankBook is the banks, ordered by id, and their claims on one another.
	BankBook = books.BankBook
	// FeedAge is how long ago a series' newest period began.
	FeedAge = feed.Age
	// MonthlyStress is an index's means over consecutive complete months.
	MonthlyStress = fsistage.MonthlyStress
	// StressHistory is both indices up to the month before the market day's.
	StressHistory = fsistage.StressHistory
	// FundFit is what the monthly history of a fund with NAV events says about it.
	FundFit = cetostage.FundFit
	// FundReturn is a fund's realised return over the shock window.
	FundReturn = cetostage.FundReturn
	// ListedBank is a bank's figures today, with its share prices of the current month.
	ListedBank = ccastage.ListedBank
	// SharePrices is a bank's prices before the current month.
	SharePrices = ccastage.SharePrices
	// SweepPoint is the banks' outcome with further first-round losses and more maturing debt.
	SweepPoint = mfrafstage.SweepPoint
	// MoveModel is how markets move in today's regime, as of last month.
	MoveModel = reversestage.MoveModel
	// Limit is a level that one of the observed scenario's rows must not cross.
	Limit = reversestage.Limit
	// Breach is the most plausible further move that breaks a limit.
	Breach = reversestage.Breach
	// Outcome is how a reverse stress test ended.
	Outcome = reversestage.Outcome
)

// The outcomes of a reverse stress test.
const (
	Found         = reversestage.Found
	BrokenAlready = reversestage.BrokenAlready
	NotInRange    = reversestage.NotInRange
)

// The limits of the reverse stress test, which are the entities of its rows.
const (
	CET1Limit    = reversestage.CET1Limit
	FreezeLimit  = reversestage.FreezeLimit
	PremiumLimit = reversestage.PremiumLimit
)

// NewPart returns a part identified by its content, as for an input that a what-if replaces.
func NewPart[T any](value T, provenance events.Provenance) Part[T] {
	return graph.NewPart(value, provenance)
}
