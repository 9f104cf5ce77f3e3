package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/replay"
	"github.com/riskmon/riskmon/services/validate"
)

type validateFlags struct {
	data, keys                       []string
	reading                          table.Format
	onlyBanks                        bool
	published, from, to, format, out string
}

func (a *app) validateCommand() *cobra.Command {
	var flags validateFlags
	cmd := &cobra.Command{
		Use:   "validate --data DIR",
		Short: "Score the models on history, each beside a naive rival",
		Example: `  riskmon validate --data path/to/history
  riskmon validate --data path/to/history --from 2007-01-01 --to 2009-12-31 --format json`,
		Args: needArgs(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error { return a.validate(cmd, &flags) },
	}
	cmd.Flags().StringArrayVar(&flags.data, "data", nil, "`folder` or file of downloads and books; may be repeated")
	cmd.Flags().StringVar(&flags.published, "published", "",
		"`folder` of published indices and recession dates (default: one named published beside --data)")
	cmd.Flags().StringArrayVar(&flags.keys, "keys", nil,
		"`folder` of failed banks, or of the Federal Reserve's scenarios "+
			"or results; may be repeated (default: those named keys and scenarios beside --data)")
	registerFormat(cmd, &flags.reading)
	cmd.Flags().BoolVar(&flags.onlyBanks, "only-banks", false, "score the test of US banks and nothing else")
	cmd.Flags().StringVar(&flags.from, "from", "", "first `date` on which the models speak (default: the start of VIX)")
	cmd.Flags().StringVar(&flags.to, "to", "", "last such `date`; outcomes may lie later (default: the end of the data)")
	cmd.Flags().StringVar(&flags.format, "format", "text", "text, markdown or json")
	cmd.Flags().StringVar(&flags.out, "out", "",
		"`folder` for scorecard.md and "+validate.SavedName+"; give the state folder to show it on the page")
	return cmd
}

func (a *app) validate(cmd *cobra.Command, flags *validateFlags) (err error) {
	in := validate.Input{Catalogue: a.config.Catalogue, Calibration: a.config.Calibration, Rules: a.config.Alerts.Rules}
	if in.From, in.To, err = flags.check(); err != nil {
		return err
	}
	if dir := cmp.Or(flags.published, a.config.Published, besideData(flags.data, "published")); dir != "" {
		var lines []string
		if in.Published, lines, err = validate.ReadPublished(dir); err != nil {
			return fmt.Errorf("--published: %w", err)
		}
		printLines(cmd, lines)
	}
	in.OnlyBanks = flags.onlyBanks
	if in.BankKeys, err = validate.ReadBankKeys(flags.keyDirs()...); err != nil {
		return fmt.Errorf("--keys: %w", err)
	}
	options := files.Options{Options: history.Options{Format: flags.reading}}
	if in.Feed, err = a.readFiles(cmd, flags.data, options); err != nil {
		return err
	}
	if flags.out != "" {
		if err := os.MkdirAll(flags.out, 0o700); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
	}
	progress := newProgress(cmd.ErrOrStderr())
	in.Progress = func(day events.Date, share float64) { progress(false, "scoring %s (%.0f%%)", day, 100*share) }
	card, err := validate.Run(cmd.Context(), in)
	if err != nil {
		return err
	}
	return flags.write(cmd.OutOrStdout(), card)
}

// check refuses bad flags before the long work begins, and returns the dates.
func (f *validateFlags) check() (from, to events.Date, err error) {
	switch {
	case len(f.data) == 0:
		return 0, 0, errors.New("give --data DIR; `riskmon fetch` can fill one")
	case !slices.Contains([]string{"text", "markdown", "json"}, f.format):
		return 0, 0, fmt.Errorf("--format is %q; use text, markdown or json", f.format)
	}
	if f.from != "" {
		if from, err = events.ParseDate(f.from); err != nil {
			return 0, 0, fmt.Errorf("--from: %w", err)
		}
	}
	if f.to != "" {
		if to, err = events.ParseDate(f.to); err != nil {
			return 0, 0, fmt.Errorf("--to: %w", err)
		}
		if to <= 0 || to < from {
			return 0, 0, fmt.Errorf("--to is %s; it must be after 1970-01-01 and not before --from", to)
		}
	}
	return from, to, nil
}

func (f *validateFlags) keyDirs() []string {
	if len(f.keys) > 0 {
		return f.keys
	}
	dirs := []string{besideData(f.data, "keys"), besideData(f.data, "scenarios")}
	return slices.DeleteFunc(dirs, func(dir string) bool { return dir == "" })
}

// besideData returns the folder of a name that lies beside the data or inside it, or an empty text.
func besideData(paths []string, name string) string {
	for _, data := range paths {
		for _, parent := range []string{"..", "."} {
			dir := filepath.Join(data, parent, name)
			if info, err := os.Stat(dir); err == nil && info.IsDir() {
				return dir
			}
		}
	}
	return ""
}

func (f *validateFlags) write(stdout io.Writer, card *validate.Scorecard) error {
	asJSON, err := card.JSON()
	if err != nil {
		return err
	}
	texts := map[string]string{"text": card.Text(), "markdown": card.Markdown(), "json": asJSON}
	if _, err := io.WriteString(stdout, texts[f.format]); err != nil || f.out == "" {
		return err
	}
	save := func(name, text string) error {
		return replay.WriteFile(filepath.Join(f.out, name), func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		})
	}
	return errors.Join(save("scorecard.md", texts["markdown"]), save(validate.SavedName, asJSON))
}
