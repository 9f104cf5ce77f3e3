// Package panel stress-tests US banks from their public filings, in the manner of the New York
// Fed's CLASS model (Staff Report No. 663). See docs/models/panel.md.
//
// The work is split by how often it changes. When a quarter's filings arrive, [NewPanel] follows
// each bank through them, [Panel.Book] gives the banks that still file, and [Panel.Estimate] fits
// their losses and income. [EstimateChargeOffs] fits the industry's charge-off rates with CDM.
// For each scenario, [ChargeOffModel.Project] gives those rates, and [Model.Stress] takes every
// bank through TDSA's statements.
//
// Money is in USD billions, and rates are fractions a year.
package panel
