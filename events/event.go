// Package events defines what travels between riskmon's services: events on
// Kafka, and jobs, results and alerts on NATS, with their ids, checks and codec.
package events

import (
	"crypto/sha256"
	"encoding/hex"
	"time"

	"github.com/go-json-experiment/json/jsontext"
)

// Version is the wire format of events, run records, jobs, results and alerts.
const Version = 1

// Type says what an event reports and which of its fields are set.
type Type string

const (
	// Observation is one Value of Series.
	Observation Type = "observation"
	// FundNAV is the net asset Value per unit of the fund Entity, with an optional TotalReturn.
	FundNAV Type = "fund_nav"
	// FundFlow is the net inflow to the fund Entity over a month; Value is a fraction of its opening assets.
	FundFlow Type = "fund_flow"
	// FundHoldings carries the portfolio of the fund Entity in Data.
	FundHoldings Type = "fund_holdings"
	// BankFiling carries the balance sheet and income of the bank Entity in Data.
	BankFiling Type = "bank_filing"
	// FDICFilings carries in Data a table of US banks' filings for the quarter that ends on Period.
	// Entity labels the table: a later one with the same period and label replaces it.
	FDICFilings Type = "fdic_filings"
	// Interbank carries every known exposure between banks in Data.
	Interbank Type = "interbank"
	// Households carries a whole weighted population in Data.
	Households Type = "households"
	// Roster lists in Data the ids that make up the book Entity, "funds" or "banks".
	Roster Type = "roster"
	// Calibration carries in Data the parameters that differ from the defaults.
	Calibration Type = "calibration"
	// Retraction takes back the events that the Scope in Data covers.
	Retraction Type = "retraction"
	// Confirmation settles the doubt about the Value of Series, or of the fund Entity, for Period. Data is a Confirmed.
	Confirmation Type = "confirmation"
	// BatchOpened precedes the events of its Batch, and carries a Manifest in Data.
	BatchOpened Type = "batch"
	// EndOfDay tells a replay's tracker that its partition holds all that was known on Period.
	EndOfDay Type = "end_of_day"
)

// Event is a fact with two times: the period observed and the moment it became known.
// A revision is a new event with a later KnownAt.
type Event struct {
	V      int    `json:"v"`
	Type   Type   `json:"type"`
	Series string `json:"series,omitzero"`
	Entity string `json:"entity,omitzero"`
	// Period is the day observed, or the first day of the month or quarter.
	Period  Date      `json:"period"`
	KnownAt time.Time `json:"known_at"`
	Value   float64   `json:"value"`
	// TotalReturn is a NAV with distributions reinvested, on any base; zero when unknown.
	TotalReturn float64 `json:"total_return,omitzero"`
	// Split is the number of new units for each old one from Period on; zero for none.
	Split float64 `json:"split,omitzero"`
	// Distribution is the cash per unit that Value fell by on Period. It is added to a TotalReturn that lacks it.
	Distribution float64 `json:"distribution,omitzero"`
	// Source is the catalogue's "publisher:id", or any label of the producer's.
	Source     string         `json:"source,omitzero"`
	Provenance Provenance     `json:"provenance,omitzero"`
	Data       jsontext.Value `json:"data,omitzero"`

	// Batch labels the events that were sent together, so that they can be taken back together.
	Batch string `json:"batch,omitzero"`
	// FirstKnownAt is the KnownAt that a revision would have had, had there been nothing to revise.
	FirstKnownAt *time.Time `json:"first_known_at,omitzero"`
	// SentAt is the Kafka timestamp in Unix milliseconds, set by whoever reads the log; zero when there is none.
	SentAt int64 `json:"-"`
}

// Topic is one of a timeline's Kafka topics, without the timeline's prefix.
type Topic string

// A timeline's topics.
const (
	MarketTopic  Topic = "market"
	FundsTopic   Topic = "funds"
	BanksTopic   Topic = "banks"
	ControlTopic Topic = "control"
	// RunsTopic holds the tracker's run records.
	RunsTopic Topic = "runs"
	// DeadTopic holds refused events with the reason.
	DeadTopic Topic = "dead"
)

// InputTopics lists the topics that the tracker folds.
func InputTopics() []Topic { return []Topic{MarketTopic, FundsTopic, BanksTopic, ControlTopic} }

// Topic returns the topic that the event belongs on.
func (e *Event) Topic() Topic {
	if e.Type.IsFirmValue() {
		return MarketTopic
	}
	switch e.Type {
	case Observation:
		return MarketTopic
	case FundNAV, FundFlow, FundHoldings:
		return FundsTopic
	case BankFiling, FDICFilings, Interbank, Households:
		return BanksTopic
	default:
		return ControlTopic
	}
}

// Key returns the partition key, which keeps a series or an entity on one partition.
func (e *Event) Key() string {
	switch {
	case e.Series != "":
		return e.Series
	case e.Entity != "":
		return e.Entity
	default:
		return string(e.Type)
	}
}

// Hash returns a 128-bit content id in hexadecimal.
func Hash(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:16])
}
