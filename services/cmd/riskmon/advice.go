package main

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/services/feed/table"
)

// advisedError is an error whose text goes on to say how to cure it.
type advisedError struct {
	text  string
	cause error
}

func (e advisedError) Error() string { return e.text }
func (e advisedError) Unwrap() error { return e.cause }

// adviseOnFiles makes each command add its own cures to what the readers of files refuse.
func adviseOnFiles(commands []*cobra.Command) {
	for _, command := range commands {
		run := command.RunE
		if run == nil {
			continue
		}
		command.RunE = func(cmd *cobra.Command, args []string) error {
			err := run(cmd, args)
			if err == nil {
				return nil
			}
			return advisedError{adviser{cmd}.explain(err), err}
		}
	}
}

// adviser words cures for one command: by its flag where it has one, and else as a change to the file.
type adviser struct{ cmd *cobra.Command }

func (a adviser) explain(err error) string { return table.Explain(err, a.advise) }

func (a adviser) advise(cures []table.Cure) string {
	var advice []string
	for _, cure := range cures {
		advice = append(advice, strings.TrimSpace(a.word(cure)+" "+cure.When))
	}
	return strings.Join(slices.Compact(advice), ", or ")
}

func (a adviser) has(setting table.Setting) bool { return a.cmd.Flags().Lookup(string(setting)) != nil }

func (a adviser) word(cure table.Cure) string {
	if cure.Setting == table.SetScale && cure.Value == "1" && !a.has(table.SetScale) {
		cure = table.SetVouch.To("")
	}
	if !a.has(cure.Setting) {
		return withoutFlag(cure)
	}
	words := "give " + flagText(cure)
	for _, more := range cure.With {
		words += " " + flagText(more)
	}
	return words
}

var needsNoQuotes = regexp.MustCompile(`^[\w.-]+$`)

func flagText(cure table.Cure) string {
	flag := "--" + string(cure.Setting)
	switch {
	case cure.Setting == table.SetVouch:
		return flag
	case cure.Value == "":
		return flag + " " + placeholders[cure.Setting]
	case needsNoQuotes.MatchString(cure.Value):
		return flag + " " + cure.Value
	}
	return flag + " " + strconv.Quote(cure.Value)
}

var placeholders = map[table.Setting]string{
	table.SetEncoding: "NAME",
	table.SetSheet:    "NAME",
	table.SetDates:    "mdy|dmy|ymd",
	table.SetDecimal:  "point|comma",
	table.SetSeries:   "ID",
	table.SetColumn:   "NAME",
}

func withoutFlag(cure table.Cure) string {
	switch cure.Setting {
	case table.SetScale:
		return fmt.Sprintf("multiply the file's values by %s", cure.Value)
	case table.SetSeries:
		if cure.Value == "" {
			return "head the values with their series' id"
		}
		return fmt.Sprintf("name both the file and its values %s", cure.Value)
	case table.SetColumn:
		return "keep one series in the file, headed with its id"
	case table.SetSheet:
		return "save the sheet as a file of its own"
	case table.SetDates:
		return "write the dates as 2008-09-15"
	case table.SetDecimal:
		return "write the numbers as 1234.5"
	case table.SetEncoding:
		return "save the file as UTF-8"
	}
	return "use a command that can vouch for it, such as replay,"
}
