// Package screen finds the values of a series that models should not trust: runs that have
// stopped moving, and steps that neither the series' own past nor its related series explain.
//
// The findings are a function of the series, the raw values of its related series and the user's
// rulings. They never depend on another series' findings, so no order of screening matters.
// docs/data-quality.md gives the rules for users.
package screen
