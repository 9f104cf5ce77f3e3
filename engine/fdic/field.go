package fdic

import "slices"

// Field is one item of a filing.
type Field uint8

// The fields. Money is in USD thousands, and the flows, from InterestIncome on, are year to date.
const (
	Assets Field = iota
	Cash
	ReposLent
	Securities
	TradingAssets
	Intangibles
	Foreclosed
	HeldCost
	HeldFairValue
	AvailableCost
	AvailableFairValue

	Loans
	BusinessLoans
	// ConsumerLoans includes CardLoans.
	ConsumerLoans
	CardLoans
	HomeLoans
	ConstructionLoans
	MultifamilyLoans
	NonResidentialLoans
	// Undrawn includes UndrawnCards.
	Undrawn
	UndrawnCards

	// NonCurrent is loans that no longer accrue interest, and PastDue90.
	NonCurrent
	PastDue30
	PastDue90
	Reserves

	Deposits
	CoreDeposits
	BrokeredDeposits
	ReposBorrowed
	// InsuredPercent is the per cent of deposits that is insured, or zero if the bank did not say.
	InsuredPercent
	UninsuredDeposits

	Equity
	CET1
	Tier1
	Tier2
	// TotalRatio is Tier 1 and Tier 2 in per cent of risk-weighted assets.
	TotalRatio
	RWA
	// HoldingCompany is the Federal Reserve's id of the bank's top holder.
	HoldingCompany

	InterestIncome
	InterestExpense
	OtherIncome
	OtherExpense
	Provisions
	NetIncome
	NetChargeOffs
	Dividends

	// FieldCount is the number of fields.
	FieldCount
)

var codes = [FieldCount]string{
	Assets: "ASSET", Cash: "CHBAL", ReposLent: "FREPO", Securities: "SC", TradingAssets: "TRADE",
	Intangibles: "INTAN", Foreclosed: "ORE",
	HeldCost: "SCHA", HeldFairValue: "SCHF", AvailableCost: "SCAA", AvailableFairValue: "SCAF",

	Loans: "LNLSGR", BusinessLoans: "LNCI", ConsumerLoans: "LNCON", CardLoans: "LNCRCD",
	HomeLoans: "LNRERES", ConstructionLoans: "LNRECONS", MultifamilyLoans: "LNREMULT",
	NonResidentialLoans: "LNRENRES", Undrawn: "UC", UndrawnCards: "UCCRCD",

	NonCurrent: "NCLNLS", PastDue30: "P3ASSET", PastDue90: "P9ASSET", Reserves: "LNATRES",

	Deposits: "DEP", CoreDeposits: "COREDEP", BrokeredDeposits: "BRO", ReposBorrowed: "FREPP",
	InsuredPercent: "ESTINS", UninsuredDeposits: "DEPUNINS",

	Equity: "EQ", CET1: "RBCT1C", Tier1: "RBCT1J", Tier2: "RBCT2", TotalRatio: "RBCRWAJ",
	RWA: "RWAJ", HoldingCompany: "RSSDHCR",

	InterestIncome: "INTINC", InterestExpense: "EINTEXP", OtherIncome: "NONII", OtherExpense: "NONIX",
	Provisions: "ELNATR", NetIncome: "NETINC", NetChargeOffs: "NTLNLS", Dividends: "EQCDIV",
}

// String returns BankFind's code for the field, such as ASSET.
func (f Field) String() string { return codes[f] }

// Codes returns BankFind's code for every field, in order.
func Codes() []string { return slices.Clone(codes[:]) }

// FieldOf returns the field that has a BankFind code, in upper case.
func FieldOf(code string) (Field, bool) {
	i := slices.Index(codes[:], code)
	return Field(max(i, 0)), i >= 0
}
