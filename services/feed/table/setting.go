package table

import (
	"fmt"
	"strings"
)

// Setting is an option of a reader that settles what a file leaves open.
type Setting string

// The settings that an error may ask for.
const (
	SetEncoding Setting = "encoding"
	SetSheet    Setting = "sheet"
	SetDates    Setting = "dates"
	SetDecimal  Setting = "decimal"
	SetSeries   Setting = "series"
	SetColumn   Setting = "column"
	// SetScale multiplies the values. A scale of 1 vouches for their unit.
	SetScale Setting = "scale"
	// SetVouch takes what looks wrong, and may be right, as it stands.
	SetVouch Setting = "vouch"
)

// Cure is a setting that would have a file read.
type Cure struct {
	Setting Setting
	// Value is empty when only the user can know it.
	Value string
	// When is the condition under which the cure is right, such as "if it is in basis points".
	When string
	// With holds the other settings that must go with this one.
	With []Cure
}

// To returns the cure of giving the setting a value.
func (s Setting) To(value string) Cure { return Cure{Setting: s, Value: value} }

// If returns the cure under a condition.
func (c Cure) If(condition string) Cure {
	c.When = "if " + condition
	return c
}

// And returns the cure with a second setting.
func (c Cure) And(other Cure) Cure {
	c.With = append(c.With, other)
	return c
}

// SettingError is a refusal that a setting can lift. Its text gives the cause alone:
// a program words the cures in terms of its own flags, with Explain.
type SettingError struct {
	// Cause may end, after a semicolon, with a way to mend the file.
	Cause string
	// Cures are alternatives, the likeliest first.
	Cures []Cure
}

func (e *SettingError) Error() string { return e.Cause }

// Needs returns a *SettingError with a formatted cause.
func Needs(cure Cure, format string, args ...any) *SettingError {
	return &SettingError{Cause: fmt.Sprintf(format, args...), Cures: []Cure{cure}}
}

// Or adds another cure.
func (e *SettingError) Or(cure Cure) *SettingError {
	e.Cures = append(e.Cures, cure)
	return e
}

// Explain returns an error's text with advice after each SettingError that it wraps or joins.
func Explain(err error, advise func([]Cure) string) string {
	var out strings.Builder
	rest := err.Error()
	for _, e := range settingErrors(err) {
		before, after, found := strings.Cut(rest, e.Cause)
		if !found {
			continue
		}
		link := "; "
		if strings.Contains(e.Cause, link) {
			link = ", or "
		}
		out.WriteString(before + e.Cause + link + advise(e.Cures))
		rest = after
	}
	return out.String() + rest
}

// settingErrors lists the SettingErrors in a tree of errors, in the order of its text.
func settingErrors(err error) []*SettingError {
	switch e := err.(type) { //nolint:errorlint // This is the walk that errors.As stops at its first match.
	case *SettingError:
		return []*SettingError{e}
	case interface{ Unwrap() error }:
		return settingErrors(e.Unwrap())
	case interface{ Unwrap() []error }:
		var all []*SettingError
		for _, inner := range e.Unwrap() {
			all = append(all, settingErrors(inner)...)
		}
		return all
	}
	return nil
}
