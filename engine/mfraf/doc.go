// Package mfraf is the MacroFinancial Risk Assessment Framework of Bank of
// Canada Technical Report No. 111: the distribution of banks' capital after
// credit and market losses, fire sales, funding stress and interbank defaults.
//
// The work is split by how often it changes. A [System] depends on the book
// alone. An [Outlook] adds income and credit-loss draws, from the book
// ([System.Hybrid]) or from a macro scenario ([System.TopDown]). [Outlook.Run]
// adds a market and plays out every draw. All three are safe for concurrent use.
package mfraf
