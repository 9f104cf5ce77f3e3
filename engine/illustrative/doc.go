// Package illustrative builds the bundled books of banks, funds and households.
// They are invented: only their totals follow published figures, no entry is a
// real institution, and every result that rests on them is labelled illustrative.
package illustrative
